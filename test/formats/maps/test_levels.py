import pytest
import yaml

from ahasp_planner import InputError, read_problem
from support import maps


def plant_on(folder, graph, **site):
    plant = maps.write_plant(folder, graph, **site)
    plant.write_text(plant.read_text() + "traffic: {radius: 0.3}\n")
    return plant


def two_levels():
    graph = maps.rmf()
    graph["levels"]["L1"]["vertices"][0][2]["lift"] = "goods"
    vertices = [[0, 0, {"lift": "goods"}], [5, 0, {"name": "loft", "is_parking_spot": True}]]
    graph["levels"]["L0"] = {"vertices": vertices, "lanes": [[0, 1, {}], [1, 0, {}]]}
    return graph


def test_traffic_on_several_levels_is_refused_with_their_names(tmp_path):
    with pytest.raises(InputError, match=r"has 2 \(L0, L1\): choose with `site.level`"):
        read_problem(plant_on(tmp_path, two_levels()))


def test_a_level_is_chosen_and_its_ids_stay(tmp_path, caplog):
    site = read_problem(plant_on(tmp_path, two_levels(), level="L1")).site
    assert (list(site.stations), len(site.lanes), site.name_of("2")) == (["A", "B", "C"], 3, "A")
    assert not site.marks.parking and not caplog.messages


@pytest.mark.parametrize(
    ("graph", "message"),
    [(two_levels(), "has no level 'roof', only L0, L1"), (maps.nav2(), "a map with levels only")],
)
def test_a_level_that_is_not_there_is_refused(tmp_path, graph, message):
    with pytest.raises(InputError, match=f"site.level: .*{message}"):
        read_problem(plant_on(tmp_path, graph, level="roof"))


def test_a_level_without_vertices_does_not_count(tmp_path):
    graph = maps.rmf()
    graph["levels"]["L2"] = {"vertices": [], "lanes": []}
    assert read_problem(plant_on(tmp_path, graph)).site.marks.levels == 1


@pytest.mark.parametrize("way_back", [False, True])
def test_bidirectional_in_a_navigation_graph_has_no_effect(tmp_path, caplog, way_back):
    graph = maps.rmf()
    lanes = graph["levels"]["L1"]["lanes"]
    lanes[0][2]["bidirectional"] = True
    lanes += [[1, 0, {}]] * way_back
    site = read_problem(maps.write_plant(tmp_path, graph)).site
    assert site.distance("B", "A") == (4 if way_back else 8)
    assert ("has no effect" in caplog.text and "back of A to B" in caplog.text) != way_back


@pytest.mark.parametrize("named", [False, True])
def test_parking_marks_that_take_stations_from_tasks_get_a_warning(tmp_path, caplog, named):
    plant = plant_on(tmp_path, maps.rmf_with_marks())
    if named:
        document = yaml.safe_load(plant.read_text())
        document["traffic"]["parking"] = ["pantry"]
        plant.write_text(yaml.safe_dump(document))
    read_problem(plant)
    assert ("tasks cannot use pantry, store" in caplog.text) != named
