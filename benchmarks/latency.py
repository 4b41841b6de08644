"""Time from an AGV's feedback to its next command, against a bare rclpy echo node, over real DDS.

60 AGVs report at 10 Hz, 400 tasks are open, and the search never rests. The echo node meets the
same reports, while a search in another process loads the machine as the planner's did.
"""

import argparse
import json
import multiprocessing
import random
import tempfile
import time
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np
import rclpy
import yaml
from rclpy.impl.implementation_singleton import rclpy_implementation as _rclpy

from ahasp_planner import msg, read_problem, solve
from ahasp_planner.cli.terminal import show, table
from ahasp_planner.execution.effects import CommandType
from ahasp_planner.resources import EXAMPLE_PLANT
from ahasp_planner.ros import conversions, topics
from ahasp_planner.ros.launching.isolation import private_domain
from ahasp_planner.ros.launching.processes import node_process
from ahasp_planner.ros.launching.transport import configure_transport
from ahasp_planner.ros.remote.connection import connect
from ahasp_planner.simulation.world import World

CARRIERS, SHUTTLES, OPEN_TASKS, RATE = 20, 40, 400, 10
PACE = 20  # steps take a 20th of their time: many samples, and drift that keeps the search going


class Fleet:
    """Reports in turn, evenly spread. It times the completions that must release a command."""

    def __init__(self, remote, plant, pace=PACE, rate=RATE):
        self.world, self.pace, self.rate = World(plant), pace, rate
        self.states = {agv: msg.AgvState(agv=agv, boot_id=1) for agv in plant.starts}
        self.ends, self.waiting, self.latencies = {}, {}, []
        self.publisher = topics.AGV_STATES.publisher(remote.node)
        # A node that no executor spins: one with 60 subscriptions would take a core for itself.
        self.node = rclpy.create_node("fleet", context=remote.node.context)
        self.handles = [
            topics.commands(agv).subscribe(self.node, print).handle for agv in self.states
        ]
        self.wait_set = _rclpy.WaitSet(len(self.handles), 0, 0, 0, 0, 0, self.node.context.handle)

    def listen(self, seconds):
        self.wait_set.clear_entities()
        for handle in self.handles:
            self.wait_set.add_subscription(handle)
        self.wait_set.wait(max(0, int(seconds * 1e9)))
        ready = self.wait_set.get_ready_entities("subscription")
        for handle in self.handles:
            if handle.pointer in ready and (
                taken := handle.take_message(msg.CommandSequence, False)
            ):
                self.receive(taken[0])

    def run(self, seconds, complete):
        self.latencies = []
        names, began = list(self.states), time.perf_counter()
        for beat in range(int(seconds * self.rate * len(names))):
            due = began + beat / (self.rate * len(names))
            self.listen(0)  # also when it has fallen behind
            while (ahead := due - time.perf_counter()) > 0:
                self.listen(ahead)
            name = names[beat % len(names)]
            answer_to, state, body = complete(name), self.states[name], self.world.bodies[name]
            state.station, state.attached_to = body.station, body.attached_to
            state.loaded, state.sequence = body.loaded, state.sequence + 1
            if answer_to:
                self.waiting[answer_to] = time.perf_counter()
            self.publisher.publish(state)
        return np.array(self.latencies) * 1000

    def receive(self, sequence):
        state = self.states[sequence.agv]
        for command in sequence.commands:
            if command.id > max(state.current_command_id, state.last_completed_id):
                if sent := self.waiting.pop(sequence.agv, None):
                    self.latencies.append(time.perf_counter() - sent)
                if command.type:  # an echo has none
                    now, step = time.perf_counter(), conversions.command_from(command)
                    duration = self.world.begin(sequence.agv, step, now * self.pace)
                    self.ends[sequence.agv] = now + duration / self.pace
                    state.status, state.current_command_id = msg.AgvState.BUSY, command.id

    def complete_step(self, name):
        if time.perf_counter() < self.ends.get(name, float("inf")):
            return None
        command, state = self.world.bodies[name].action, self.states[name]
        self.world.finish(name)
        del self.ends[name]
        state.status, state.current_command_id = msg.AgvState.IDLE, 0
        state.last_completed_id = command.id
        return self.answered(name, command)

    def answered(self, name, command):
        """The AGV that must get a command now that this one is complete, if any."""
        body = self.world.bodies[name]
        if command.type is CommandType.LOAD:
            return command.partner
        if command.type is CommandType.MOVE and body.attached_to:
            return name if self.world.bodies[command.partner].loaded else command.partner
        return None

    def complete_anything(self, name):
        if random.random() < 0.02:
            self.states[name].last_completed_id += 1
            return name
        return None


