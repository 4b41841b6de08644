"""The operators' commands, over DDS."""

import json

import pytest

from support.ros import PLANT, ahasp, stand

# isort: split

from ahasp_planner.model import Task
from ahasp_planner.ros import topics


def test_pause_resume_agv_and_tasks(rig):
    rig.planner()
    stand(rig, "c1", "D"), stand(rig, "s1", "B")
    assert ahasp(rig, "pause") == (0, "the planner: paused\n")
    rig.submit("[b]T", due_in=60.0)
    rig.until(lambda: rig.has("SCHEDULED", "[b]T") and rig.says("tasks", "paused"))
    (task,) = json.loads(ahasp(rig, "tasks", "--json")[1])["tasks"]
    assert (task["status"], task["carrier"], task["destination"]) == ("SCHEDULED", "c1", "D")
    assert round(task["due"] - task["arrival"]) == 60
    assert ahasp(rig, "agv", "c1", "off") == (0, "c1: gets no new task\n")
    assert ahasp(rig, "resume") == (0, "the planner: running\n")
    assert ahasp(rig, "tasks")[1].split()[-5:] == ["[b]T", "QUEUED", "C", "D", "0.0"]
    assert ahasp(rig, "agv", "c1", "on")[0] == 0
    rig.until(lambda: rig.has("APPROACHING", "[b]T"))


def test_reload_takes_a_changed_plant_and_leaves_a_faulty_one(rig):
    rig.planner()
    sites, fleets = rig.collect(topics.SITE), rig.collect(topics.FLEET_STATE)
    stand(rig, "c2", "D"), stand(rig, "s1", "B")
    rig.submit("T")
    rig.until(lambda: fleets and fleets[-1].unknown_agvs == ["c2"])
    epoch = fleets[-1].epoch
    rig.plant.write_text(PLANT.replace("to: D", "to: Z"))
    status, output = ahasp(rig, "reload")
    assert status == 1 and "BAD_PLANT" in output and "plant.yaml" in output and "'Z'" in output
    rig.plant.write_text(PLANT.replace("D", "E"))
    assert "task 'T' is still open" in rig.remote.order("reload").message
    assert rig.submit("U").code == 0 and fleets[-1].epoch == epoch
    rig.plant.write_text(PLANT.replace("c1: A", "c2: A"))
    assert ahasp(rig, "reload") == (0, "the planner: runs with 5 stations and 2 AGVs\n")
    sequences = rig.collect(topics.commands("c2"))
    rig.until(lambda: sequences and sequences[-1].commands and fleets[-1].epoch != epoch)
    rig.until(lambda: sites[-1].carriers == ["c2"] and not fleets[-1].unknown_agvs)
    assert list(rig.remote.tasks()) == ["T", "U"]


@pytest.mark.long
def test_a_reload_in_the_middle_of_work_loses_nothing(rig):
    rig.planner(use_sim_time=True)
    rig.start("simulated_fleet", speed_up=30)
    rig.submit("T"), rig.submit("U", "A", "B")
    seen = set()

    def reload_at_each_step():
        if (now := tuple(task.status for task in rig.tasks.values())) not in seen:
            seen.add(now)
            assert rig.remote.order("reload").code == 0
        return rig.has("DONE", "T", "U")

    rig.until(reload_at_each_step)
    assert len(seen) > 2 and "BLOCKED" not in rig.output()


def test_a_list_is_sent_in_batches_and_arrives_in_its_order(rig):
    rig.planner()
    tasks = [Task(f"T{99 - n}", "Z" if n == 40 else "C", "D") for n in range(60)]
    codes = [reply.code for reply in rig.remote.submit_all(tasks)]
    assert [n for n, code in enumerate(codes) if code] == [40] and len(codes) == 60
    arrived = [state.id for state in rig.remote.call("list_tasks").tasks]
    assert arrived == [task.id for task in tasks if task.source == "C"]
