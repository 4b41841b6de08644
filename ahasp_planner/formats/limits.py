"""How large an input may be. Each limit is far above real use."""

MAX_FILE_BYTES = 32 * 2**20
MAX_UNPACKED_BYTES = 64 * 2**20  # of a workbook
MAX_NESTING = 32
MAX_VALUES = 2_000_000  # in one YAML, JSON or XML file, or cells in a sheet
MAX_ALIASED_VALUES = 200_000  # that a file's aliases stand for, all together
MAX_ENTRIES = 100_000  # in one list or mapping, and rows in a CSV file
MAX_COLUMNS = 1_000
MAX_STATIONS = 20_000
MAX_USED_STATIONS = 2_000  # the search holds a distance for each pair of them
MAX_AGVS = 1_000  # carriers, shuttles or robots
MAX_TASKS = 20_000
MAX_CELLS = 16_000_000  # of an occupancy map
MAX_LANED_STATIONS = 200  # that lanes are drawn between
MAX_EQUIPMENT = 500  # doors and stations of a plant, and likewise PLCs, buttons and alarms
MAX_GUARDED_STATIONS = 50  # of one door
