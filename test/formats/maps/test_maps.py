import json
import math

import pytest

from ahasp_planner import InputError, read_problem
from ahasp_planner.cli.main import main
from ahasp_planner.formats.document import parse_document
from ahasp_planner.formats.maps import parse_map
from support import maps

GRAPHS = [maps.nav2, maps.rmf, maps.lif]


def read(document):
    return parse_map(parse_document(json.dumps(document, indent=1), "floor.json"))


def names(path):
    return [point.name for point in path]


@pytest.mark.parametrize("graph", GRAPHS)
def test_edges_run_one_way_and_are_as_long_as_the_straight_line(graph, tmp_path, caplog):
    site = read_problem(maps.write_plant(tmp_path, graph())).site
    assert site.distances(["A", "B", "C"]).tolist() == [[0, 4, 7], [8, 0, 3], [5, 9, 0]]
    assert names(site.path("B", "A")) == ["B", "C", "A"]
    assert not caplog.messages


@pytest.mark.parametrize("graph", [*GRAPHS, None])
def test_a_plan_on_each_format_runs_to_the_end(graph, tmp_path, capsys):
    if graph:
        plant = maps.write_plant(tmp_path, graph())
    else:
        (tmp_path / "maps").mkdir()
        stations = {name: {"x": x, "y": y} for name, (x, y) in maps.PLACES.items()}
        grid = maps.occupancy(tmp_path / "maps")
        plant = maps.write_plant(tmp_path, grid, robot_radius=0.3, stations=stations)
    assert main(["simulate", str(plant), "--json"]) == 0
    outcome = json.loads(capsys.readouterr().out)
    assert outcome["completed"] == 2
    assert outcome["cost"] == pytest.approx(outcome["planned_cost"])


def test_an_added_station_is_joined_to_a_node_if_no_lane_is_nearer(tmp_path):
    added = {"dock": {"x": 4, "y": 5, "yaw": 1}, "beside": {"x": 4, "y": 5.5}}
    site = read_problem(maps.write_plant(tmp_path, maps.rmf(), stations=added)).site
    assert names(site.path("dock", "beside")) == ["dock", "C", "beside"]
    assert (site.distance("A", "dock"), site.stations["dock"].yaw) == (9, 1)


@pytest.mark.parametrize(
    ("site", "message"),
    [
        ({"stations": {"B": {"x": 0, "y": 0}}}, "site.stations.B: the map has this name already"),
        ({"robot_radius": 1}, "site.robot_radius: applies to an occupancy map only"),
        ({"lanes": []}, "site: has both lanes and map"),
        ({"map": "nowhere.yaml"}, "site.map: there is no file .*nowhere.yaml"),
        ({"map": "plant.yaml"}, "is not a Nav2 route graph, .* or ROS occupancy map"),
    ],
)
def test_a_bad_site_is_blamed_on_the_plant(tmp_path, site, message):
    with pytest.raises(InputError, match=rf"plant.yaml:\d+: {message}"):
        read_problem(maps.write_plant(tmp_path, maps.nav2(), **site))


def test_a_windows_path_finds_the_map(tmp_path):
    plant = maps.write_plant(tmp_path, maps.nav2(), map="maps\\floor.map")
    assert len(read_problem(plant).site.lanes) == 3


def test_nav2_edges_attach_to_the_last_node_with_an_id(caplog):
    graph = maps.nav2()
    graph["features"] += [maps.nav2_node(1.0, 0, 3), maps.nav2_edge(1, 1), maps.nav2_edge(0, 1)]
    site = read(graph)
    assert (site.distance("A", "1"), len(site.stations), len(site.lanes)) == (3, 3, 5)
    assert "whose id a later node has too" in caplog.text


def test_all_that_is_ignored_gets_one_warning(caplog):
    graph = maps.nav2()
    graph["features"] += [
        maps.nav2_edge(1, 0, cost=70, metadata={"abs_speed_limit": 0.5}),
        maps.nav2_node(9, 1, 1, frame="upstairs", operations={"beep": {}}),
        {"geometry": {"type": "Polygon"}},
        {"geometry": None},
    ]
    assert read(graph).distance("B", "A") == 4
    (warning,) = caplog.messages
    for what in ("floor.json", "edge costs", "speed limits", "frames", "operations", "neither"):
        assert what in warning


def two_floors(x=4.05):
    graph = maps.rmf()
    graph["levels"]["L1"]["vertices"][2][2]["lift"] = "goods"
    vertices = [[x, 3, {"lift": "goods", "name": ""}], [x, 9, {"name": "3", "lift": ""}]]
    graph["levels"]["L2"] = {"vertices": vertices, "lanes": [[0, 1, {}], [1, 0, {}]]}
    return graph


def test_rmf_lanes_count_within_their_level_and_lifts_join_levels(caplog):
    site = read(two_floors())
    assert names(site.path("B", "3")) == ["B", "C", "#3", "3"]
    assert site.distance("3", "A") == pytest.approx(11.05)
    assert "floors" in caplog.text


