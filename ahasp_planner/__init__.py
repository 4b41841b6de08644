"""Deadlock-free scheduling for fleets of carriers and shuttles.

The names in `__all__` are the library's public interface. They are imported on first use, so
that a robot can import `ahasp_planner.ros` without the planner's dependencies.
"""

from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING, Any

# The generated `msg` and `srv` subpackages may be installed in another folder than this one.
__path__ = extend_path(__path__, __name__)

if TYPE_CHECKING:
    from ahasp_planner.formats.plan import write_plan
    from ahasp_planner.formats.problem import read_problem
    from ahasp_planner.formats.tasks import read_tasks
    from ahasp_planner.model import InputError, Plan, Problem, Task, TeamProblem, TeamTask
    from ahasp_planner.petri import DeadlockError
    from ahasp_planner.search import solve
    from ahasp_planner.traffic import decode

__all__ = [
    "DeadlockError",
    "InputError",
    "Plan",
    "Problem",
    "Task",
    "TeamProblem",
    "TeamTask",
    "decode",
    "read_problem",
    "read_tasks",
    "solve",
    "write_plan",
]

_HOMES = ("model", "traffic", "petri", "formats.problem", "formats.plan", "formats.tasks", "search")


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in _HOMES:
            module = import_module(f"{__name__}.{home}")
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
