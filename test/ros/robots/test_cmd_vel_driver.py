import math

import pytest

from support.ros import CORRIDOR, PATIENCE, PLANT

# isort: split

from nav_msgs.msg import Odometry
from rclpy.qos import QoSProfile

from ahasp_planner import read_problem
from ahasp_planner.model.leg import remaining
from ahasp_planner.ros import topics
from support.floor import Floor
from support.orders import Orders


def start(rig, **driver):
    rig.planner(use_sim_time=True, change_price=0.0)  # or one carrier may keep all tasks
    rig.start("cmd_vel_driver", use_sim_time=True, **driver)
    return Floor(rig, read_problem(rig.plant))


def test_two_carriers_and_three_shuttles_do_ten_tasks(rig):
    fleet = PLANT.replace("c1: A", "c1: A, c2: D").replace("s1: B", "s1: B, s2: C, s3: A")
    rig.plant.write_text(fleet)
    floor, ids, gaps = start(rig, odometry_timeout=5), [f"T{n}" for n in range(10)], []
    floor.run(lambda: rig.output().count("can take work") >= 5)
    for n, id in enumerate(ids):
        rig.submit(id, "ABC"[n % 3], "CDB"[n % 3], due_in=12.0 * n + 1)

    # From the carriers' own reports: a task's state may come after its carrier has driven off.
    partners = {}
    reports = topics.AGV_STATES._replace(qos=QoSProfile(depth=topics.DEEP))
    reports.subscribe(rig.node, lambda state: partners.update({state.agv: state.attached_to}))

    def measure():
        for carrier in ("c1", "c2"):
            if shuttle := partners.get(carrier):
                gaps.append(math.dist(floor.poses[carrier][:2], floor.poses[shuttle][:2]))

    floor.run(lambda: rig.has("DONE", *ids), measure)
    assert len(gaps) > 100 and max(gaps) < 0.5
    assert {task.carrier for task in rig.tasks.values()} == {"c1", "c2"}
    last = max(rig.tasks.values(), key=lambda task: task.expected_end.sec)
    goal = read_problem(rig.plant).site.stations["CDB"[ids.index(last.id) % 3]]
    assert floor.poses[last.shuttle][:2] == pytest.approx((goal.x, goal.y), abs=0.2)


def test_a_pair_stops_while_odometry_is_stale_and_then_goes_on(rig):
    floor = start(rig, odometry_timeout=2)
    rig.submit("T", "B", "D")
    floor.run(lambda: rig.has("LOADED", "T") and floor.twists["c1"].linear.x > 1)
    floor.blind = {"c1"}
    floor.run(lambda: not any(twist.linear.x for twist in floor.twists.values()))
    assert floor.poses["c1"][1] < 4  # short of the corner
    floor.blind = set()
    floor.run(lambda: rig.has("DONE", "T"))


def test_with_traffic_carriers_drive_through_and_never_touch(rig):
    rig.plant.write_text(CORRIDOR.replace("traffic:", "traffic:\n  drive_through: all"))
    floor, ids, gaps = start(rig, odometry_timeout=5), ["T0", "T1"], []
    queues = rig.collect(topics.commands("c1"))
    floor.run(lambda: rig.output().count("can take work") >= 4)
    for n, id in enumerate(ids):
        rig.submit(id, "WE"[n % 2], "EW"[n % 2], due_in=1.0)

    def measure():
        gaps.append(math.dist(floor.poses["c1"][:2], floor.poses["c2"][:2]))

    floor.run(lambda: rig.has("DONE", *ids), measure)
    assert {task.carrier for task in rig.tasks.values()} == {"c1", "c2"}
    assert min(gaps) > 1.2 - 0.05  # less what it may miss a stop by
    assert max(len(queue.commands) for queue in queues) > 1


def test_a_driver_without_a_clock_says_so_and_recovers_when_it_comes(rig):
    rig.start("cmd_vel_driver", use_sim_time=True, odometry_timeout=5)
    orders, odometry = Orders(rig, "c1"), rig.node.create_publisher(Odometry, "agvs/c1/odometry", 1)
    timer = rig.node.create_timer(0.05, lambda: odometry.publish(Odometry()))
    assert rig.remote.wait(lambda: orders.state and "/clock" in orders.state.error, PATIENCE)
    timer.cancel()
    floor = Floor(rig, read_problem(rig.plant))
    floor.run(lambda: orders.state.station == "A" and not orders.state.error)


