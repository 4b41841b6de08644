"""Sites, fleets, tasks, problems and plans: frozen data that validates itself."""

from ahasp_planner.model.charging import Charging
from ahasp_planner.model.checks import InputError
from ahasp_planner.model.equipment import Equipment
from ahasp_planner.model.fleet import Fleet, Free, Robot
from ahasp_planner.model.plan import (
    OrderedRoutes,
    Plan,
    Routes,
    SearchStatistics,
    TeamTiming,
    Timing,
    Visit,
)
from ahasp_planner.model.problem import AnyProblem, Objective, Problem, TeamProblem
from ahasp_planner.model.site import Lane, LaneSite, MatrixSite, OpenSite, Site, Station
from ahasp_planner.model.task import Task, TeamTask
from ahasp_planner.model.traffic import Traffic

__all__ = [
    "AnyProblem",
    "Charging",
    "Equipment",
    "Fleet",
    "Free",
    "InputError",
    "Lane",
    "LaneSite",
    "MatrixSite",
    "Objective",
    "OpenSite",
    "OrderedRoutes",
    "Plan",
    "Problem",
    "Robot",
    "Routes",
    "SearchStatistics",
    "Site",
    "Station",
    "Task",
    "TeamProblem",
    "TeamTask",
    "TeamTiming",
    "Timing",
    "Traffic",
    "Visit",
]