def test_a_lif_station_is_its_first_interaction_node(caplog):
    graph = maps.lif()
    position = {"x": 70, "y": 70}
    graph["layouts"][0]["stations"] = [
        {"stationId": "S1", "stationName": "press", "interactionNodeIds": ["01", "00"]},
        {"stationId": "A", "interactionNodeIds": ["02"], "stationPosition": position},
        {"stationId": "S3", "stationName": "C", "interactionNodeIds": ["02"]},
    ]
    site = read(graph)
    assert list(site.stations) == ["A", "B", "C", "press", "#A"]
    assert names(site.path("press", "A")) == ["press", "C", "A"]
    assert (site.distance("A", "press"), site.stations["#A"].y, len(site.lanes)) == (4, 3, 3)
    assert "first interaction node" in caplog.text


def test_lif_names_need_not_be_unique():
    graph = maps.lif()
    graph["layouts"][0]["nodes"][1]["nodeName"] = "A"
    assert list(read(graph).stations) == ["00", "01", "C"]


def test_a_lif_edge_may_end_in_a_later_layout():
    graph = maps.lif()
    graph["layouts"].append({"nodes": [graph["layouts"][0]["nodes"].pop()]})
    assert read(graph).distance("A", "C") == 7


@pytest.mark.parametrize(("theta", "yaw"), [(-1.5, -1.5), (0, 0), (90, None)])
def test_lif_headings_are_radians(theta, yaw, caplog):
    graph = maps.lif()
    graph["layouts"][0]["nodes"][0]["vehicleTypeNodeProperties"][0]["theta"] = theta
    assert read(graph).stations["A"].yaw == yaw
    assert ("not in radians" in caplog.text) == (yaw is None)


@pytest.mark.parametrize(
    ("knots", "length"),
    [([0, 0, 0, 1, 1, 1], math.pi * math.sqrt(2)), ([0, 1], 4), ([1, 0, 0, 0, 1, 0], 4)],
)
def test_a_lif_edge_is_as_long_as_its_curve_if_that_is_valid(knots, length, caplog):
    quarter_circle = [{"x": 0, "y": 0}, {"x": 2, "y": 2, "weight": 0.5**0.5}, {"x": 4, "y": 0}]
    graph = maps.lif()
    rule = graph["layouts"][0]["edges"][0]["vehicleTypeEdgeProperties"][0]
    rule["trajectory"] = {"degree": 2.0, "knotVector": knots, "controlPoints": quarter_circle}
    assert read(graph).distance("A", "B") == pytest.approx(length, rel=1e-4)
    assert ("NURBS" in caplog.text) == (length == 4)


@pytest.mark.parametrize(
    ("rules", "ignored"),
    [
        ([], "vehicle types"),
        ([{"vehicleTypeId": "other"}], "vehicle types"),
        ([{"vehicleTypeId": "agv", "maxSpeed": 1}], "speed limits"),
        ([{"vehicleTypeId": "agv", "loadRestriction": {"loaded": "False"}}], "load restrictions"),
    ],
)
def test_lif_restrictions_leave_an_edge_open_with_a_warning(rules, ignored, caplog):
    graph = maps.lif()
    graph["layouts"][0]["edges"][0]["vehicleTypeEdgeProperties"] = rules
    assert read(graph).distance("A", "B") == 4
    assert ignored in caplog.text


@pytest.mark.parametrize(
    ("graph", "old", "new", "message"),
    [
        (maps.nav2(), '"endid": 2', '"endid": 7', r"features\[1\].properties.endid: .* node '7'"),
        (maps.nav2(), "MultiLineString", "Polygon", "features: has no edges"),
        (maps.nav2(), "[4, 3]", "[4]", r"coordinates\[1\]: is missing"),
        (maps.nav2(), "[4, 3]", "[4, 1e99]", r"coordinates\[1\]: must be a finite number"),
        (maps.rmf(), "[2, 0,", "[-1, 0,", r"lanes\[2\]\[0\]: there is no vertex -1"),
        (maps.rmf(), "[2, 0,", "[2, 3,", "there is no vertex 3"),
        (two_floors(), '"name": "3"', '"name": "B"', "L2.* the name 'B' is repeated"),
        (two_floors(4.2), "", "", "0.20 m beside"),
        (maps.rmf(), '"lanes"', '"drawing": {}, "lanes"', "building map is in pixels"),
        (maps.lif(), '"nodeId": "01"', '"nodeId": "00"', "node id '00' is repeated"),
        (maps.lif(), '"endNodeId": "01"', '"endNodeId": "1"', "there is no node '1'"),
        (maps.lif(), '"layouts"', '"origins"', "LIF 2"),
        ({"layouts": []}, "", "", "has no nodes"),
    ],
)
def test_a_broken_map_is_refused_with_its_place(graph, old, new, message):
    with pytest.raises(InputError, match=rf"floor.json:\d+: .*{message}"):
        read(json.loads(json.dumps(graph).replace(old, new)))


def test_an_rmf_speed_limit_above_zero_gets_a_warning(caplog):
    graph = maps.rmf()
    graph["levels"]["L1"]["lanes"][0][2] = {"speed_limit": 0.5, "door_name": "", "mutex": "aisle"}
    read(graph)
    assert caplog.messages == ["floor.json: the planner ignores mutex groups; speed limits"]


def test_lif_headings_that_differ_by_vehicle_type_give_no_yaw(caplog):
    graph = maps.lif()
    rules = [{"vehicleTypeId": "agv", "theta": 1}, {"vehicleTypeId": "other", "theta": 2}]
    graph["layouts"][0]["nodes"][0]["vehicleTypeNodeProperties"] = rules
    assert read(graph).stations["A"].yaw is None
    assert "differ by vehicle type" in caplog.text