def test_a_shuttle_that_is_found_beside_its_start_names_the_station_that_it_is_at(rig):
    rig.plant.write_text(
        "version: 1\nsite: {stations: {A: {x: 0, y: 0}, B: {x: 0.45, y: 0}}}\n"
        "fleet: {carriers: {c1: A}, shuttles: {s1: A}}\n"
    )
    rig.start("cmd_vel_driver", use_sim_time=True, odometry_timeout=5)
    floor, orders = Floor(rig, read_problem(rig.plant)), Orders(rig, "s1")
    floor.poses["s1"] = 0.45, 0.0, 0.0
    floor.run(lambda: orders.state and orders.state.station)
    assert orders.state.station == "B"


def test_a_repeated_move_resumes_from_the_nearest_point_of_its_path():
    rest = remaining([(0, 0), (10, 0), (10, 10), (0, 10)], (11, 4))
    assert rest == [(10, 4), (10, 10), (0, 10)]
    there_and_back = [(0, 0), (10, 0), (0, 0.01), (0, 5)]
    assert remaining(there_and_back, (4, 0.01)) == [(4, 0), *there_and_back[1:]]


def test_a_move_that_is_repeated_just_past_a_corner_does_not_go_back_to_it():
    assert remaining([(0, 0), (2, 0), (4, 0)], (2.045, 0)) == [(2.045, 0), (4, 0)]
    start, *rest = remaining([(0, 0), (2, 0), (2, 0), (2, 2)], (2.01, 0.055))
    assert (start, rest) == (pytest.approx((2, 0.055)), [(2, 2)])


@pytest.fixture
def driven(rig):
    """The driver with the test for its planner, and a record of c1's positions and speeds."""
    plant = PLANT.replace("{from: C, to: D}", "{from: C, to: D, speed: 0.5}")
    rig.plant.write_text(plant + "traffic: {radius: 0.5, parking: [A]}\n")
    rig.start("cmd_vel_driver", use_sim_time=True, odometry_timeout=5)
    floor, orders, trace = Floor(rig, read_problem(rig.plant)), Orders(rig, "c1"), []

    def run(until):
        floor.run(
            until, lambda: trace.append((*floor.poses["c1"][:2], floor.twists["c1"].linear.x))
        )

    run(lambda: orders.state and orders.state.station == "A")
    return floor, orders, trace, run


def test_queued_stretches_are_driven_without_a_stop_and_close_to_the_lanes(driven):
    floor, orders, trace, run = driven
    ends = {orders.move((0, 0), (2, 0)): 2, orders.move((2, 0), (4, 0)): 4}
    run(lambda: floor.poses["c1"][0] > 2.5)
    orders.move((4, 0), "B", (6, 2))
    last = orders.move((6, 2), "C", (5.7, 4))
    run(lambda: orders.state.last_completed_id == last)
    assert min(speed for x, _, speed in trace if 1 < x < 4.5) == pytest.approx(1.2)
    assert max(min(abs(y), abs(x - 6), abs(y - 4)) for x, y, _ in trace) < 0.07
    assert max(speed for x, y, speed in trace if y > 3.9 and x < 5.95) <= 0.5
    assert floor.poses["c1"][:2] == pytest.approx((5.7, 4), abs=0.02)
    assert orders.state.station == ""  # though C is near
    for id, x in ends.items():
        assert x <= next(s for s in orders.states if s.last_completed_id == id).pose.position.x < 5


def test_a_carrier_resumes_in_a_lane_and_fails_when_pushed_off_it(driven):
    floor, orders, trace, run = driven
    floor.poses["c1"] = 3.0, 0.0, 0.0
    run(lambda: orders.state.pose.position.x == 3)
    trace.clear()
    first = orders.move("A", "B", (6, 3))
    orders.move((6, 3), "C")
    run(lambda: floor.poses["c1"][1] > 1)
    assert min(x for x, _, _ in trace) == 3
    floor.poses["c1"] = 7.0, 1.0, 0.0
    run(lambda: orders.state.current_command_id == first and orders.state.error)
    assert "m off its path" in orders.state.error
    assert floor.poses["c1"][:2] == pytest.approx((7, 1), abs=0.3)
    run(lambda: not floor.twists["c1"].linear.x)
