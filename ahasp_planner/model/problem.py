"""The two forms of the scheduling problem, each with its timing rules.

Both have `starts`, `kinds`, `needs`, `fire` and `way_home`, which is all that the net asks of them.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, MutableMapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ahasp_planner.model.charging import Charging
from ahasp_planner.model.checks import InputError, Place, check_name, check_number, unknown
from ahasp_planner.model.equipment import Equipment, Guards
from ahasp_planner.model.fleet import Fleet, Free, Robot
from ahasp_planner.model.motion import STRETCH, Motion
from ahasp_planner.model.plan import OrderedRoutes, Plan, Routes, TeamTiming, Timing
from ahasp_planner.model.room import Room, check_own_room, check_room, room_names, spare_places
from ahasp_planner.model.site import Site
from ahasp_planner.model.task import Task, TeamTask
from ahasp_planner.model.traffic import Traffic
from ahasp_planner.model.travel import Travel, travel_on

PRICES = (0.01, 100.0)  # neither a metre nor a second is ever free


@dataclass(frozen=True)
class Objective:
    """What a plan costs. `return_to_start` adds each used robot's way home (team form only)."""

    distance_weight: float = 0.4
    return_to_start: bool = False

    def __post_init__(self) -> None:
        check_number(self.distance_weight, "distance_weight", high=1.0)

    @property
    def price(self) -> float:
        """How many seconds a metre is worth, in choosing a way."""
        weight = self.distance_weight
        return min(max(weight / max(1 - weight, 1e-9), PRICES[0]), PRICES[1])

    def cost(self, distance: float, tardiness: float) -> float:
        return self.distance_weight * distance + (1 - self.distance_weight) * tardiness

    def totals(
        self, timings: Collection[Timing | TeamTiming], way_home: float = 0.0
    ) -> tuple[float, float, float]:
        """The cost, distance and tardiness of these tasks."""
        distance = sum((timing.distance for timing in timings), way_home)
        tardiness = sum((timing.tardiness for timing in timings), 0.0)
        return self.cost(distance, tardiness), distance, tardiness


