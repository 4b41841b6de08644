import io
from itertools import pairwise

from rich.console import Console

from support.ros import PLANT, msg, stand

# isort: split

from ahasp_planner.cli.live import picture
from ahasp_planner.ros import conversions, topics
from ahasp_planner.ros.planner.services import PAGE


def test_the_site_and_the_fleet_are_published(rig):
    rig.planner()
    stand(rig, "c1", "D"), stand(rig, "s1", "B"), stand(rig, "stranger", "B")
    sites, fleets = rig.collect(topics.SITE), rig.collect(topics.FLEET_STATE)
    rig.submit("T")
    rig.until(lambda: sites and fleets and fleets[-1].agvs[0].released and fleets[-1].unknown_agvs)
    (site,), fleet = sites, fleets[-1]
    assert (len(site.stations), len(site.lanes), site.carriers, site.radius) == (5, 6, ["c1"], 0)
    assert (fleet.open_tasks, fleet.queued_tasks, fleet.unknown_agvs) == (1, 1, ["stranger"])
    carrier = fleet.agvs[0]
    assert (carrier.station, carrier.task_id, carrier.activity) == ("D", "T", "T: MOVE to B")
    assert list(carrier.released) == [0, 4, 6, 4, 6, 0]
    assert (carrier.has_pose, carrier.battery, carrier.error_code) == (True, -1, msg.ErrorCode.OK)


def test_tasks_are_described_a_page_at_a_time(rig):
    rig.planner()
    ids = [f"T{n:03}" for n in range(PAGE + 2)]
    for id in ids:
        rig.submit(id, due_in=60.0)
    rig.remote.cancel("T000")
    first = rig.remote.call("describe_tasks")
    rest = rig.remote.call("describe_tasks", after=first.next)
    assert [task.request.id for task in (*first.tasks, *rest.tasks)] == ids[1:] and not rest.next
    (task,) = rig.remote.call("describe_tasks", ids=["T000", "unknown"]).tasks
    assert (task.state.status, task.request.source) == (msg.TaskState.CANCELLED, "C")
    assert round(conversions.seconds(task.request.due) - conversions.seconds(task.arrival)) == 60


def test_each_change_of_fitness_is_logged_once_and_a_twin_gets_no_work(rig):
    rig.planner(agv_timeout=2, max_wait=60)
    stand(rig, "c1", "D"), stand(rig, "s1", "B")
    rig.until(lambda: rig.says("agv c1", "idle") and rig.says("agv s1", "idle"))
    twin = stand(rig, "c1", "A", boot_id=7)
    rig.until(lambda: rig.says("agv c1", "two adapters"))
    rig.submit("T")
    rig.until(lambda: rig.says("tasks", "no carrier can take work") and rig.has("QUEUED", "T"))
    twin.cancel()
    rig.until(lambda: rig.has("APPROACHING", "T"))
    lines = [line.split("]: ")[1] for line in rig.output().splitlines() if "]: c1 " in line]
    assert lines[0] == lines[-1] == "c1 can take work"
    assert "c1 gets no work: 'has two adapters that report under its name'" in lines
    assert all(one != other for one, other in pairwise(lines))


def test_the_monitor_keeps_names_whole_at_80_columns_and_says_what_to_do(rig):
    rig.plant.write_text(PLANT.replace("c1: A", "carrier_1: A, carrier_2: D"))
    rig.planner()
    failed = {"status": msg.AgvState.FAILED, "current_command_id": 1, "error": "lidar " * 60}
    stand(rig, "carrier_1", "A"), stand(rig, "s1", "B"), stand(rig, "stranger", "B")
    stand(rig, "carrier_2", "D", **failed)
    rig.submit("T", release_in=9000.0)
    view = rig.remote.watch()
    rig.until(lambda: view.is_current and view.fleet.unknown_agvs)
    rig.until(lambda: rig.has("SCHEDULED", "T") and "lidar" in view.agvs["carrier_2"][0])
    rig.until(lambda: "release" in view.agvs["s1"][0])
    screen = Console(width=80, file=io.StringIO())
    screen.print(picture(view))
    text = " ".join(screen.file.getvalue().split())
    assert "carrier_2 D has failed: lidar" in text and "1 queued" in text
    assert "carrier_1 A T: waits for its release" in text and "s1 B T: waits for its rel" in text
    assert "ahasp agv carrier_2 on --namespace /hall/fleet" in text
    assert "stranger reports, but is not in the plant" in text


def test_a_view_learns_of_tasks_whose_states_it_has_missed(rig):
    rig.planner()
    rig.submit("T")
    view = rig.remote.watch()
    for _ in range(2):
        view.tasks.clear()
        rig.until(lambda: view.is_behind)
        rig.remote.catch_up(view)
        assert list(view.tasks) == ["T"] and not view.is_behind
