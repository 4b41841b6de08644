"""Plants that brake, turn and fill up, and judges of that which share no code with the product."""

import math
import random
from collections import Counter
from dataclasses import replace

from ahasp_planner.model import Fleet, OpenSite, Problem, Station, Task

CROSSWISE = {"c1": ["T1"], "s1": ["T1"], "c2": ["T2"], "s2": ["T2"]}


def chambers(*destinations):
    """P, A, B and C are 10 s apart, with room for one. Tasks T1, T2 and so on load at P."""
    site = OpenSite(Station(name, 12 * x, 0) for x, name in enumerate("PABC"))
    tasks = tuple(Task(f"T{n}", "P", at) for n, at in enumerate(destinations, 1))
    return Problem(site, Fleet({"c1": "P", "c2": "P"}, {"s1": "A", "s2": "B"}), tasks, room=1)


def with_motion(problem, seed):
    rng = random.Random(seed)
    fleet = replace(
        problem.fleet,
        acceleration=rng.choice([None, 0.5, 0.5, 2.0]),
        turn_rate=rng.choice([0.6, 1.5]),
        reverses=rng.random() < 0.5,
        max_bend=rng.choice([0.35, 0.35, 1.0]),
    )
    return replace(problem, fleet=fleet)


def with_room(problem, seed):
    """Room for one or two, or for as many as start there. Some stations may have no limit."""
    rng, held = random.Random(seed), Counter(problem.fleet.shuttles.values())
    sizes = rng.choice([[1], [1], [2], [1, 2, None]])
    drawn = {name: rng.choice(sizes) for name in problem.site.stations}
    return replace(problem, room={at: max(size, held[at]) for at, size in drawn.items() if size})


def overfull(problem, plan):
    """The stations that ever hold too many. A place is taken from DETACH until ATTACH has ended."""
    changes = [(-math.inf, 1, station) for station in problem.fleet.shuttles.values()]
    for id, timing in plan.tasks.items():
        destination = problem.tasks_by_id[id].destination
        changes += [(timing.retrieve - 1e-6, -1, timing.meeting), (timing.detach, 1, destination)]
    held, found = Counter(), set()
    for _, change, station in sorted(changes):
        held[station] += change
        room = problem.room if isinstance(problem.room, int) else problem.room.get(station)
        if held[station] > (room or math.inf):
            found.add(station)
    return found


def hasty_stays(problem, plan):
    """The visits that are too short to halt, to do their steps, and to turn for the way on."""
    fleet, found = problem.fleet, []
    halt = fleet.speed / (fleet.acceleration or math.inf)
    for name, track in plan.tracks.items():
        spots = []  # place, arrival, departure
        for visit in track:
            at, depart = complex(visit.x, visit.y), visit.depart
            same = spots and abs(spots[-1][0] - at) < 1e-3
            arrive = spots.pop()[1] if same else visit.arrive
            spots.append((at, arrive, math.inf if depart is None else depart))
        steps = [
            step
            for it in plan.tasks.values()
            if it.carrier == name
            for step in ((it.attach, it.retrieve), (it.load, it.deliver), (it.detach, it.detached))
        ]
        for before, (at, arrive, depart), after in zip(spots, spots[1:], [*spots[2:], None]):  # noqa: B905
            change = (after[0] - at) / (at - before[0]) if after else 1
            angle = abs(math.atan2(change.imag, change.real))
            turn = (min(angle, math.pi - angle) if fleet.reverses else angle) / fleet.turn_rate
            here = [(a, b) for a, b in steps if arrive - 1e-6 <= a and b <= depart + 1e-6]
            least = halt + turn if angle > fleet.max_bend else halt * bool(here)
            least += sum(end - start for start, end in here)
            if depart - arrive < least - 1e-6 or any(a < arrive + halt - 1e-6 for a, _ in here):
                found.append((name, at, arrive))
    return found


def shuttles_met(problem, plan):
    """Where a pair has given way in a chamber C..., while a shuttle stood there."""
    stays, since = [], {name: (at, -math.inf) for name, at in problem.fleet.shuttles.items()}
    for id, timing in sorted(plan.tasks.items(), key=lambda item: item[1].attach):
        stays.append((*since[timing.shuttle], timing.attach))
        since[timing.shuttle] = problem.tasks_by_id[id].destination, timing.detached
    stays += [(*stay, math.inf) for stay in since.values()]
    return [
        visit
        for id, timing in plan.tasks.items()
        for visit in plan.tracks[timing.carrier]
        if timing.retrieve < visit.arrive < timing.detach
        and visit.station[:1] == "C"
        and visit.station in problem.room
        and visit.station not in problem.tasks_by_id[id].stations.values()
        and any(at == visit.station and start < visit.arrive < end for at, start, end in stays)
    ]
