import math

import pytest

from support.ros import PLANT

# isort: split

from rclpy.qos import QoSProfile

from ahasp_planner import read_problem
from ahasp_planner.ros import topics
from ahasp_planner.ros.robots import steering
from support.floor import Floor


def start(rig, **driver):
    rig.planner(use_sim_time=True)
    rig.start("cmd_vel_driver", use_sim_time=True, **driver)
    return Floor(rig, read_problem(rig.plant))


def test_two_carriers_and_three_shuttles_do_ten_tasks(rig):
    fleet = PLANT.replace("c1: A", "c1: A, c2: D").replace("s1: B", "s1: B, s2: C, s3: A")
    rig.plant.write_text(fleet)
    floor, ids, gaps = start(rig, odometry_timeout=5), [f"T{n}" for n in range(10)], []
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


def test_a_repeated_move_resumes_from_the_nearest_point_of_its_path():
    rest = steering.remaining([(0, 0), (10, 0), (10, 10), (0, 10)], steering.Pose(11, 4, 0))
    assert rest == [(10, 4), (10, 10), (0, 10)]
