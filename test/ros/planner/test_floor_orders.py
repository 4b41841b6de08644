"""Traffic, closures, batteries and changed orders as an operator meets them, over DDS."""

import math

import pytest

from support.ros import CORRIDOR, PLANT, ahasp, msg, stand

# isort: split

from sensor_msgs.msg import BatteryState

from ahasp_planner.ros import AgvClient, Observation, conversions, topics
from ahasp_planner.ros.planner import markers

Code = msg.ErrorCode


def watch(rig):
    """A function that gives an AGV's summary as it is now."""
    view = rig.remote.watch()
    rig.until(lambda: view.is_current)
    return lambda name: next(agv for agv in view.fleet.agvs if agv.name == name)


@pytest.mark.parametrize(
    "drive_through", [pytest.param("", marks=pytest.mark.long), "drive_through: all"]
)
def test_moves_carry_their_own_stretches(rig, drive_through):
    rig.plant.write_text(CORRIDOR.replace("radius: 0.6", f"radius: 0.6\n  {drive_through}"))
    rig.planner(use_sim_time=True)
    sequences = {name: rig.collect(topics.commands(name)) for name in ("c1", "c2")}
    rig.start("simulated_fleet", speed_up=20)
    rig.submit("east", "W", "E"), rig.submit("west", "E", "W")
    rig.until(lambda: rig.has("DONE", "east", "west"))
    heard = [sequence.commands for its in sequences.values() for sequence in its]
    moves = [c for commands in heard for c in commands if c.type == msg.Command.MOVE]
    assert all(len(move.path) > 1 and move.path[-1].name == move.station for move in moves)
    assert not drive_through or any(not move.station for move in moves)
    queues = [commands for commands in heard if len(commands) > 1]
    assert bool(queues) == bool(drive_through)
    assert all(q[0].path[-1].pose.position == q[1].path[0].pose.position for q in queues)


def test_a_closure_holds_a_task_until_it_is_opened_or_the_task_goes_elsewhere(rig):
    rig.plant.write_text(CORRIDOR)
    rig.planner(use_sim_time=True)
    rig.start("simulated_fleet", speed_up=20)
    arrays = rig.collect(markers.TOPIC)
    rig.until(lambda: rig.says("agv c1", "idle") and rig.says("agv c2", "idle"))
    assert rig.remote.order("set_closed", station="K1", closed=True).inside == ("c1",)
    rig.remote.order("set_closed", station="K1", closed=False)
    assert rig.remote.order("set_closed", station="W", other_end="E").code == Code.UNKNOWN_LANE
    assert ahasp(rig, "close", "siding", "M")[0] == 0
    rig.submit("T", "W", "siding"), rig.submit("U", "E", "siding")
    rig.until(lambda: "T" in rig.tasks and rig.tasks["T"].error_code == Code.WAY_CLOSED)
    rig.until(lambda: rig.says("floor", "closed: M to siding"))
    rig.until(
        lambda: arrays and any(m.ns == "closed lanes" and m.points for m in arrays[-1].markers)
    )
    output = ahasp(rig, "monitor", "--once")[1]
    assert "M to siding is closed -> ahasp open M siding" in output and "\nT: " in output
    assert ahasp(rig, "update", "U", "--destination", "M", "--due", "500", "--weight", "2")[0] == 0
    rig.until(lambda: rig.has("DONE", "U"))
    (task,) = rig.remote.describe(ids=["U"])
    assert (task.request.weight, round(task.request.due - task.arrival)) == (2, 500)
    assert rig.has("QUEUED", "T") and ahasp(rig, "open", "M", "siding")[0] == 0
    rig.until(lambda: rig.has("DONE", "T"))


def test_an_attached_task_gets_another_destination(rig):
    rig.planner(use_sim_time=True)
    rig.start("simulated_fleet", speed_up=4)
    agv = watch(rig)
    rig.remote.order("pause", paused=True)
    rig.submit("T", "C", "D", release_in=20.0)
    assert rig.remote.update("T", {"release": 0}).message == "changed its release"
    assert rig.remote.order("update_task", task=msg.TaskRequest(id="T"), fields=["id"]).code
    assert rig.remote.update("T", {"weight": math.nan}).code == Code.INVALID
    rig.remote.order("pause", paused=False)
    rig.until(lambda: rig.has("ATTACHED", "T"))
    rig.remote.order("pause", paused=True)
    assert rig.remote.update("T", {"source": "A"}).code == Code.WRONG_STATUS
    assert rig.remote.update("T", {"destination": "A"}).message == "changed its destination"
    assert rig.remote.update("T", {"destination": "A"}).code == Code.OK
    rig.remote.order("pause", paused=False)
    rig.until(lambda: rig.has("DONE", "T") and agv("s1").station == "A")


