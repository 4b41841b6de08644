"""What is released on a floor with traffic, and how a carrier gets and loses its place there."""

from itertools import pairwise

import pytest

from ahasp_planner.execution.effects import Code, CommandSequence, CommandType, Lay
from ahasp_planner.execution.events import Laid, Remove, Request, SetAvailable
from ahasp_planner.traffic.relaying import relay
from support.layouts import FloorBench, loop


def under_way(**more):
    """c1 takes T from A to B, and is a quarter of the way along the aisle."""
    bench = FloorBench(loop(**more))
    bench.task("T", "A B", "c1 s1")
    bench.until_past("c1", 9)
    return bench


def sequences(bench, agv):
    return [e for e in bench.effects if isinstance(e, CommandSequence) and e.agv == agv]


def moves(bench, agv):
    return [c for name, c in bench.commands.values() if name == agv and c.type is CommandType.MOVE]


def test_moves_are_short_stretches_that_join_and_come_one_at_a_time():
    bench = under_way()
    bench.finish()
    assert max(len(sequence.commands) for sequence in sequences(bench, "c1")) == 1
    sent = moves(bench, "c1")
    assert all(one.path[-1] == other.path[0] for one, other in pairwise(sent))
    assert all(move.station == move.path[-1].name for move in sent)
    assert "" in {move.station for move in sent} and sent[-1].task_id == ""
    assert max(move.planned_duration for move in sent) <= 10


def test_with_whole_lanes_each_move_is_one_lane():
    bench = under_way(block="lane")
    bench.finish()
    assert all(len(move.path) == 2 and move.station for move in moves(bench, "c1"))


def test_a_carrier_that_drives_through_has_only_moves_queued_and_never_stops_between():
    bench = under_way(drive_through=("c1",))
    bench.finish()
    queues = [s.commands for s in sequences(bench, "c1") if len(s.commands) > 1]
    assert queues and all(c.type is CommandType.MOVE for queue in queues for c in queue)
    assert all(any(c.path for c in s.preview) for s in sequences(bench, "c1")[3:6])


@pytest.mark.parametrize("fault", ["reboot", "failure"])
def test_all_unconfirmed_stretches_go_out_again_as_one_move(fault):
    bench = under_way(drive_through=("c1",))
    held, agv = bench.sequences["c1"].commands, bench.agvs["c1"]
    if fault == "reboot":
        agv.power_off()
        agv.power_on(2)
    else:
        agv.break_down()
        bench.wait(60)
        bench.mend("c1", "T")
    assert bench.finish() == {"T"}
    again = next(move for move in moves(bench, "c1") if move.id > held[-1].id)
    assert len(held) > 1 and (again.path[0], again.path[-1]) == (held[0].path[0], held[-1].path[-1])


def test_a_waiting_carrier_says_for_whom_and_where():
    bench = FloorBench(loop(way_round=False))
    bench.task("T", "A B", "c1 s1")
    bench.task("U", "B A", "c2 s2")
    bench.slowness = lambda command: 3.0 if command.task_id == "T" else 1.0
    bench.wait(1)
    bench.until(lambda: any(agv.waits_for for agv in bench.state.overview().agvs))
    agv = next(agv for agv in bench.state.overview().agvs if agv.waits_for)
    assert {agv.name, *agv.waits_for} == {"c1", "c2"}
    assert agv.activity.endswith(f"waits for {agv.waits_for[0]} near {agv.waits_at}")


def test_a_station_that_parked_carriers_cut_off_is_refused_by_name():
    reply = FloorBench(loop()).order(Request("T", "A", "K2"))
    assert reply.code is Code.UNREACHABLE_STATION and "parked on K2" in reply.message


def test_a_carrier_that_starts_elsewhere_is_taken_where_it_is():
    bench = FloorBench(loop())
    bench.world.put("c2", "M", 0.0)
    bench.task("T", "A B", "c1 s1")
    assert bench.finish() == {"T"}


def test_one_that_was_never_heard_holds_its_start_station():
    bench = FloorBench(loop("K1 M"))
    bench.agvs["c2"].power_off()
    bench.task("T", "A B", "c1 s1")
    bench.until_status("T", "DONE")
    assert "N" in bench.visited("c1") and not bench.world.touches


def test_a_carrier_off_its_pieces_stops_all_releases_until_it_fits_in():
    bench = under_way(carriers="K1 E")  # one that was never sent a MOVE would rejoin at once
    bench.world.put("c2", "N", bench.now)
    bench.until(bench.warnings)
    assert bench.warnings() == ["no carrier drives until it is known where c2 stands"]
    released = len(bench.commands)
    bench.until(lambda: not bench.warnings() or len(bench.commands) > released)
    assert not bench.warnings()
    assert bench.finish() == {"T"}


def test_two_that_overlap_are_held_and_named():
    bench = FloorBench(loop())
    bench.world.place("c2", "K1")
    bench.task("T", "A B")
    bench.wait(100)
    assert bench.activity("c2") == "is at K1, too near to c1" and not bench.commands


def test_a_removed_carrier_frees_its_lane_and_can_rejoin_even_after_a_restart():
    bench = FloorBench(loop("K1 K3", "A B", way_round=False))
    bench.task("T", "B A", "c1 s2")
    bench.until_past("c1", 9)
    assert bench.order(Remove("c1")).code is Code.NOT_POSSIBLE
    bench.agvs["c1"].power_off()
    bench.pairs["T"] = ["c2", "s2"]
    bench.wait(100)
    assert bench.status("T") == "QUEUED"
    bench.world.take_off("c1")
    assert bench.order(Remove("c1")).code is bench.order(Remove("c1")).code is Code.OK
    bench.restart()
    assert bench.finish() == {"T"}
    assert bench.order(SetAvailable("c1", True)).code is Code.NOT_POSSIBLE
    bench.world.put("c1", "M", bench.now)
    bench.agvs["c1"].power_on(2)
    bench.wait(3)
    assert bench.order(SetAvailable("c1", True)).code is Code.OK
    bench.task("U", "A B", "c1 s1")
    assert bench.finish() == {"T", "U"}


@pytest.mark.parametrize(("name", "code"), [("s1", Code.NOT_POSSIBLE), ("c9", Code.UNKNOWN_AGV)])
def test_only_a_carrier_can_be_removed(name, code):
    assert FloorBench(loop()).order(Remove(name)).code is code


def test_work_goes_on_however_long_laying_takes():
    class Slow(FloorBench):
        def apply(self, effect):
            if isinstance(effect, Lay):
                self.after(25.0, lambda: self.tell(Laid(relay(effect.situation))))
            else:
                super().apply(effect)

    bench = Slow(loop())
    for number, way in enumerate(["A B", "B C", "C B", "B A"] * 2):
        bench.task(f"T{number}", way)
    assert len(bench.finish()) == 8


def test_an_error_in_laying_is_shown_and_tried_again():
    bench = FloorBench(loop())
    bench.until(lambda: any(isinstance(effect, Lay) for effect in bench.effects))
    bench.tell(Laid({}, "out of memory"))
    assert bench.warnings() == ["the trips could not be laid: out of memory"]
    bench.task("T", "A B")
    assert bench.finish() == {"T"} and not bench.warnings()
