"""What the world and the driver agree on: how an AGV is built, and what it can do."""

from dataclasses import dataclass
from typing import NamedTuple

from ahasp_planner.model import Fleet, InputError, Problem
from ahasp_planner.model.room import room_at

MARGIN = 0.1  # metres of the plant's radius that are left for errors of steering
LEAST_MARGIN = 0.05
LEAST_RADIUS = 0.2
USUAL_RADIUS = 0.8  # for a plant that names none
SHUTTLE_SHARE = 0.8  # of the body's radius, to a shuttle's corners
LIFT = 0.03  # metres by which a carrier raises its shuttle
LOAD_RISE = 0.2  # metres by which a load stands out of its shuttle
STROKE = 0.5  # seconds that either takes
LOAD_FRAME = "load"  # ends the child frame of a shuttle's odometry, whose height shows both


@dataclass(frozen=True)
class Limits:
    """A carrier's drive. The world's carriers are built to the plant's."""

    acceleration: float = 1.0  # m/s², also for braking
    turn_rate: float = 1.5  # rad/s
    turn_acceleration: float = 3.0  # rad/s²
    reverses: bool = False  # it drives backwards, where that saves turning, and docks either way

    @classmethod
    def of(cls, fleet: Fleet) -> "Limits":
        """The defaults stand for what the plant does at once."""
        acceleration, turn_rate = (
            fleet.acceleration or cls.acceleration,
            fleet.turn_rate or cls.turn_rate,
        )
        return cls(acceleration, turn_rate, reverses=fleet.reverses)


class Sighting(NamedTuple):
    """Where an AGV was at `time`. For a shuttle, `height` is that of its load."""

    time: float
    x: float
    y: float
    yaw: float
    height: float = 0.0

    @property
    def point(self) -> tuple[float, float]:
        return self.x, self.y

    @property
    def is_loaded(self) -> bool:
        return self.height > LOAD_RISE / 2

    @property
    def is_lifted(self) -> bool:
        """It cannot be told while the load is on its way up or down."""
        return abs(self.height - LOAD_RISE * self.is_loaded - LIFT) < LIFT / 2


def has_solid_shuttles(plant: Problem) -> bool:
    """Wherever one can stand there is room for one, so no two need ever meet."""
    stations = {*plant.fleet.shuttles.values(), *(task.destination for task in plant.tasks)}
    return all(room_at(plant.room, station) == 1 for station in stations)


def body_radius(plant: Problem) -> float:
    """Of a carrier's bumper, within which its shuttle rides."""
    radius, place = plant.site.robot_radius, ("site", "robot_radius")
    if plant.traffic and (radius is None or plant.traffic.radius < radius):
        radius, place = plant.traffic.radius, ("traffic", "radius")
    if radius is None:
        radius = USUAL_RADIUS
    if radius < LEAST_RADIUS:
        cause = f"no carrier in Gazebo fits within {radius:g} m: it needs {LEAST_RADIUS:g} or more"
        raise InputError(cause, place)
    return radius - min(MARGIN, max(LEAST_MARGIN, radius / 8))
