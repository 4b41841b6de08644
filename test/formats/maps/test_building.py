import json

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


def on_the_globe(system, places, crs=None):
    pytest.importorskip("pyproj", reason="needs the extra [geo]")
    vertices = [[*place, 0, name] for name, place in zip("AB", places, strict=True)]
    building = {"levels": {"L1": {"vertices": vertices, "lanes": [[0, 1, {}]]}}}
    parameters = {"generate_crs": [1, crs]} if crs else {}
    return json.dumps(building | {"coordinate_system": system, "parameters": parameters})


@pytest.mark.parametrize(
    ("system", "ends", "crs", "first", "step"),
    [
        # UTM zone 31 has its middle at 3 degrees east, where its scale is 0.9996.
        ("wgs84", [(3, 0), (3.001, 0)], "EPSG:32631", (500_000, 0), (111.275, 0)),
        ("web_mercator", [(130.13333333, -128), (130.13404444, -128)], "EPSG:32631",
         (500_000, 0), (111.275, 0)),
        # Singapore's grid names north before east.
        ("wgs84", [(103 + 5 / 6, 41 / 30), (103 + 5 / 6, 41 / 30 + 0.001)], "EPSG:3414",
         (28001.642, 38744.572), (0, 110.575)),
        ("wgs84", [(10, 60), (10.001, 60)], None, (0, 0), (55.8, 0)),
    ],
)  # fmt: skip
def test_geographic_coordinates_become_metres(read, system, ends, crs, first, step, caplog):
    a, b = places(read(on_the_globe(system, ends, crs))).values()
    assert a == pytest.approx(first, abs=0.01)
    assert (b[0] - a[0], b[1] - a[1]) == pytest.approx(step, abs=0.01)
    assert ("from its first vertex" in caplog.text) == (crs is None)


@pytest.mark.parametrize(
    ("ends", "crs", "message"),
    [
        ([(3, 0), (4, 0)], "EPSG:1", "generate_crs.*no known projection"),
        ([(3, 0), (4, 0)], "EPSG:4326", "no projection onto a plane"),
        ([(3, 0), (4, 95)], "EPSG:32631", r"vertices\[1\].*no longitude and latitude"),
        ([(3, 95), (4, 0)], None, "no longitude and latitude"),
    ],
)
def test_what_cannot_be_projected_is_refused(read, ends, crs, message):
    with pytest.raises(InputError, match=message):
        read(on_the_globe("wgs84", ends, crs))


def test_a_level_is_read_alone_and_keeps_its_place(read):
    site = read(graph="1, level: L2")
    assert places(site) == {"landing": (20, -5), "store": (20, 0)}
    assert (len(site.lanes), site.marks) == (2, Marks())


@pytest.mark.parametrize(
    ("old", "new", "graph", "message"),
    [
        ("", "", 7, "plant.yaml:1: graph: the map has no graph '7', only 0, 1"),
        ("measurements", "notes", 0, "levels.L1: .*has no measurement"),
        ("[1000, 0, F]", "[1000, 0, H]", 1, "levels.L2: .*has no measurement"),
        ("[0, 1, {distance", "[0, 0, {distance", 0, r":11: .*has no length"),
        ("[2, 3, {", "[2, 4, {", 0, ":16: .*there is no vertex 4"),
        ("graphs:", "coordinate_system: wgs\ngraphs:", 0, "did you mean 'wgs84'"),
        (BUILDING, "layouts: []", 0, "graph: applies to an Open-RMF building map only"),
    ],
    ids=range(7),
)
def test_a_building_that_cannot_be_read_is_refused(read, old, new, graph, message):
    with pytest.raises(InputError, match=message):
        read(BUILDING.replace(old, new), graph)
