"""Doors and stations that must give a permit before an AGV may go on."""

from collections.abc import Iterable
from dataclasses import dataclass

from ahasp_planner.model.checks import InputError, check_agv_name, check_number, unknown
from ahasp_planner.model.site import Site

STEPS = ("attach", "load", "detach", "unload")


@dataclass(frozen=True)
class Equipment:
    """It `guards` lanes, each given by its ends and in both directions, or `steps` `at` a station.

    A permit usually takes `time` seconds. With none after `timeout`, it counts as out of order.
    """

    name: str
    guards: tuple[tuple[str, str], ...] = ()
    at: str = ""
    steps: tuple[str, ...] = ()
    time: float = 0.0
    timeout: float = 60.0

    def __post_init__(self) -> None:
        check_agv_name(self.name)
        if bool(self.guards) == bool(self.at):
            raise InputError("must have either `guards`, for lanes, or `at`, for a station")
        if self.guards and self.steps:
            raise InputError("apply to a station, and this guards lanes", ("steps",))
        if self.at and not self.steps:
            raise InputError(f"name at least one of {', '.join(STEPS)}", ("steps",))
        for index, step in enumerate(self.steps):
            if step not in STEPS:
                raise InputError(unknown("step", step, STEPS), ("steps", index))
        check_number(self.time, "time")
        check_number(self.timeout, "timeout")
        if self.timeout <= self.time:
            cause = f"is {self.timeout:g} s, and must be longer than `time` ({self.time:g} s)"
            raise InputError(cause, ("timeout",))


class Guards:
    """Which equipment guards what. Raises `InputError` unless it all fits the site.

    A station's second name is guarded like its first.
    """

    def __init__(self, site: Site, equipment: Iterable[Equipment]) -> None:
        self._site = site
        self.named: dict[str, Equipment] = {}
        self.doors: dict[tuple[str, str], Equipment] = {}  # by a lane's ends, in both orders
        self._steps: dict[tuple[str, str], Equipment] = {}
        for item in equipment:
            if self.named.setdefault(item.name, item) is not item:
                raise InputError("is repeated", ("equipment", item.name))
            if item.at:
                self._add_station(item)
            else:
                self._add_door(item)

    def of_step(self, station: str, step: str) -> Equipment | None:
        return self._steps.get((self._site.aliases.get(station, station), step))

    def _add_station(self, item: Equipment) -> None:
        self._site.check_known(item.at, "equipment", item.name, "at")
        station = self._site.aliases.get(item.at, item.at)
        for index, step in enumerate(item.steps):
            if (other := self._steps.setdefault((station, step), item)) is not item:
                cause = f"{other.name} guards this step at {item.at} already"
                raise InputError(cause, ("equipment", item.name, "steps", index))

    def _add_door(self, item: Equipment) -> None:
        site, place = self._site, ("equipment", item.name, "guards")
        for ends in item.guards:
            for name in ends:
                site.check_known(name, *place)
            start, end = (site.aliases.get(name, name) for name in ends)
            if not site.joins(start, end):
                raise InputError(f"no lane joins {ends[0]!r} and {ends[1]!r}", place)
            for lane in (start, end), (end, start):
                if (other := self.doors.setdefault(lane, item)) is not item:
                    cause = f"{other.name} guards the lane between {start} and {end} already"
                    raise InputError(cause, place)
