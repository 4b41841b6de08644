"""What a console with ten viewers costs the planner, and how far its page is behind.

The fleet is that of `benchmarks.latency`, with 5,000 open tasks. The planner's latency is timed
in turns with no console and with ten viewers, and at last with one of them a real Chromium. The
other viewers ask for all that the page asks for, each with another AGV or task chosen and the
charts closed. They stand for tablets of their own, so they parse and draw nothing.
"""

import argparse
import asyncio
import json
import multiprocessing
import random
import re
import sys
import tempfile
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

VIEWERS, ROUNDS = 10, 4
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


def view(port, count, answers):
    """One thread for all, which reads what comes and parses none of it."""

    async def get(path, streams=None):
        reader, writer = streams or await asyncio.open_connection("127.0.0.1", port)
        writer.write(f"GET {path} HTTP/1.1\r\nHost: 127.0.0.1:{port}\r\n\r\n".encode())
        head = await reader.readuntil(b"\r\n\r\n")
        return (reader, writer), head

    async def stream():
        streams, _ = await get("/view")
        while await streams[0].read(2**20):
            pass
        raise ConnectionError("the stream has ended")

    async def poll(path, period):
        streams = None
        await asyncio.sleep(period * random.random())
        while True:
            streams, head = await get(path, streams)
            await streams[0].readexactly(int(re.search(rb"Content-Length: (\d+)", head)[1]))
            answers.value += head.startswith(b"HTTP/1.1 200")
            await asyncio.sleep(period)

    def work_of(chosen):
        yield stream()
        yield from (
            poll(it, 0.5) for it in ("/api/tasks?status=open&limit=10", "/api/history?limit=14")
        )
        yield from (
            poll(it, 2.0) for it in (f"/view/chosen?{chosen}", f"/api/history?{chosen}&limit=30")
        )

    async def watch():
        choices = (f"task=T{n}" if n % 2 else f"agv=carrier_{n}" for n in range(count))
        await asyncio.gather(*(work for chosen in choices for work in work_of(chosen)))

    asyncio.run(watch())


@contextmanager
def viewers(port, count):
    """Yields the count of their answered requests, which shows whether they keep up."""
    context = multiprocessing.get_context("fork")
    answers = context.Value("i", 0, lock=False)
    process = context.Process(target=view, args=(port, count, answers))
    process.start()
    try:
        yield answers
        assert process.is_alive(), "the viewers were dropped"
    finally:
        process.kill()
        process.join()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--seconds", type=float, default=80, help="with no console, and with viewers"
    )
    parser.add_argument("--tasks", type=int, default=5000)
    arguments, (document, new_task) = parser.parse_args(), large_plant()
    seconds = arguments.seconds / ROUNDS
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

        @contextmanager
        def console(log):
            with node_process("console", {"port": 0}, log):
                client = Client(meanwhile(lambda: port_in(log.read_text)))
                meanwhile(lambda: until(lambda: client.get("/api/tasks?limit=0").status == 200))
                meanwhile(lambda: until(lambda: client.get("/api/history?limit=1").status == 200))
                yield client

        while not len(fleet.run(2, complete)):
            pass
        alone, watched, answered = [], [], 0
        for turn in range(ROUNDS):
            alone.extend(fleet.run(seconds, complete))
            with console(folder / f"log{turn}") as client, viewers(client.port, VIEWERS) as answers:
                watched.extend(fleet.run(seconds, complete))
                answered += answers.value
        with ExitStack() as last:
            client = last.enter_context(console(folder / "last"))
            last.enter_context(viewers(client.port, VIEWERS - 1))
            page = meanwhile(lambda: last.enter_context(browser(folder / "profile")))
            meanwhile(lambda: page.visit(client.url))
            meanwhile(lambda: page.each("#schedule-section", "it.open = true"))
            meanwhile(lambda: page.wait_for("byId('gantt').children.length"))
            meanwhile(lambda: page.evaluate(WATCH_AGES))
            helper.submit(probe)
            drawn = fleet.run(seconds, complete)
            ages = meanwhile(lambda: page.evaluate("ages"))

    runs = {"no console": alone, "ten viewers": watched, "with Chromium": drawn}
    rows = [
        (name, len(times), *figures(times), f"{np.median(times) / np.median(alone):.2f}")
        for name, times in runs.items()
    ]
    columns = ("samples", "median (ms)", "95th percentile", "worst")
    show(table(("planner's latency", *columns, "median over the first"), rows))
    show(f"The ten got {answered / arguments.seconds:.0f} answers a second, of at most 50.")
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
