"""A simulated week on a floor with faults and closures: is all done, and does memory stay flat?"""

import argparse
import gc
import tempfile
import time
from contextlib import closing
from functools import partial
from pathlib import Path

from ahasp_planner.cli.terminal import show, table
from ahasp_planner.execution.effects import Record
from ahasp_planner.execution.events import SetClosed
from ahasp_planner.execution.journal import Journal, read_records
from ahasp_planner.simulation.faults import Faults
from benchmarks.memory import resident_megabytes
from benchmarks.shift import Shift

DAY = 86400
INTERVAL = 180  # seconds between tasks
FAULTS, CLOSURES = 50, 10  # a day


def close_some(shift: Shift) -> None:
    for _ in range(CLOSURES):
        lane, start = shift.rng.choice(shift.plant.site.lanes), shift.rng.uniform(0, DAY - 1200)
        for delay, closed in ((start, True), (start + shift.rng.uniform(120, 1200), False)):
            shift.after(delay, partial(shift.tell, SetClosed(lane.start, lane.end, closed)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=7)
    parser.add_argument("--gauge-step", type=float, default=0.0, help="such as 0.1; default: none")
    arguments = parser.parse_args()
    days, shift, rows = arguments.days, Shift(0, arguments.gauge_step), []
    faults, ordered, done = Faults(shift, shift.rng), 0, 0

    with tempfile.TemporaryDirectory() as folder, closing(Journal(Path(folder, "j.db"))) as journal:
        shift.listeners.append(lambda e: isinstance(e, Record) and journal.write(e.entries))
        for day in range(1, days + 1):
            due = shift.order_work(DAY, INTERVAL)
            faults.schedule(FAULTS, DAY, (20, 180))
            close_some(shift)
            shift.run(until=lambda due=due: len(shift.unloaded) == len(due))
            ordered, done = ordered + len(due), done + len(shift.unloaded)
            shift.unloaded.clear()  # the judge's memory, not the coordinator's
            began = time.perf_counter()
            shift.start(read_records(journal.path))
            restart = time.perf_counter() - began
            size = journal.path.stat().st_size / 2**20
            gc.collect()
            rows.append((day, done, resident_megabytes(), size, 1000 * restart))
    show(table(("day", "tasks done", "memory (MB)", "journal (MB)", "restart (ms)"), rows))
    show(
        f"{done} of {ordered} tasks done, {len(shift.world.touches)} touches, "
        f"{len(shift.impossible)} impossible commands, lowest charge {shift.lowest_charge:.1%}"
    )
    second = rows[min(1, days - 1)]
    ratios = (last / before for last, before in zip(rows[-1][2:], second[2:], strict=True))
    show(
        "The last day over the second: memory {:.2f}, journal {:.2f}, restart {:.2f}".format(
            *ratios
        )
    )


if __name__ == "__main__":
    main()
