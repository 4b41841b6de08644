import json

import pytest

from ahasp_planner import InputError, read_problem
from ahasp_planner.cli.main import main
from ahasp_planner.formats.document import parse_document
from ahasp_planner.formats.maps import parse_map
from ahasp_planner.formats.problem.site import parse_site
from ahasp_planner.model import Station
from support import maps


def read(document, **added):
    stations = [Station(name, *place) for name, place in added.items()]
    return parse_map(parse_document(json.dumps(document), "floor.json"), stations, top_speed=1.2)


def long_lane():
    nodes = [maps.nav2_node(0, 0, 0), maps.nav2_node(1, 100, 0)]
    return {"features": [*nodes, maps.nav2_edge(0, 1), maps.nav2_edge(1, 0)]}


def lif_with(**station):
    graph = maps.lif()
    graph["layouts"][0]["stations"] = [{"interactionNodeIds": ["02"], **station}]
    return graph


def test_own_stations_join_a_lane_at_its_nearest_point(caplog):
    site = read(long_lane(), P2=(51, 0), P1=(49, 0), left=(60, 2), right=(60, -1))
    assert site.distances(["P1", "P2", "left", "right"])[0] == pytest.approx([0, 2, 13, 12])
    assert [point.name for point in site.path("left", "right")] == ["left", "left@lane", "right"]
    assert (site.distance("0", "1"), site.distance("1", "0")) == pytest.approx((100, 100))
    assert not caplog.messages


def test_a_cut_lane_keeps_its_direction_limit_and_group():
    graph = maps.rmf()
    graph["levels"]["L1"]["lanes"][0][2] = {"speed_limit": 0.5, "mutex": "aisle"}
    site = read(graph, first=(1, 0), second=(3, -1))
    assert site.distances(["first", "second"]).tolist() == [[0, 3], [11, 0]]
    assert site.travel_time("A", "B", 1.2) == 8
    assert site.marks.exclusive == (("A", "B", "first", "second@lane"),)


def test_a_station_far_from_the_graph_gets_a_warning(caplog):
    read(long_lane(), near=(50, 3), far=(130, 40))
    (warning,) = caplog.messages
    assert warning.endswith(": far (50.0 m)")


def test_stations_answer_to_their_ids(tmp_path, read_list, capsys):
    path = maps.write_plant(tmp_path, lif_with(stationId="WH-07", stationName="Goods in"))
    path.write_text(path.read_text().replace(": A", ": '00'").replace(": C", ": WH-07"))
    plant = read_problem(path)
    assert (plant.fleet.carriers["carrier"], plant.tasks[1].source) == ("A", "Goods in")
    (task,) = read_list("from,to\nWH-07,01", plant=plant)
    assert task.stations == {"source": "Goods in", "destination": "B"}
    assert main(["site", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["ids"]["WH-07"] == "Goods in"


@pytest.mark.parametrize(
    ("station", "meant", "warning"),
    [
        ({"stationId": "A"}, "A", "'A' means the node (for the other, write '#A')"),
        ({"stationId": "00", "stationName": "press"}, "press", "'00' means the station"),
        ({"stationId": "02", "stationName": "press"}, "press", None),
    ],
)
def test_a_station_whose_id_is_another_nodes_gets_a_warning(station, meant, warning, caplog):
    assert read(lif_with(**station)).name_of(station["stationId"]) == meant
    assert warning in caplog.text if warning else not caplog.messages


def test_coordinates_in_degrees_and_another_frame_get_warnings(caplog):
    graph = long_lane()
    graph["features"][:2] = (
        maps.nav2_node(0, 9.18, 48.78),
        maps.nav2_node(1, 9.181, 48.78, frame="odom"),
    )
    read(graph)
    assert "look like degrees of longitude and latitude" in caplog.text
    assert "coordinates in odom count as being in map" in caplog.text


@pytest.mark.parametrize(
    ("station", "warning"),
    [
        ("x: 20, y: 0, yaw: -90", "looks like degrees at B (-90)"),
        ("x: 116.391, y: 39.9", "look like degrees of longitude"),
        ("x: 20, y: 0, yaw: 6.2832", None),
    ],
)
def test_a_plants_own_degrees_get_a_warning(station, warning, caplog):
    text = f"stations: {{A: {{x: 116.39, y: 39.9}}, B: {{{station}}}}}"
    parse_site(parse_document(text, "plant.yaml"))
    assert warning in caplog.text if warning else not caplog.messages


def test_a_node_that_is_no_point_is_named():
    graph = long_lane()
    graph["features"][0]["geometry"] = {"type": "MultiPoint", "coordinates": [[0, 0]]}
    with pytest.raises(InputError, match="node 0 must be a Point, not MultiPoint"):
        read(graph)
