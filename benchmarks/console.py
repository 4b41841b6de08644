"""What a console with ten viewers costs the planner, and how far its page is behind.

The fleet is that of `benchmarks.latency`, with 5,000 open tasks. The planner's latency is timed
with no console, with ten viewers, with one of them a real Chromium, and again with no console. The
other viewers ask for all that the page asks for, each with another AGV or task chosen, but draw
nothing, as if on tablets of their own.
"""

import argparse
import json
import multiprocessing
import random
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import numpy as np

from ahasp_planner import msg, read_problem
from ahasp_planner.cli.terminal import show, table
from ahasp_planner.execution.coordinator import Coordinator
from ahasp_planner.execution.effects import Record
from ahasp_planner.execution.events import Instant, Request
from ahasp_planner.execution.journal import Journal
from ahasp_planner.execution.settings import Settings
from ahasp_planner.ros import topics
from ahasp_planner.ros.launching.isolation import private_domain
from ahasp_planner.ros.launching.processes import node_process
from ahasp_planner.ros.remote.connection import connect
from benchmarks.latency import Fleet, large_plant, refilling

sys.path.append(str(Path(__file__).parents[1] / "test"))
from support.browser import browser
from support.console import Client, port_in, until

VIEWERS = 10
# The floor's age is taken just before each drawing, when it is greatest. A probe's id says when it
# was requested.
WATCH_AGES = """
window.ages = {floor: [], task: [], schedule: []};
const seen = new Set(), age = (time) => Date.now() / 1000 - time;
import("./static/state.js").then(({ live, onChange, planNow }) => {
  let floor = planNow(), schedule = live.schedule.stamp;
  onChange(["fleet", "schedule"], () => {
    ages.floor.push(age(floor));
    if (schedule !== live.schedule.stamp) ages.schedule.push(age(live.schedule.stamp));
    [floor, schedule] = [planNow(), live.schedule.stamp];
  });
});
byId("search").value = "probe";
new MutationObserver(() => {
  for (const {key} of byId("tasks").children) {
    if (key.startsWith("probe") && !seen.has(key)) seen.add(key), ages.task.push(age(key.slice(6)));
  }
}).observe(byId("tasks"), {childList: true});
"""


def write_journal(path, plant, tasks):
    """Quicker than sending the tasks, of which the planner takes only so many a second."""
    now, entries = Instant(time.time(), 0.0), {}
    settings = Settings(max_open_tasks=len(tasks), request_burst=len(tasks))
    coordinator = Coordinator(plant, settings, {}, 1, now)
    for task in tasks:
        request = Request(task.id, task.source, task.destination, due_in=task.due)
        for effect in coordinator.handle(request, now):
            entries |= effect.entries if isinstance(effect, Record) else {}
    with closing(Journal(path)) as journal:
        journal.write(entries)


def view(port, count):
    def follow(chosen):
        client, lists = Client(port), ("/api/tasks?status=open&limit=10", "/api/history?limit=14")
        periods = dict.fromkeys(lists, 0.5)
        periods |= dict.fromkeys((f"/view/chosen?{chosen}", f"/api/history?{chosen}&limit=30"), 2.0)
        asked = dict.fromkeys(periods, time.monotonic() - 2 * random.random())
        with client.events("/view") as events:
            for _ in events:
                for path, period in periods.items():
                    if time.monotonic() - asked[path] > period:
                        client.get(path)
                        asked[path] = time.monotonic()

    for n in range(count):
        chosen = f"task=T{n}" if n % 2 else f"agv=carrier_{n}"
        threading.Thread(target=follow, args=(chosen,)).start()


@contextmanager
def viewers(port, count):
    process = multiprocessing.get_context("fork").Process(target=view, args=(port, count))
    process.start()
    try:
        yield
        assert process.is_alive(), "the viewers were dropped"
    finally:
        process.kill()
        process.join()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=20, help="for each kind of run")
    parser.add_argument("--tasks", type=int, default=5000)
    arguments, (document, new_task) = parser.parse_args(), large_plant()
    seconds = arguments.seconds
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        path, journal, log = folder / "plant.json", folder / "journal.db", folder / "log"
        path.write_text(json.dumps(document))
        write_journal(journal, read_problem(path), [new_task() for _ in range(arguments.tasks)])
        stack.enter_context(private_domain())
        remote = stack.enter_context(connect(timeout=60))
        fleet, helper = Fleet(remote, read_problem(path)), stack.enter_context(ThreadPoolExecutor())
        complete, probes = (
            refilling(remote, fleet, new_task),
            topics.TASK_REQUESTS.publisher(remote.node),
        )
        parameters = {"plant_file": path, "journal_file": journal, "max_open_tasks": 20000}
        parameters["listen_time"] = 0
        stack.enter_context(node_process("planner", parameters, log))

        def meanwhile(work):
            """The fleet must go on reporting."""
            future = helper.submit(work)
            while not future.done():
                fleet.run(0.5, complete)
            return future.result()

        def probe():
            for _ in range(10):
                probes.publish(msg.TaskRequest(id=f"probe {time.time()}", **new_task().stations))
                time.sleep(seconds / 12)

        while not len(fleet.run(2, complete)):
            pass
        alone = fleet.run(seconds / 2, complete)
        with node_process("console", {"port": 0}, log):
            client = Client(meanwhile(lambda: port_in(log.read_text)))
            meanwhile(lambda: until(lambda: client.get("/api/tasks?limit=0").status == 200))
            with viewers(client.port, VIEWERS - 1):
                with viewers(client.port, 1):
                    watched = fleet.run(seconds, complete)
                with ExitStack() as chromium:
                    page = meanwhile(lambda: chromium.enter_context(browser(folder / "profile")))
                    meanwhile(lambda: page.visit(client.url))
                    meanwhile(lambda: page.each("#schedule-section", "it.open = true"))
                    meanwhile(lambda: page.wait_for("byId('gantt').children.length"))
                    meanwhile(lambda: page.evaluate(WATCH_AGES))
                    helper.submit(probe)
                    drawn = fleet.run(seconds, complete)
                    ages = meanwhile(lambda: page.evaluate("ages"))
        alone = np.concatenate((alone, fleet.run(seconds / 2, complete)))

    runs = {"no console": alone, "ten viewers": watched, "with Chromium": drawn}
    rows = [
        (name, len(times), *figures(times), f"{np.median(times) / np.median(alone):.2f}")
        for name, times in runs.items()
    ]
    columns = ("samples", "median (ms)", "95th percentile", "worst")
    show(table(("planner's latency", *columns, "median over the first"), rows))
    rows = [(name, len(it), *figures(np.array(it) * 1000)) for name, it in ages.items()]
    show(table(("page behind", *columns), rows))


def figures(times):
    return (
        [f"{value:.2f}" for value in np.percentile(times, (50, 95, 100))]
        if len(times)
        else ["-"] * 3
    )


if __name__ == "__main__":
    main()
