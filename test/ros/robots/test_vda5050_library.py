"""Against AGVs that others wrote."""

import pytest

from support.ros import msg

pytest.importorskip("paho.mqtt")

from support.vda5050.library import Hall, npm_library, pypi_sdk


@pytest.mark.parametrize("make", [npm_library, pypi_sdk])
def test_one_task(rig, make):
    hall = Hall(rig, make())
    hall.submit(1)
    hall.until_done(1)
    hall.check()


@pytest.mark.long
@pytest.mark.parametrize("make", [npm_library, pypi_sdk])
def test_twenty_tasks_with_traffic(rig, make):
    hall = Hall(rig, make())
    hall.submit(20)
    hall.until_done(20)
    hall.check()
    assert hall.events("refusal") == []
    workers = {event["agv"] for event in hall.events("action")}
    assert workers >= hall.plant.fleet.carriers.keys()
    if make is npm_library:
        nodes = hall.events("node")
        assert any(node["ahead"] for node in nodes) and any(node["horizon"] for node in nodes)


@pytest.mark.long
def test_twenty_tasks_through_every_trouble(rig):
    hall = Hall(rig, npm_library())
    hall.arm("lose_every 15")
    hall.submit(20)
    hall.until_done(5)
    hall.restart_broker()
    hall.until_done(7)
    rig.until(lambda: any(rig.has("LOADED", task) for task in hall.tasks))
    hall.restart_bridge()
    hall.until_done(9)
    hall.arm("restart")
    hall.until_done(12)
    hall.arm("manual")
    hall.until_done(14)
    hall.arm("fail_pick")

    def jammed():
        return [id for id, task in rig.tasks.items() if "the fork is jammed" in task.message]

    rig.until(jammed)
    assert rig.tasks[jammed()[0]].status == msg.TaskState.BLOCKED
    assert rig.remote.call("resolve_task", id=jammed()[0], action=1).code == 0
    hall.until_done(20)
    hall.check()
    assert [len(hall.events(trouble)) for trouble in ("restart", "manual", "fail_pick")] == [1] * 3
    assert len(hall.events("lost_order")) >= 10
