"""A long task list meets a fleet at work, with traffic, over real DDS.

It times `ahasp submit` for 5,000 tasks, and feedback to command both meanwhile and with all of them
open. The 12 AGVs of the example floor work many times as fast as real ones, for enough samples.
"""

import argparse
import csv
import json
import random
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np
import yaml

from ahasp_planner import read_problem
from ahasp_planner.cli.terminal import show, table
from ahasp_planner.execution.effects import CommandType
from ahasp_planner.resources import EXAMPLE_FLOOR
from ahasp_planner.ros.launching.isolation import private_domain
from ahasp_planner.ros.launching.processes import node_process
from ahasp_planner.ros.remote.connection import connect
from benchmarks.latency import Fleet

PACE, RATE = 40, 20
SECONDS_PER_TASK = 40  # about what the fleet manages, so that the due times are tight


class FloorFleet(Fleet):
    """A MOVE may have to wait for traffic, so only the steps that never do are timed."""

    def __init__(self, remote, plant, tasks):
        super().__init__(remote, plant, PACE, RATE)
        self.tasks, self.delivered = {task.id: task for task in tasks}, 0

    def answered(self, name, command):
        body, task = self.world.bodies[name], self.tasks.get(command.task_id)
        self.delivered += command.type is CommandType.UNLOAD
        if command.type is CommandType.DETACH:
            pair = name, command.partner
            if not any(self.world.bodies[agv].attached_to for agv in pair):
                return next(agv for agv in pair if self.world.bodies[agv].loaded)
        elif command.type is CommandType.MOVE and body.attached_to and task:
            loaded = self.world.bodies[body.attached_to].loaded
            if body.station == (task.destination if loaded else task.source):
                return name if loaded else body.attached_to
        return None


def write_plant(path):
    """The example floor, with carriers that report each stretch before the next, and never turn."""
    document = yaml.safe_load(EXAMPLE_FLOOR.read_text())
    del document["tasks"], document["traffic"]["drive_through"], document["site"]["room"]
    del document["fleet"]["acceleration"], document["fleet"]["turn_rate"]
    path.write_text(json.dumps(document))


def write_tasks(path, tasks):
    with path.open("w", newline="") as file:
        rows = ((t.id, t.source, t.destination, round(t.due)) for t in tasks)
        csv.writer(file).writerows([("id", "source", "destination", "due"), *rows])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", type=int, default=5000)
    parser.add_argument("--seconds", type=float, default=30, help="of timing with all tasks open")
    arguments, rng = parser.parse_args(), random.Random(0)
    example, horizon = read_problem(EXAMPLE_FLOOR), arguments.tasks * SECONDS_PER_TASK
    backlog = [
        replace(rng.choice(example.tasks), id=f"B{n}", due=rng.uniform(200, horizon))
        for n in range(arguments.tasks)
    ]
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        plant, task_list, log = folder / "plant.json", folder / "tasks.csv", folder / "log"
        write_plant(plant)
        write_tasks(task_list, backlog)
        stack.enter_context(private_domain())
        remote = stack.enter_context(connect(timeout=60))
        fleet = FloorFleet(remote, read_problem(plant), [*example.tasks, *backlog])
        parameters = {"plant_file": plant, "journal_file": folder / "journal.db"}
        parameters |= {"listen_time": 0, "max_open_tasks": 20000}
        stack.enter_context(node_process("planner", parameters, log))
        for task in example.tasks:
            remote.submit(task)
        few = fleet.run(5, fleet.complete_step)

        command, began = [sys.executable, "-m", "ahasp_planner", "submit", task_list], time.time()
        submit = stack.enter_context(subprocess.Popen(command, stdout=subprocess.DEVNULL))
        stack.callback(submit.kill)
        meanwhile = []
        while submit.poll() is None:
            meanwhile.extend(fleet.run(0.25, fleet.complete_step))
        seconds = time.time() - began
        if submit.returncode:
            sys.exit(f"Not all tasks were accepted. The planner's log:\n{log.read_text()}")
        full = fleet.run(arguments.seconds, fleet.complete_step)

    phases = {f"{len(example.tasks)} open": few, "submitting": meanwhile, "all open": full}
    rows = [
        (name, len(times), *(f"{value:.1f}" for value in np.percentile(times, (50, 99, 100))))
        for name, times in phases.items()
        if len(times)
    ]
    show(table(("phase", "samples", "median (ms)", "99th percentile", "worst"), rows))
    show(f"{len(backlog)} tasks were accepted in {seconds:.1f} s.")
    show(f"The fleet delivered {fleet.delivered} loads, with {len(fleet.world.touches)} touches.")


if __name__ == "__main__":
    main()