def echo(agvs):
    """Answer each new completion with one empty command."""
    configure_transport()
    rclpy.init(args=["--ros-args", "--disable-external-lib-logs"])
    node, last = rclpy.create_node("echo"), {}
    publishers = {agv: topics.commands(agv).publisher(node) for agv in agvs}

    def answer(state):
        if last.get(state.agv) != state.last_completed_id:
            last[state.agv] = state.last_completed_id
            command = msg.Command(id=2**64 - 1)
            publishers[state.agv].publish(msg.CommandSequence(agv=state.agv, commands=[command]))

    topics.AGV_STATES.subscribe(node, answer)
    rclpy.spin(node)


def search(path, tasks):
    solve(replace(read_problem(path), tasks=tasks), time_limit=3600)


def large_plant():
    """The example with 60 AGVs, as a document, and a function that makes up a task for it."""
    rng = random.Random(0)
    example, document = read_problem(EXAMPLE_PLANT), yaml.safe_load(EXAMPLE_PLANT.read_text())
    for kind, count in (("carrier", CARRIERS), ("shuttle", SHUTTLES)):
        starts = {f"{kind}_{n}": rng.choice(example.tasks).destination for n in range(count)}
        document["fleet"][f"{kind}s"] = starts
    ids = iter(range(10**9))

    def new_task():
        return replace(rng.choice(example.tasks), id=f"T{next(ids)}", due=rng.uniform(200, 3600))

    return document, new_task


def refilling(remote, fleet, new_task):
    """For `Fleet.run`: complete the steps, and request a new task for each that ends."""
    requests = topics.TASK_REQUESTS.publisher(remote.node)

    def complete_and_refill(name):
        action = fleet.world.bodies[name].action
        answer_to = fleet.complete_step(name)
        if action and action.type is CommandType.UNLOAD and name not in fleet.ends:
            task = new_task()
            way = {"source": task.source, "destination": task.destination}
            requests.publish(msg.TaskRequest(id=task.id, due_in=task.due, **way))
        return answer_to

    return complete_and_refill


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=30, help="for each of the two nodes")
    seconds, (document, new_task) = parser.parse_args().seconds, large_plant()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        path = folder / "plant.json"
        path.write_text(json.dumps(document))
        stack.enter_context(private_domain())
        remote = stack.enter_context(connect(timeout=60))
        fleet, tasks = Fleet(remote, read_problem(path)), [new_task() for _ in range(OPEN_TASKS)]
        complete_and_refill = refilling(remote, fleet, new_task)
        parameters = {"plant_file": path, "journal_file": folder / "journal.db", "listen_time": 0}
        with node_process("planner", parameters, folder / "log"):
            for task in tasks:
                remote.submit(task)
            fleet.run(5, complete_and_refill)
            ours = fleet.run(seconds, complete_and_refill)
        spawn = multiprocessing.get_context("spawn")
        for target, arguments in ((echo, [list(fleet.states)]), (search, [path, tuple(tasks)])):
            process = spawn.Process(target=target, args=arguments)
            process.start()
            stack.callback(process.join)
            stack.callback(process.kill)
        fleet.waiting.clear()
        fleet.run(5, fleet.complete_anything)
        bare = fleet.run(seconds, fleet.complete_anything)

    rows = [
        (name, len(times), *(f"{value:.2f}" for value in np.percentile(times, (50, 99, 100))))
        for name, times in (("planner", ours), ("echo", bare))
    ]
    show(table(("node", "samples", "median (ms)", "99th percentile", "worst"), rows))
    show(f"The planner's median is {np.median(ours) / np.median(bare):.1f} times the echo's.")


if __name__ == "__main__":
    main()
