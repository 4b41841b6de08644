"""Measure the search, and print Markdown tables.

A gap is the share by which a cost lies above `best_known` in the folder's reference.csv or, with
no such figure, above the best cost of the same table. Gaps are means over problems and seeds.
"""

import argparse
import inspect
from pathlib import Path

from ahasp_planner import InputError
from ahasp_planner.cli.options import ranged
from benchmarks.search import comparison, floors, large, paper, speed
from benchmarks.search.harness import PLANTS, Setting, read_cases

EXPERIMENTS = {
    "quality": comparison.quality,
    "instant": comparison.instant,
    "methods": comparison.methods,
    "exact": comparison.exact,
    "teams": comparison.teams,
    "bds": paper.bds,
    "sweep": paper.sweep,
    "operators": paper.operators,
    "lead": speed.lead,
    "scaling": speed.scaling,
    "threads": speed.threads,
    "floors": floors.floors,
    "turning": floors.turning,
    "warehouse": floors.warehouse,
    "floor-threads": floors.floor_threads,
    "online": floors.online,
    "router": floors.router,
    "site": large.site,
    "printing": large.printing,
}


def main() -> None:
    summaries = (f"  {name:13} {inspect.getdoc(run)}" for name, run in EXPERIMENTS.items())
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.search",
        description=__doc__,
        epilog="experiments:\n" + "\n".join(summaries),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("experiments", nargs="*", metavar="EXPERIMENT", help="default: all")
    add("--problems", type=Path, default=PLANTS, metavar="FOLDER", help="default: the plants")
    add("--seeds", type=ranged(int, 1, 100), default=3, metavar="N", help="default: 3")
    add("--seconds", type=ranged(float, 0, 3600), metavar="S", help="in place of each budget")
    add("--quick", action="store_true", help="one problem of a size, one seed, a 20th of the time")
    arguments = parser.parse_args()
    for name in set(arguments.experiments) - set(EXPERIMENTS):
        parser.error(f"unknown experiment {name!r}")
    try:
        cases = read_cases(arguments.problems, arguments.quick)
    except InputError as error:
        parser.error(str(error))
    seeds = range(1 if arguments.quick else arguments.seeds)
    setting = Setting(cases, seeds, arguments.seconds, arguments.quick)
    for name in arguments.experiments or EXPERIMENTS:
        print(f"\n## {name}\n\n{inspect.getdoc(EXPERIMENTS[name])}\n", flush=True)
        EXPERIMENTS[name](setting)


if __name__ == "__main__":
    main()
