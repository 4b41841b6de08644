"""For each cause that can keep a task from ending: the words that the commands print for it.

`simulate`, `demo`, `submit --wait` and `tasks` all take them from `View.task_state`.
"""

from dataclasses import replace

import pytest

from ahasp_planner.execution.events import Evacuate, Pause, Send, SetAvailable, SetClosed
from ahasp_planner.model import Charging, Equipment
from support.layouts import FloorBench, loop

DOOR = Equipment("door", (("W", "M"),), timeout=30)
PRESS = Equipment("press", at="A", steps=("load",), timeout=30)


def ordering(*orders):
    return lambda bench: [bench.order(order) for order in orders]


def breaking(agv, step):
    def cause(bench):
        bench.until_running(agv, step)
        bench.agvs[agv].break_down("jammed")

    return cause


def with_level(level, dead=()):
    def cause(bench):
        bench.world.batteries["c1"].set(bench.now, level)
        bench.world.dead_chargers.update(dead)

    return cause


def equipment(name, **state):
    return lambda bench: vars(bench.equipment[name]).update(state)


CHARGED = {"charging": Charging(("K3",), 3000, reserve=0.2)}
CAUSES = {
    "waits for its release": ({"release": 1e5}, lambda _: None),
    "waits for the end of the pause": ({}, ordering(Pause(True))),
    "waits for the end of the evacuation": ({}, ordering(Evacuate())),
    "no carrier can take work: c1 was taken out of service": (
        {},
        ordering(SetAvailable("c1", False)),
    ),
    "no shuttle can take work: s1 has not reported yet": (
        {},
        lambda bench: bench.agvs["s1"].power_off(),
    ),
    "LOAD failed on s1: jammed": ({}, breaking("s1", "LOAD")),
    "the lane between E and M is closed": ({}, ordering(SetClosed("M", "E", True))),
    "B is closed": ({}, ordering(SetClosed("B", "", True))),
    "c2 stands in the way": ({"carriers": "K1 K2"}, ordering(Send("c2", "M"))),
    "a full battery is not enough": ({"charging": Charging(("K3",), 40)}, with_level(1.0)),
    "c1 cannot get to a charger": (CHARGED, with_level(0.001)),
    "c1 gets no charge at any charger": (CHARGED, with_level(0.1, ["K3"])),
    "the room in B is taken by s2": (
        {"shuttles": "A B", "room": {"B": 1}},
        ordering(SetAvailable("s2", False)),
    ),
    "door has not reported yet": ({"equipment": (DOOR,)}, equipment("door", connected=False)),
    "press has a fault: no oil": ({"equipment": (PRESS,)}, equipment("press", fault="no oil")),
    "press has given no permit in 30 s": ({"equipment": (PRESS,)}, equipment("press", time=1e6)),
}


@pytest.mark.parametrize("words", CAUSES)
def test_a_task_that_cannot_end_says_why(words):
    given, cause = CAUSES[words]
    given = {"carriers": "K1", "shuttles": "A", "room": None, "equipment": (), "release": 0} | given
    more, release = {key: given.pop(key) for key in ("room", "equipment")}, given.pop("release")
    bench = FloorBench(replace(loop(way_round=False, **given), **more))
    bench.task("T", "A B", release=release)
    cause(bench)
    bench.wait(900)
    assert words in bench.state.task_state(bench.state.open["T"]).reason.message
