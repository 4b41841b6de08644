"""How many shuttles a station holds, and who makes room for whom."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Mapping

from ahasp_planner.model.checks import InputError, Place, listed
from ahasp_planner.model.site import Site

Room = int | Mapping[str, int]  # for every station, or for those that have a limit

MAX_ROOM = 1_000_000


def room_at(room: Room | None, station: str) -> int | None:
    return room.get(station) if isinstance(room, Mapping) else room


def room_names(room: Room | None, site: Site) -> dict[str, str]:
    """A map may give one place several names. For each but the one that has its room: that one."""
    places = defaultdict(list)
    for alias, node in site.aliases.items() if room is not None else ():
        places[node].append(alias)
    found: dict[str, str] = {}
    for node, aliases in places.items():
        if own := next((name for name in (*aliases, node) if room_at(room, name)), ""):
            found |= {name: own for name in (*aliases, node) if name != own}
    return found


def check_own_room(names: Mapping[str, str], station: str, *place: str | int) -> None:
    """Refuse a second name, one of the `room_names`, for which plans would count room again."""
    if own := names.get(station):
        raise InputError(
            f"{station} is the same place as {own}, which has the room: use that", place
        )


def check_room(room: Room | None, site: Site, shuttles: Mapping[str, str]) -> None:
    """Refuse a number that makes no sense, and shuttles that start where there is no room."""
    if isinstance(room, Mapping):
        names = room_names(room, site)
        for station, places in room.items():
            site.check_known(station, "site", "room", station)
            _check_places(places, ("site", "room", station))
            check_own_room(names, station, "site", "room", station)
    elif room is not None:
        _check_places(room, ("site", "room"))
    for station, count in Counter(shuttles.values()).items():
        if count > (places := room_at(room, station) or count):
            there = [name for name, at in shuttles.items() if at == station]
            cause = f"{station} has room for {places}, but {listed(there)} start there"
            raise InputError(cause, ("fleet", "shuttles", there[places]))


def _check_places(places: object, place: Place) -> None:
    if isinstance(places, bool) or not isinstance(places, int) or not 1 <= places <= MAX_ROOM:
        cause = f"must be a whole number of shuttles from 1 to {MAX_ROOM:,}, not {places}"
        raise InputError(cause, place)


class Vacancies:
    """The tokens on the stations' room places, while tasks fire. The oldest is taken first.

    `spare` has the free places of each station that has a limit.
    """

    def __init__(self, spare: Mapping[str, int]) -> None:
        self._spare = dict(spare)
        self._given: dict[str, deque[str]] = {station: deque() for station in spare}

    def admit(self, meeting: str, destination: str) -> bool:
        """A task that takes its shuttle from its destination brings its own room."""
        return bool(
            meeting == destination or self._spare.get(destination, 1) or self._given[destination]
        )

    def fire(self, task: str, meeting: str, destination: str) -> str | None:
        """Returns the task that makes room for this one, unless the place is free anyway."""
        if meeting == destination:
            return None
        if meeting in self._given:
            self._given[meeting].append(task)
        if self._spare.get(destination):
            self._spare[destination] -= 1
        elif destination in self._given:
            return self._given[destination].popleft()
        return None


def spare_places(room: Room | None, stations: Iterable[str], held: Iterable[str]) -> dict[str, int]:
    """The free places of those `stations` that have a limit. `held` has each shuttle's station."""
    taken = Counter(held)
    limits = ((station, room_at(room, station)) for station in dict.fromkeys(stations))
    return {station: places - taken[station] for station, places in limits if places is not None}
