import json

import yaml

from ahasp_planner.cli.main import main
from support import maps


def test_a_plant_is_shown_although_its_tasks_cannot_be_done(tmp_path, capsys):
    graph = maps.rmf()
    graph["levels"]["L1"]["lanes"][2] = [2, 1, {}]
    plant = str(maps.write_plant(tmp_path, graph, stations={"dock": {"x": 5, "y": 0}}))
    assert main(["site", plant, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["stations"], found["lanes"]) == (4, 5)
    assert found["groups"] == [["B", "C", "dock"], ["A"]]
    assert main(["site", plant]) == 0
    assert capsys.readouterr().out.endswith("cannot reach group 1, or be reached from it: A\n")


def test_a_bare_map_is_shown(tmp_path, capsys):
    for document, line in (
        (maps.lif(), "VDMA LIF: 3 stations, 3 lanes"),
        (maps.occupancy(tmp_path), "60 x 60 cells of 0.1 m, 98% free"),
    ):
        (tmp_path / "map").write_text(yaml.safe_dump(document))
        assert main(["site", str(tmp_path / "map")]) == 0
        assert line in capsys.readouterr().out
