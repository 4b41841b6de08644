import pytest

from ahasp_planner import InputError
from ahasp_planner.formats.document import parse_document
from ahasp_planner.formats.problem.site import parse_site
from ahasp_planner.model.site import Marks

# On L1 a pixel is 0.1 m. L2 is drawn twice as large, and turned by a quarter.
BUILDING = """\
graphs: {1: {name: carts}}
levels:
  L1:
    drawing: {filename: hall.png}
    vertices:
      - [0, 0, 0, corner]
      - [100, 0, 0, dock, {is_parking_spot: [4, true], is_charger: [4, false]}]
      - [100, 50, 0, ""]
      - [200, 50, 0, press]
    measurements:
      - [0, 1, {distance: [3, 9]}]
      - [1, 2, {distance: [3, 5.5]}]
    fiducials: [[0, 0, F], [100, 0, G]]
    lanes:
      - [1, 2, {bidirectional: [4, true], graph_idx: [2, 0], speed_limit: [3, 0.5]}]
      - [2, 3, {bidirectional: [4, false], graph_idx: [2, 0], mutex: [1, aisle]}]
      - [0, 3, {bidirectional: [4, true], graph_idx: [2, 1]}]
  L2:
    vertices: [[900, 400, 0, landing], [1000, 400, 0, store]]
    fiducials: [[1000, 200, G], [1000, 0, F]]
    lanes: [[0, 1, {bidirectional: [4, true], graph_idx: [2, 1]}]]
lifts:
  goods: {x: 202, y: 50, yaw: 0, width: 2, depth: 2, reference_floor_name: L1}
"""


@pytest.fixture
def read(tmp_path):
    def read(text=BUILDING, graph="null"):
        (tmp_path / "hall.yaml").write_text(text)
        site = parse_document(f"{{map: hall.yaml, graph: {graph}}}", str(tmp_path / "plant.yaml"))
        return parse_site(site, top_speed=1.2)

    return read


def places(site):
    return {name: (round(at.x, 6), round(at.y, 6)) for name, at in site.stations.items()}


def test_measurements_give_the_scale_and_the_lowest_graph_is_the_default(read, caplog):
    site = read()
    assert places(site) == {"dock": (10, 0), "1": (10, -5), "press": (20, -5)}
    lanes = [(lane.start, lane.end, lane.speed) for lane in site.lanes]
    assert lanes == [("dock", "1", 0.5), ("1", "dock", 0.5), ("1", "press", None)]
    assert site.marks == Marks(("dock",), (), (("1", "press"),))
    assert "has the graphs 0, 1, and 0 was read" in caplog.text


@pytest.mark.parametrize("graph", ["1", "carts"])
def test_fiducials_lay_levels_over_each_other_and_lifts_join_them(read, graph):
    site = read(graph=graph)
    assert (places(site)["landing"], places(site)["store"]) == ((20, -5), (20, 0))
    assert (site.distance("press", "store"), site.marks.levels) == (pytest.approx(5), 2)


def test_a_map_in_metres_is_neither_scaled_nor_flipped(read):
    assert places(read("coordinate_system: cartesian_meters\n" + BUILDING))["press"] == (200, 50)


@pytest.mark.parametrize(
    ("old", "new", "graph", "message"),
    [
        ("", "", 7, "plant.yaml:1: graph: the map has no graph '7', only 0, 1"),
        ("measurements", "notes", 0, "levels.L1: .*has no measurement"),
        ("[1000, 0, F]", "[1000, 0, H]", 1, "levels.L2: .*has no measurement"),
        ("[0, 1, {distance", "[0, 0, {distance", 0, r":11: .*has no length"),
        ("[2, 3, {", "[2, 4, {", 0, ":16: .*there is no vertex 4"),
        ("graphs:", "coordinate_system: wgs84\ngraphs:", 0, "building_map_generator nav"),
        (BUILDING, "layouts: []", 0, "graph: applies to an Open-RMF building map only"),
    ],
    ids=range(7),
)
def test_a_building_that_cannot_be_read_is_refused(read, old, new, graph, message):
    with pytest.raises(InputError, match=message):
        read(BUILDING.replace(old, new), graph)
