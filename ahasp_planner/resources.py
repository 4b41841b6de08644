"""Where the files that ship with the package are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent

# An installation has them inside the Python package, and a checkout beside it.
SHARE = _PACKAGE / "share" if (_PACKAGE / "share").is_dir() else _PACKAGE.parent
EXAMPLE_PLANT = SHARE / "config" / "battery_plant.yaml"
EXAMPLE_FLOOR = SHARE / "config" / "battery_floor.yaml"
