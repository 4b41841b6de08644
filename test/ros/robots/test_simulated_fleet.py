import pickle
import signal

import pytest

from support.ros import CORRIDOR, msg

# isort: split

from rosgraph_msgs.msg import Clock

from ahasp_planner import read_problem
from ahasp_planner.ros import topics
from ahasp_planner.ros.conversions import seconds
from support.orders import Orders

BATTERIES = "charging: {chargers: [K1, K2], runtime: 10, charge_time: 1000000}\n"


def start(rig, plant, *carriers, **parameters):
    rig.plant.write_text(plant)
    orders = [Orders(rig, name) for name in carriers]
    fleet = rig.start("simulated_fleet", **{"speed_up": 20} | parameters)
    rig.until(lambda: all(its.state for its in orders))
    return fleet, *orders


def test_queued_stretches_leave_no_stop_in_the_record_and_a_touch_is_logged(rig):
    record = rig.folder / "world"
    fleet, c1, c2 = start(rig, CORRIDOR, "c1", "c2", record_file=record)
    c1.hold = True
    c1.move("K1", (2, 0))
    c1.move((2, 0), "W", (5, 0))
    c1.hold = False
    last = c1.move((5, 0), (7, 0))
    rig.until(lambda: c1.state.last_completed_id == last)
    assert (c1.state.station, c1.state.pose.position.x) == ("", pytest.approx(7))
    assert "touch" not in rig.output()
    c2.move("K2", "E", "M")
    rig.until(lambda: "c2 and c1 touch" in rig.output())
    fleet.terminate()
    fleet.wait()
    track = pickle.loads(record.read_bytes()).run(read_problem(rig.plant)).tracks["c1"]
    assert track[-1].arrive - track[0].depart == pytest.approx(7 / 1.2)


def test_a_carrier_drains_charges_until_that_is_withdrawn_and_stops_when_empty(rig):
    _, c1 = start(rig, CORRIDOR + BATTERIES, "c1")
    levels = rig.collect(topics.battery("c1"))
    c1.move("K1", "W")
    back = c1.move("W", "K1")
    rig.until(lambda: c1.state.last_completed_id == back)
    charge = c1.send(msg.Command.CHARGE, station="K1")
    rig.until(lambda: levels and 0.50001 < levels[-1].percentage < 0.51)
    rig.until(lambda: c1.state.current_command_id == charge)
    c1.withdraw()
    rig.until(lambda: c1.state.last_completed_id == charge)
    c1.move("K1", "W", "M")
    rig.until(lambda: c1.state.error == "the battery is empty")
    assert c1.state.pose.position.x == pytest.approx(6, abs=0.1)


def test_a_clock_with_a_max_lag_waits_for_a_planner_that_stands_still(rig):
    planner = rig.planner(use_sim_time=True)
    rig.start("simulated_fleet", speed_up=50, max_lag=1)
    ticks = rig.collect(topics.Topic("/clock", Clock, topics.AGV_STATES.qos))

    def passed_within(count):
        first = len(ticks)
        rig.until(lambda: len(ticks) > first + count)
        return seconds(ticks[-1].clock) - seconds(ticks[first].clock)

    assert rig.submit("T").code == 0
    rig.until(lambda: ticks and ticks[-1].clock.sec)
    planner.send_signal(signal.SIGSTOP)
    try:
        passed_within(100)
        assert passed_within(100) < 10  # they take a second or more, which would be 50
    finally:
        planner.send_signal(signal.SIGCONT)
    rig.until(lambda: rig.has("DONE", "T") and passed_within(20) > 5)
