"""The solver's process: a pickled request comes on standard input, and the answer goes out."""

import os
import pickle
import sys
from importlib import import_module

from ahasp_planner.search.exact.graph import Graph


def main() -> None:
    solver, problem, limits = pickle.load(sys.stdin.buffer)
    with os.fdopen(os.dup(1), "wb") as reply:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # solvers print when they please
        pickle.dump(import_module(f"{__package__}.{solver}").solve(Graph(problem), limits), reply)
    os._exit(0)  # tearing down a large model would take from the caller's time


if __name__ == "__main__":
    main()