@dataclass(frozen=True)
class Problem:
    """Tasks that each take one carrier and one shuttle. With no tasks it describes a plant.

    `room` is how many shuttles each station holds, or has that for the stations with a limit.
    """

    site: Site
    fleet: Fleet
    tasks: tuple[Task, ...] = ()
    objective: Objective = Objective()
    traffic: Traffic | None = None
    charging: Charging | None = None
    room: Room | None = None
    equipment: tuple[Equipment, ...] = ()

    def __post_init__(self) -> None:
        if self.objective.return_to_start:
            raise InputError("applies to the team form only", ("objective", "return_to_start"))
        starts: dict[Place, str] = {
            ("fleet", f"{kind}s", name): self.starts[name].station
            for name, kind in self.kinds.items()
        }
        for index, name in enumerate(self.charging.chargers if self.charging else ()):
            starts["charging", "chargers", index] = name
        _check_tasks_and_stations(self.site, starts, self.tasks)
        check_room(self.room, self.site, self.fleet.shuttles)
        for index, task in enumerate(self.tasks if self.room_names else ()):
            check_own_room(self.room_names, task.destination, "tasks", index, "destination")
        _ = self.guards  # which checks the equipment

    @cached_property
    def motion(self) -> Motion:
        """Unless all carriers drive through, the fleet is timed with a halt after each stretch."""
        motion = self.fleet.motion
        if self.traffic and not self.fleet.carriers.keys() <= set(self.traffic.drive_through):
            return motion._replace(drag=1 + motion.halt / STRETCH)
        return motion

    @cached_property
    def travel(self) -> Travel:
        return travel_on(self.site, self.motion, self.objective.price)

    @cached_property
    def spare(self) -> Mapping[str, int]:
        """The free places at the start, of each destination that has a limit."""
        destinations = (task.destination for task in self.tasks)
        return spare_places(self.room, destinations, self.fleet.shuttles.values())

    @cached_property
    def room_names(self) -> Mapping[str, str]:
        return room_names(self.room, self.site)

    @cached_property
    def guards(self) -> Guards:
        return Guards(self.site, self.equipment)

    @cached_property
    def tasks_by_id(self) -> Mapping[str, Task]:
        return {task.id: task for task in self.tasks}

    @cached_property
    def starts(self) -> Mapping[str, Free]:
        """Where and when each AGV is first free, the carriers first."""
        stations = {**self.fleet.carriers, **self.fleet.shuttles}
        return {agv: Free(at, self.fleet.free_at.get(agv, 0.0)) for agv, at in stations.items()}

    @cached_property
    def kinds(self) -> Mapping[str, str]:
        """Each AGV's kind."""
        return {agv: "carrier" if agv in self.fleet.carriers else "shuttle" for agv in self.starts}

    def needs(self, task_id: str) -> Mapping[str, int]:
        """How many AGVs of each kind the task takes."""
        return {"carrier": 1, "shuttle": 1}

    def unload_time(self, task: Task) -> float:
        """From the end of DETACH until the shuttle is free."""
        own = self.fleet.unload_time if task.unload_time is None else task.unload_time
        return own + self.permit_wait(task) if self.equipment else own

    def permit_wait(self, task: Task) -> float:
        """Permits are asked for ahead, but not for UNLOAD of equipment that is busy with DETACH."""
        before, guard = (self.guards.of_step(task.destination, it) for it in ("detach", "unload"))
        return guard.time if guard and guard is before else 0.0

    def timing(
        self, task: Task, carrier: str, shuttle: str, free: Mapping[str, Free], room_at: float = 0.0
    ) -> Timing:
        """Time a task for a pair. The carrier dwells where it is and arrives just in time.

        `room_at` is when the task can have a place at its destination.
        """
        fleet, distance, travel_time = self.fleet, self.travel.distance, self.travel.time
        (origin, carrier_free), (meeting, shuttle_free) = free[carrier], free[shuttle]
        source, destination = task.source, task.destination
        to_shuttle = travel_time(origin, meeting)
        to_source = travel_time(meeting, source)
        released = task.release - fleet.attach_time - to_source
        attach = max(carrier_free + to_shuttle, shuttle_free, released, room_at)
        depart = max(carrier_free, attach - to_shuttle)
        retrieve = attach + fleet.attach_time
        load = retrieve + to_source
        deliver = load + fleet.load_time
        detach = deliver + travel_time(source, destination)
        detached = detach + fleet.detach_time
        done = detached + self.unload_time(task)
        times = (depart, attach, retrieve, load, deliver, detach, detached, done)
        length = distance(origin, meeting) + distance(meeting, source)
        length += distance(source, destination)
        return Timing(carrier, shuttle, origin, meeting, *times, length, task.tardiness(done))

    def fire(
        self,
        task_id: str,
        agvs: Sequence[str],
        free: MutableMapping[str, Free],
        room_at: float = 0.0,
    ) -> Timing:
        """Time a task, and move its AGVs on in `free`."""
        task = self.tasks_by_id[task_id]
        carrier, shuttle = agvs if agvs[0] in self.fleet.carriers else reversed(agvs)
        timing = self.timing(task, carrier, shuttle, free, room_at)
        free[carrier] = Free(task.destination, timing.detached)
        free[shuttle] = Free(task.destination, timing.done)
        return timing

    def way_home(self, routes: Routes) -> float:
        """Metres driven after the last tasks: none, for AGVs stay where they end."""
        return 0.0

    def ordered(self, routes: dict[str, list[str]], order: Iterable[str]) -> dict[str, list[str]]:
        """The routes, with the order of their tasks if that counts."""
        return OrderedRoutes(routes, order) if self.spare else routes

    def plan_of(self, timings: Mapping[str, Timing]) -> Plan[Timing]:
        """The plan that these times make up, whether or not decoding its routes would give them."""
        tasks = dict(sorted(timings.items(), key=lambda item: item[1].attach))
        routes: dict[str, list[str]] = {agv: [] for agv in self.starts}
        for task_id, timing in tasks.items():
            for station in (timing.origin, timing.meeting):
                self.site.check_known(station)
            for agv in timing.agvs:
                if agv not in routes:
                    raise InputError(f"unknown AGV {agv!r}")
                routes[agv].append(task_id)
        return Plan(self.ordered(routes, tasks), tasks, *self.objective.totals(tasks.values()))


