import pickle
import time
from collections import Counter, defaultdict
from dataclasses import replace

import pytest

from support.ros import msg

# isort: split

from rclpy.qos import QoSProfile

from ahasp_planner import read_problem
from ahasp_planner.execution.coordinator import EPOCH_SHIFT
from ahasp_planner.resources import EXAMPLE_FLOOR, EXAMPLE_PLANT
from ahasp_planner.ros import topics


@pytest.mark.parametrize(
    ("plant", "count"), [(EXAMPLE_PLANT, 40), (EXAMPLE_FLOOR, 14)], ids=["free", "traffic"]
)
def test_tasks_end_exactly_once_through_twenty_kills(rig, plant, count):
    """The judge is what the fleet reports, as that process lives through it all."""
    problem, commands, failures = read_problem(plant), {}, []
    problem = replace(problem, tasks=problem.tasks[:count])
    cargo, deliveries, started, completed = {}, Counter(), {0}, defaultdict(list)

    def note_commands(sequence):
        for command in sequence.commands:
            what = sequence.agv, command.type, command.task_id, command.station
            assert commands.setdefault(command.id, what) == what

    def note_state(state):
        if state.status == msg.AgvState.FAILED:
            failures.append(state.error)
        if state.loaded:
            cargo.setdefault(state.agv, state.station)
        elif state.agv in cargo:
            deliveries[cargo.pop(state.agv), state.station] += 1
        started.add(state.current_command_id)
        completed[state.agv].append(state.last_completed_id)

    for agv in problem.starts:
        topics.commands(agv).subscribe(rig.node, note_commands)
    topics.AGV_STATES._replace(qos=QoSProfile(depth=topics.DEEP)).subscribe(rig.node, note_state)
    rig.plant, record = plant, rig.folder / "world"
    fleet = rig.start("simulated_fleet", speed_up=200, record_file=record)
    born, planner = 0, rig.planner(use_sim_time=True)
    rig.until(lambda: len(completed) == len(problem.starts))
    rig.remote.call("pause", paused=True)
    for task in problem.tasks:
        rig.remote.submit(task)
    rig.remote.call("pause", paused=False)
    for life in range(1, 21):
        rig.until(lambda life=life: rig.output().count("Running with") == life)
        rig.until(lambda born=born: max(started) >> EPOCH_SHIFT > born)  # a command of its own
        planner.kill()
        planner.wait()
        assert deliveries.total() < count
        born, planner = time.time() * 1000, rig.planner(use_sim_time=True)
    rig.until(lambda: failures or rig.has("DONE", *problem.tasks_by_id))
    # The many reports may be read long after the task states.
    rig.until(lambda: failures or (deliveries.total() >= count and not cargo))
    assert not failures
    assert deliveries == Counter((task.source, task.destination) for task in problem.tasks)
    assert all(ids == sorted(ids) for ids in completed.values())
    fleet.terminate()
    fleet.wait()
    world = pickle.loads(record.read_bytes())
    assert not world.touches and len(world.run(problem).tasks) == count
