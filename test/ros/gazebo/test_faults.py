"""Stalls, a breakdown, charging and a killed planner, all in one run that Gazebo judges."""

import os
import pickle
import signal
from itertools import pairwise
from pathlib import Path

import pytest

from support.gazebo import Motors, server_of
from support.ros import CORRIDOR

# isort: split

from rosgraph_msgs.msg import Clock

from ahasp_planner import msg, read_problem
from ahasp_planner.execution.events import Resolution
from ahasp_planner.ros import topics

HALL = Path(__file__).parents[3] / "benchmarks" / "floors" / "hall_1.yaml"
TASKS = "tasks:\n" + "".join(
    f"  - {{id: T{n}, source: {'WE'[n % 2]}, destination: {'EW'[n % 2]}, due: 1}}\n"
    for n in range(4)
)


@pytest.mark.parametrize(
    ("plant", "charging", "rounds"),
    [
        pytest.param(CORRIDOR + TASKS, "[K1, K2], runtime: 300, charge_time: 60", 1, id="corridor"),
        pytest.param(
            HALL.read_text(),
            "[K1, K2, K3, K4], runtime: 1200, charge_time: 120",
            3,
            id="hall",
            marks=pytest.mark.long,
        ),
    ],
)
def test_all_tasks_end_without_a_touch(rig, plant, charging, rounds):
    rig.plant.write_text(f"{plant}charging: {{chargers: {charging}}}\n")
    problem, record = read_problem(rig.plant), rig.folder / "record.pickle"
    partition, states, now = f"test-{os.getpid()}", {}, [0]
    topics.AGV_STATES.subscribe(rig.node, lambda state: states.update({state.agv: state}))
    rig.node.create_subscription(Clock, "/clock", lambda it: now.append(it.clock.sec), 1)
    gauges = [rig.collect(topics.battery(name)) for name in problem.fleet.carriers]
    planner = rig.planner(use_sim_time=True, planning_time=0.2)
    fleet = rig.start("gazebo_fleet", speed_up=15, partition=partition, record_file=record)
    rig.until(lambda: states)
    motors = Motors(rig, partition, problem.fleet.carriers)
    assert not any(reply.code for reply in rig.remote.submit_all(problem.tasks))

    def until(condition):
        """However long it takes, as long as Gazebo's clock runs."""
        while not condition():
            assert now[-1] < 200 * len(problem.tasks), rig.output()
            then = now[-1]
            rig.until(lambda then=then: condition() or now[-1] > then)

    def let_pass(seconds):
        end = now[-1] + seconds
        until(lambda: now[-1] >= end)

    def hauling():
        """A carrier that has just set out with its shuttle."""

        def found():
            carriers = (states[name] for name in problem.fleet.carriers)
            return {state.agv for state in carriers if state.attached_to and not state.station}

        until(lambda: not found() or len(problem.fleet.carriers) > 2)
        until(found)
        return min(found())

    for life in range(1, rounds + 1):
        motors.switch(stalled := hauling(), False)
        let_pass(4)
        motors.switch(stalled, True)

        os.kill(server := server_of(fleet.pid), signal.SIGSTOP)
        rig.remote.wait(lambda: False, 1.0)
        os.kill(server, signal.SIGCONT)

        planner.kill()
        planner.wait()
        planner = rig.planner(use_sim_time=True, planning_time=0.2)
        until(lambda life=life: rig.output().count("Running with") > life)

        motors.switch(broken := hauling(), False)
        until(lambda: any(task.status == msg.TaskState.BLOCKED for task in rig.tasks.values()))
        until(lambda broken=broken: "has not moved" in states[broken].error)
        let_pass(20)
        motors.switch(broken, True)
        for id in [id for id in rig.tasks if rig.has("BLOCKED", id)]:
            assert not rig.remote.resolve(id, Resolution.RETRY).code
        let_pass(100 * (rounds - 1))

    until(lambda: rig.has("DONE", *problem.tasks_by_id))
    until(lambda: any(b.percentage > a.percentage for its in gauges for a, b in pairwise(its)))
    fleet.terminate()
    fleet.wait()
    verdict = pickle.loads(record.read_bytes())
    run, figures = verdict.run(problem), verdict.figures()
    levels = [(a, b) for its in run.batteries.values() for (_, a), (_, b) in pairwise(its)]
    print(figures, "lowest charge:", min(levels)[0], "charges:", sum(b > a for a, b in levels))
    assert not verdict.touches and len(run.tasks) == len(problem.tasks)
    assert figures["worst_overshoot"] < 0.05 and figures["least_gap"] > 0
    assert any(b > a for a, b in levels) and min(levels)[0] > 0
