"""The CPU time of the whole command `ahasp simulate` on floors, against another checkout's."""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path

from ahasp_planner.cli.terminal import show, table

HERE = Path(__file__).parent
FLOORS = [HERE / "floors" / f"{name}.yaml" for name in ("loop_1", "works_1", "campus_1")]


def simulated(checkout: Path, floor: Path) -> tuple[float, float]:
    """The CPU seconds and the cost."""
    command = [sys.executable, "-m", "ahasp_planner", "simulate", "--json", str(floor.resolve())]
    environment, before = os.environ | {"PYTHONPATH": str(checkout.resolve())}, os.times()
    output = subprocess.check_output(command, cwd=checkout, env=environment)
    after = os.times()
    seconds = after.children_user + after.children_system
    return seconds - before.children_user - before.children_system, json.loads(output)["cost"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="a checkout whose compiled parts are built")
    parser.add_argument("floors", nargs="*", type=Path, default=FLOORS)
    arguments, rows = parser.parse_args(), []
    for floor in arguments.floors:
        ours, theirs = (simulated(tree, floor) for tree in (HERE.parent, arguments.other))
        rows.append((floor.stem, ours[0], theirs[0], theirs[0] / ours[0], ours[1], theirs[1]))
    show(table(("floor", "CPU seconds", "the other's", "times as fast", "cost", "its cost"), rows))


if __name__ == "__main__":
    main()
