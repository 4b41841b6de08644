"""A simulated week of steady work with faults: do memory, the journal and a restart stay flat?"""

import argparse
import gc
import random
import tempfile
import time
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from ahasp_planner import read_problem, solve
from ahasp_planner.cli.terminal import show, table
from ahasp_planner.execution.coordinator import Coordinator
from ahasp_planner.execution.effects import Record
from ahasp_planner.execution.events import Instant, Request
from ahasp_planner.execution.journal import Journal, read_records
from ahasp_planner.resources import EXAMPLE_PLANT
from ahasp_planner.simulation.faults import Faults
from ahasp_planner.simulation.simulator import SETTINGS, Simulator

DAY = 86400
INTERVAL = 60  # seconds between tasks, which keeps the example's carriers about 70% busy


def resident_megabytes() -> float:
    gc.collect()
    status = dict(line.split(":") for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmRSS"].split()[0]) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=7)
    days = parser.parse_args().days
    example, rng, rows = read_problem(EXAMPLE_PLANT), random.Random(0), []
    plant = replace(example, tasks=())
    simulator = Simulator(
        plant, lambda search: solve(search.problem, iterations=50, start=search.start).routes, 0.3
    )
    faults, done = Faults(simulator, rng), 0

    with tempfile.TemporaryDirectory() as folder, closing(Journal(Path(folder, "j.db"))) as journal:
        simulator.listeners.append(lambda e: isinstance(e, Record) and journal.write(e.entries))
        for day in range(1, days + 1):
            for start in range(0, DAY, INTERVAL):
                like = rng.choice(example.tasks)
                request = Request(f"{day}/{start}", like.source, like.destination, due_in=600.0)
                simulator.after(start, partial(simulator.tell, request))
            faults.schedule(50, DAY, (20, 180))
            simulator.run(until=lambda day=day: simulator.now >= day * DAY)
            done += len(simulator.unloaded)
            simulator.unloaded.clear()  # the judge's memory, not the coordinator's
            began = time.perf_counter()
            Coordinator(plant, SETTINGS, read_records(journal.path), 0, Instant(simulator.now, 0))
            restart = time.perf_counter() - began
            size = journal.path.stat().st_size / 2**20
            rows.append((day, done, resident_megabytes(), size, 1000 * restart))
    show(table(("day", "tasks done", "memory (MB)", "journal (MB)", "restart (ms)"), rows))
    ratios = (last / second for last, second in zip(rows[-1][2:], rows[1][2:], strict=True))
    show(
        "The last day over the second: memory {:.2f}, journal {:.2f}, restart {:.2f}".format(
            *ratios
        )
    )


if __name__ == "__main__":
    main()