@dataclass(frozen=True)
class TeamProblem:
    """Tasks that each need several robots at one place at one time."""

    site: Site
    robots: Mapping[str, Robot]
    tasks: tuple[TeamTask, ...] = ()
    objective: Objective = Objective()

    def __post_init__(self) -> None:
        if not self.robots:
            raise InputError("no robots", ("robots",))
        starts: dict[Place, str] = {}
        for name, robot in self.robots.items():
            check_name(name, "robots", name)
            starts["robots", name, "at"] = robot.at
        _check_tasks_and_stations(self.site, starts, self.tasks)
        available = Counter(self.kinds.values())
        for index, task in enumerate(self.tasks):
            for kind, count in task.needs.items():
                place = ("tasks", index, "needs", kind)
                if kind not in available:
                    raise InputError(unknown("robot type", kind, available), place)
                if count > available[kind]:
                    raise InputError(f"needs {count}, but there are {available[kind]}", place)

    @cached_property
    def tasks_by_id(self) -> Mapping[str, TeamTask]:
        return {task.id: task for task in self.tasks}

    @cached_property
    def starts(self) -> Mapping[str, Free]:
        """Where and when each robot is first free."""
        return {name: Free(robot.at, 0.0) for name, robot in self.robots.items()}

    @cached_property
    def kinds(self) -> Mapping[str, str]:
        """Each robot's type."""
        return {name: robot.type for name, robot in self.robots.items()}

    def needs(self, task_id: str) -> Mapping[str, int]:
        """How many robots of each type the task takes."""
        return {kind: count for kind, count in self.tasks_by_id[task_id].needs.items() if count}

    def fire(
        self, task_id: str, agvs: Sequence[str], free: MutableMapping[str, Free]
    ) -> TeamTiming:
        """Time a task, which starts when all have arrived, and move its robots on in `free`."""
        task = self.tasks_by_id[task_id]
        legs = {name: self.site.distance(free[name].station, task.at) for name in agvs}
        arrivals = (
            free[name].time
            + self.site.travel_time(free[name].station, task.at, self.robots[name].speed)
            for name in agvs
        )
        start = max(task.release, *arrivals)
        done = start + task.duration
        free.update(dict.fromkeys(agvs, Free(task.at, done)))
        return TeamTiming(tuple(agvs), start, done, sum(legs.values()), task.tardiness(done))

    def way_home(self, routes: Routes) -> float:
        """Metres driven after the last tasks."""
        if not self.objective.return_to_start:
            return 0.0
        return sum(
            self.site.distance(self.tasks_by_id[route[-1]].at, self.robots[name].at)
            for name, route in routes.items()
            if route
        )


AnyProblem = Problem | TeamProblem


def _check_tasks_and_stations(
    site: Site, starts: Mapping[Place, str], tasks: Sequence[Task | TeamTask]
) -> None:
    """Ids are unique, and all stations in use can reach each other (by way of the first)."""
    first_use: dict[str, Place] = {}
    for place, station in starts.items():
        first_use.setdefault(station, place)
    ids: set[str] = set()
    for index, task in enumerate(tasks):
        if task.id in ids:
            raise InputError(f"task id {task.id!r} is repeated", ("tasks", index, "id"))
        ids.add(task.id)
        for key, station in task.stations.items():
            first_use.setdefault(station, ("tasks", index, key))
    home = next(iter(first_use))
    for station, place in first_use.items():
        site.check_usable(station, home, *place)
