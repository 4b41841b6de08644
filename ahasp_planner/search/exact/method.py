"""Runs a solver in a process of its own, for HiGHS can be stopped in no other way."""

import os
import pickle
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from importlib.util import find_spec
from tempfile import TemporaryFile

import numpy as np
import scipy
from numpy.lib import NumpyVersion
from numpy.typing import NDArray

from ahasp_planner.model import AnyProblem, InputError, MatrixSite, Problem, Station
from ahasp_planner.petri import decode
from ahasp_planner.search import edd
from ahasp_planner.search.budget import PAUSE, Budget
from ahasp_planner.search.exact.graph import Answer, Limits, stations_in_use
from ahasp_planner.search.outcome import Outcome, Start

MAX_WAYS = 100_000  # 42 tasks for 4 + 8 AGVs


def search(problem: AnyProblem, budget: Budget, start: Start, solver: str) -> Outcome:
    """Run the module `solver`. Unless it finds a better plan in time, dispatching gives one."""
    if not isinstance(problem, Problem):
        raise InputError("the exact methods do not take the team form", ("method",))
    tasks, fleet = len(problem.tasks), problem.fleet
    ways = tasks * (tasks + len(fleet.carriers)) * (tasks + len(fleet.shuttles))
    if ways > MAX_WAYS:
        cause = f"too large for an exact method: {tasks} tasks can follow each other in {ways:,}"
        raise InputError(f"{cause} ways, and the limit is {MAX_WAYS:,}", ("method",))
    if solver == "cp_sat" and find_spec("ortools") is None:
        cause = "cp-sat needs OR-Tools, which the extra [exact] brings: pip install ortools"
        raise InputError(cause, ("method",))
    if solver == "milp" and NumpyVersion(scipy.__version__) < "1.9.0":
        raise InputError("milp needs SciPy 1.9 or later; see docs/install.md", ("method",))

    plan = decode(problem, edd.search(problem, budget, start).routes)
    answer = Answer()
    if tasks and budget.share(0) < 1:
        timed = replace(fleet, acceleration=None, turn_rate=None)  # the excerpt's times have those
        jobs = tuple(replace(task, unload_time=problem.unload_time(task)) for task in problem.tasks)
        excerpt = Problem(_Excerpt(problem), timed, jobs, problem.objective)
        answer = _ask(solver, excerpt, budget, plan.cost)
    if answer.routes is not None:
        plan = min(plan, decode(problem, answer.routes), key=lambda found: found.cost)
    return Outcome(plan.routes, answer.iterations, min(max(0.0, answer.bound), plan.cost))


class _Excerpt(MatrixSite):
    """What a solver needs of a problem's site, which may be a whole map."""

    def __init__(self, problem: Problem) -> None:
        names = stations_in_use(problem)
        super().__init__(map(Station, names), problem.travel.distances(names).tolist())
        self._times = problem.travel.times(names)

    def travel_time(self, start: str, end: str, speed: float) -> float:
        return self._times.item(self._index[start], self._index[end])

    def travel_times(self, names: Sequence[str], speed: float) -> NDArray[np.float64]:
        indexes = [self._index[name] for name in names]
        return self._times[np.ix_(indexes, indexes)]


def _ask(solver: str, problem: Problem, budget: Budget, cost: float) -> Answer:
    deadline = time.monotonic() + budget.seconds_left
    limits = Limits(deadline, budget.iterations, budget.seed, budget.threads)
    with TemporaryFile() as request, TemporaryFile() as reply:
        pickle.dump((solver, problem, limits), request)
        request.seek(0)
        with subprocess.Popen(
            [sys.executable, "-m", __package__],
            stdin=request,
            stdout=reply,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # Ctrl-C is for this process to handle
        ) as process:
            try:
                while process.poll() is None and budget.seconds_left:
                    budget.report(budget.share(0), cost)
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(min(PAUSE, budget.seconds_left))
                status = process.poll()
            finally:
                process.kill()
        if status is None:
            return Answer()
        if status:
            raise RuntimeError(f"the solver {solver} failed with exit status {status}")
        reply.seek(0)
        answer: Answer = pickle.load(reply)
        return answer
