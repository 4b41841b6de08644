"""The nodes' CPU time over real DDS, against a bare rclpy node that hears the same messages.

First the planner is idle under a fast `/clock`. Then it runs a plant's tasks on the simulated
fleet, while `ahasp monitor` watches.
"""

import argparse
import multiprocessing
import os
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import rclpy
from rosgraph_msgs.msg import Clock

from ahasp_planner import read_problem
from ahasp_planner.cli.terminal import show, table
from ahasp_planner.resources import EXAMPLE_FLOOR
from ahasp_planner.ros import conversions, topics
from ahasp_planner.ros.launching.isolation import private_domain
from ahasp_planner.ros.launching.processes import child_process, node_process
from ahasp_planner.ros.launching.transport import configure_transport
from ahasp_planner.ros.remote.connection import connect

CAMPUS = Path(__file__).parent / "floors" / "campus_1.yaml"
CLOCK = topics.Topic("/clock", Clock, topics.battery("").qos)
CLOCK_RATE, SETTLE, PATIENCE = 1000, 5, 60


def listen(name):
    configure_transport()
    rclpy.init(args=["--ros-args", "--disable-external-lib-logs"])
    node = rclpy.create_node("bare")
    {it.name: it for it in (CLOCK, topics.AGV_STATES)}[name].subscribe(node, lambda _: None)
    rclpy.spin(node)


def cpu_seconds(pid):
    """Of the whole process, and of its thread that searches."""

    def seconds(folder):
        user, system = (folder / "stat").read_text().rpartition(")")[2].split()[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    process = Path(f"/proc/{pid}")
    searching = [it for it in process.glob("task/*") if name_of(it) == "search"]
    return seconds(process), sum(map(seconds, searching))


def name_of(thread):
    try:
        return (thread / "comm").read_text().strip()
    except OSError:  # it has just ended
        return ""


def measure(processes, seconds, pass_time):
    """Print each one's share of a core, and that against the bare node's."""
    pass_time(SETTLE)
    before = {name: cpu_seconds(process.pid) for name, process in processes.items()}
    began = time.monotonic()
    pass_time(seconds)
    used, took = {}, time.monotonic() - began
    if took > 1.05 * seconds:
        show(f"This machine is busy: the messages came at {seconds / took:.0%} of their rate")
    for name, process in processes.items():
        whole, search = (b - a for a, b in zip(before[name], cpu_seconds(process.pid), strict=True))
        used[name] = whole - search
        if search:
            used["its search"] = search
    rows = [(n, f"{it / took:.1%}", f"{it / used['bare rclpy']:.2f}") for n, it in used.items()]
    show(table(("node", "of a core", "times the bare node"), rows))


@contextmanager
def planner_and_bare_node(plant, topic):
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        stack.enter_context(private_domain())
        bare = multiprocessing.get_context("spawn").Process(target=listen, args=[topic.name])
        bare.start()
        stack.callback(bare.join)
        stack.callback(bare.kill)
        parameters = {"plant_file": plant, "journal_file": folder / "journal.db", "threads": 1}
        parameters |= {"use_sim_time": True, "listen_time": 0}
        planner = stack.enter_context(node_process("planner", parameters, folder / "log"))
        remote = stack.enter_context(connect(timeout=PATIENCE))
        remote.tasks()  # which waits for the planner
        yield {"bare rclpy": bare, "planner": planner}, remote, folder / "log"


def idle(plant, seconds):
    show(f"{plant.stem}, idle under a /clock of {CLOCK_RATE} Hz")
    with planner_and_bare_node(plant, CLOCK) as (processes, remote, _):
        publisher, message, zero = CLOCK.publisher(remote.node), Clock(), time.monotonic()

        def pass_time(seconds):
            began = time.monotonic()
            for beat in range(int(seconds * CLOCK_RATE)):
                time.sleep(max(0, began + beat / CLOCK_RATE - time.monotonic()))
                conversions.set_time(message.clock, time.monotonic() - zero)
                publisher.publish(message)

        measure(processes, seconds, pass_time)


def working(plant, seconds, speed_up):
    problem = read_problem(plant)
    show(f"{plant.stem}, with {len(problem.starts)} AGVs at {speed_up:g} times their pace")
    with (
        planner_and_bare_node(plant, topics.AGV_STATES) as (processes, remote, log),
        node_process("simulated_fleet", {"plant_file": plant, "speed_up": speed_up}, log) as fleet,
        child_process([sys.executable, "-m", "ahasp_planner", "monitor"], log) as monitor,
    ):
        view = remote.watch()
        assert remote.wait(lambda: view.agvs and all(ok for _, ok in view.agvs.values()), PATIENCE)
        assert not any(reply.code for reply in remote.submit_all(problem.tasks))
        assert remote.wait(lambda: view.marking and view.marking.firing, PATIENCE)
        for subscription in list(remote.node.subscriptions):
            remote.node.destroy_subscription(subscription)
        measure(processes | {"simulated fleet": fleet, "monitor": monitor}, seconds, time.sleep)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plant", nargs="?", type=Path, help="default: the example, then campus_1")
    parser.add_argument("--seconds", type=float, default=30, help="for each measurement")
    parser.add_argument("--speed-up", type=float, default=1.0)
    parser.add_argument("--only", choices=("idle", "working"))
    arguments = parser.parse_args()
    if arguments.only != "working":
        idle(arguments.plant or EXAMPLE_FLOOR, arguments.seconds)
    if arguments.only != "idle":
        working(arguments.plant or CAMPUS, arguments.seconds, arguments.speed_up)


if __name__ == "__main__":
    main()
