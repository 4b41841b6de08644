"""What the view says of causes and ways."""

from ahasp_planner.execution.events import Pause
from support.bench import Bench
from support.layouts import FloorBench, loop


def causes(bench):
    return {name: cause.name for name, cause in bench.state.waits().items()}


def test_each_wait_has_its_cause():
    bench = Bench()
    bench.submit("T", release=500.0)
    bench.wait(10)
    assert causes(bench) == {"c1": "RELEASE", "s1": "RELEASE"}
    bench.until_running("c1", "MOVE")
    assert causes(bench) == {"s1": "PARTNER"}
    bench.until_running("s1", "LOAD")
    assert causes(bench) == {}
    bench.order(Pause(True))
    bench.wait(100)
    assert causes(bench) == {"c1": "PAUSE", "s1": "PAUSE"}


def test_whoever_stands_behind_a_broken_pair_waits_for_the_fault():
    bench = FloorBench(loop(shuttles="A C"))
    bench.task("T", "A B", "c1 s1")
    bench.task("U", "A C", "c2 s2")
    bench.until_running("s1", "LOAD")
    bench.agvs["s1"].break_down()
    bench.wait(300)
    assert causes(bench) == dict.fromkeys(("c1", "s1", "c2", "s2"), "FAULT")


def test_a_carrier_that_is_shut_in_waits_for_the_closure():
    bench = FloorBench(loop("K1", shuttles="B"))
    bench.task("T", "A B", "c1 s1")
    bench.until_past("c1", 3)
    bench.close("M W")
    bench.wait(200)
    assert bench.activity("c1").startswith("is shut in")
    assert causes(bench)["c1"] == "CLOSURE"


def test_a_way_leads_from_where_the_carrier_is_to_the_destination():
    for bench in (Bench(), FloorBench(loop("K1", shuttles="A"))):
        bench.submit("T", source="B", destination="C")
        bench.until_running("c1", "MOVE")
        view, start = bench.state, bench.plant.fleet.carriers["c1"]
        way, of_task = view.way_of_agv("c1"), view.way_of_task(view.find("T"))
        assert (way[0].name, way[-1].name) == (start, "C")
        assert (of_task[0].name, of_task[-1].name) == (bench.plant.fleet.shuttles["s1"], "C")
        bench.until_status("T", "LOADED")
        assert view.way_of_agv("s1") == view.way_of_agv("c1") == view.way_of_task(view.find("T"))
