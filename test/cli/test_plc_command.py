import asyncio

from ahasp_planner.cli.main import main
from ahasp_planner.formats.plc import read_plc_config
from ahasp_planner.plc.polling import connected
from ahasp_planner.simulation.plc.program import Program
from ahasp_planner.simulation.plc.servers import serving
from support.plc import PLANT, PLANT_FILE, example_config, need_libraries


def test_offline_it_checks_the_files_and_names_what_is_not_wired(tmp_path, capsys):
    config = example_config(tmp_path)
    config.write_text(config.read_text().partition("  press_line:")[0])
    assert main(["plc", str(PLANT_FILE), str(config), "--offline"]) == 0
    out, err = capsys.readouterr()
    assert "not discrete 2" in out and "press_1 is on no PLC" in err


def test_it_shows_live_values_and_writes_none(tmp_path, capsys):
    need_libraries()
    config = example_config(tmp_path, "timeout: 30")
    hall = read_plc_config(config, PLANT)[0]

    async def run():
        program = Program(hall, PLANT)
        program.obey("press fetch_parts 42")
        async with serving(program), connected(hall) as link:
            assert await asyncio.to_thread(main, ["plc", str(PLANT_FILE), str(config)]) == 1
            outputs = [hall.to_plc.address, hall.equipment["roller_door"].request.address]
            assert not any((await link.read(outputs)).values())

    asyncio.run(run())
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["fetch_parts", "counter", "input", "1", "42"] in rows
    assert ["fire", "alarm", "not", "discrete", "2", "off"] in rows
    assert [row[-2:] for row in rows if "press_line," in row] == [["no", "connection"]]
