import pytest
import yaml

from ahasp_planner import InputError
from ahasp_planner.formats.document import parse_document, read_document
from ahasp_planner.formats.problem import parse_problem
from ahasp_planner.formats.problem.site import parse_site
from ahasp_planner.model.site import Marks
from support import maps


def site_of(folder, graph, traffic=True):
    plant = maps.write_plant(folder, graph)
    if traffic:
        plant.write_text(plant.read_text() + "traffic: {radius: 0.3}\n")
    return parse_problem(read_document(plant), check_floor=False).site


def limited_nav2(**metadata):
    graph = maps.nav2()
    graph["features"][0]["properties"]["metadata"] = metadata
    return graph


def limited_rmf(limit):
    graph = maps.rmf()
    graph["levels"]["L1"]["lanes"][0][2] = {"speed_limit": limit}
    return graph


def limited_lif(limit):
    graph = maps.lif()
    graph["layouts"][0]["edges"][0]["vehicleTypeEdgeProperties"][0]["maxSpeed"] = limit
    return graph


@pytest.mark.parametrize(
    "graph",
    [
        limited_nav2(abs_speed_limit=0.6),
        limited_nav2(speed_limit=50),
        limited_nav2(speed_limit=0.5, abs_speed_limit=1),
        limited_rmf(0.6),
        limited_lif("0.6"),
    ],
)
def test_a_maps_speed_limits_count_with_traffic_only(graph, tmp_path, caplog):
    assert [lane.speed for lane in site_of(tmp_path, graph).lanes] == [0.6, None, None]
    assert not caplog.messages
    assert {lane.speed for lane in site_of(tmp_path, graph, traffic=False).lanes} == {None}
    assert "ignores speed limits" in caplog.text


def test_rmf_marks_parking_chargers_and_mutex_groups(tmp_path, caplog):
    graph = maps.rmf()
    level = graph["levels"]["L1"]
    level["vertices"][0][2] |= {"is_parking_spot": True, "is_charger": False, "mutex": "door"}
    level["vertices"][1][2] |= {"is_charger": True, "mutex": ""}
    level["lanes"][1][2]["mutex"] = "aisle"
    assert site_of(tmp_path, graph).marks == Marks(("A",), ("B",), (("A",), ("B", "C")))
    assert not caplog.messages


def test_lif_marks_chargers_and_levels(tmp_path):
    graph = maps.lif()
    layout = graph["layouts"][0]
    layout["nodes"][2]["vehicleTypeNodeProperties"][0]["actions"] = [
        {"actionType": "startCharging"}
    ]
    layout["layoutLevelId"] = "0"
    loft = {"nodeId": "loft", "nodePosition": {"x": 0, "y": 0}}
    graph["layouts"] += [{"layoutLevelId": "1", "nodes": [loft]}, {"layoutLevelId": "empty"}]
    assert site_of(tmp_path, graph).marks == Marks((), ("C",), (), 2, ("0", "1"))


def own_lane(speed):
    stations = {"A": {"x": 0, "y": 0}, "B": {"x": 1, "y": 0}}
    site = {"stations": stations, "lanes": [{"from": "A", "to": "B", "speed": speed}]}
    return parse_document(yaml.safe_dump(site), "plant.yaml")


def test_a_lanes_speed_holds_both_ways_and_needs_traffic(caplog):
    assert [lane.speed for lane in parse_site(own_lane(0.5), top_speed=1.2).lanes] == [0.5, 0.5]
    assert not caplog.messages
    parse_site(own_lane(0.5))
    assert "only with a traffic section" in caplog.text
    with pytest.raises(InputError, match=r"plant.yaml:3: lanes\[0\].speed: must be"):
        parse_site(own_lane(0))