def test_a_carrier_is_sent_away_and_given_back(rig):
    rig.plant.write_text(CORRIDOR)
    rig.planner(use_sim_time=True)
    rig.start("simulated_fleet", speed_up=20)
    agv = watch(rig)
    rig.until(lambda: agv("c1").activity == agv("c2").activity == "idle")
    assert ahasp(rig, "send", "c1", "siding") == (0, "c1: goes to siding, and stays there\n")
    rig.until(lambda: agv("c1").station == agv("c1").sent_to == "siding")
    assert agv("c1").advice == "to give it back: ahasp send c1 --namespace /hall/fleet"
    assert rig.remote.order("send_carrier", carrier="s1", station="M").code == Code.NOT_POSSIBLE
    assert ahasp(rig, "send", "c1") == (0, "c1: is given back\n")
    rig.until(lambda: agv("c1").station in ("K1", "K2") and not agv("c1").sent_to)


def test_a_failed_carrier_is_in_the_way_until_it_is_declared_removed(rig):
    rig.plant.write_text(CORRIDOR)
    rig.planner()
    broken = stand(rig, "c2", "M", status=msg.AgvState.FAILED, error="flat tyre")
    stand(rig, "c1", "K1"), stand(rig, "s1", "W"), stand(rig, "s2", "E")
    agv = watch(rig)
    rig.until(lambda: agv("c2").station == "M" and msg.AgvSummary.REMOVE in agv("c2").remedies)
    assert "ahasp agv c2 removed" in agv("c2").advice
    rig.submit("T", "W", "E")
    rig.until(lambda: "T" in rig.tasks and "c2" in rig.tasks["T"].message)
    broken.cancel()
    assert ahasp(rig, "agv", "c2", "removed")[0] == 0
    rig.until(lambda: agv("c2").removed and agv("c1").released and rig.has("APPROACHING", "T"))


class Prompt(AgvClient):
    station = "K1"

    def observe(self):
        return Observation(self.station)

    def move(self, command):
        self.station = command.station


def test_who_waits_for_whom_is_shown(rig):
    """c2 takes its command to give way, and never moves."""
    rig.plant.write_text(CORRIDOR.replace("s1: W, s2: E", "s1: M"))
    rig.planner(overdue_grace=600)
    rig.stack.callback(Prompt(rig.node, "c1").close)
    stand(rig, "s1", "M"), stand(rig, "c2", "W")
    agv, arrays = watch(rig), rig.collect(markers.TOPIC)
    rig.remote.order("set_agv_available", agv="c2", available=False)
    rig.submit("T", "M", "siding")
    rig.until(lambda: agv("c1").waits_for == ["c2"] and rig.says("agv c1", "waits for c2 near"))
    assert agv("c1").waits_at in ("K1", "W")
    rig.until(lambda: arrays and any(m.ns == "waits" and m.points for m in arrays[-1].markers))


def test_battery_levels_are_heard_and_a_low_carrier_is_sent_to_charge(rig):
    rig.plant.write_text(PLANT + "charging: {chargers: [A], reserve: 0.2}\n")
    rig.planner()
    stand(rig, "c1", "A"), stand(rig, "s1", "B")
    agv, sequences = watch(rig), rig.collect(topics.commands("c1"))
    levels = {"c1": 55.0, "s1": math.nan}
    gauges = {name: topics.battery(name).publisher(rig.node) for name in levels}
    rig.node.create_timer(
        0.05,
        lambda: [gauges[name].publish(BatteryState(percentage=x)) for name, x in levels.items()],
    )
    rig.until(lambda: "percentage is 55, not from 0 to 1" in rig.output())
    assert agv("c1").battery == agv("s1").battery == -1
    levels.update(c1=0.125, s1=0.125)
    rig.until(lambda: agv("c1").charging and agv("s1").error_code == Code.BATTERY_LOW)
    rig.until(lambda: sequences and sequences[-1].commands)
    assert conversions.command_from(sequences[-1].commands[0]).type.name == "CHARGE"
    assert agv("c1").battery == 0.125 and rig.output().count("percentage is") == 1
