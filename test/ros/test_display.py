from support.ros import msg, stand

# isort: split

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
