"""The storm on a floor with doors and stations that are slow, silent, forgetful and fickle."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ahasp_planner.execution.effects import CommandSequence, CommandType, EquipmentRequest
from ahasp_planner.execution.events import EquipmentState, Evacuate, Pause, SetByHand
from ahasp_planner.model import Equipment, InputError
from ahasp_planner.model.equipment import STEPS
from ahasp_planner.traffic.laying import checked
from ahasp_planner.traffic.parking import usable_stations
from support.floor_chaos import FloorChaos
from support.room_chaos import RoomChaos

MOODS = "slow", "silent", "faulty", "restarts", "repeats", "takes back"


def with_equipment(problem, rng):
    """Also returns the stations that lie within a door."""
    neighbours, found, within = defaultdict(set), [], set()
    for lane in problem.site.lanes:
        neighbours[lane.start].add(lane.end)
        neighbours[lane.end].add(lane.start)
    used = sorted({at for task in problem.tasks for at in task.stations.values()})
    used += problem.fleet.shuttles.values()
    free = sorted({tuple(sorted((lane.start, lane.end))) for lane in problem.site.lanes})
    idle = neighbours.keys() - {*used, *problem.fleet.carriers.values()}
    for number in range(rng.randint(1, 3) if problem.traffic else 0):
        inner = [name for name in sorted(idle) if len(neighbours[name]) > 1]
        if number == 0 and inner and rng.random() < 0.4:
            within.add(name := rng.choice(inner))
            lanes = [lane for lane in free if name in lane]
        else:
            lanes = rng.sample(free, min(1, len(free)))
        free = [lane for lane in free if lane not in lanes]
        found += [Equipment(f"door_{number}", tuple(lanes))] if lanes else []
    for at in sorted(set(rng.sample(used, 2))):
        steps = tuple(rng.sample(STEPS, rng.randint(1, 4)))
        found.append(Equipment(f"station_{at}", at=at, steps=steps))
    timed = (replace(it, time=rng.choice([0, 1, 4]), timeout=rng.choice([12, 60])) for it in found)
    return replace(problem, equipment=tuple(timed)), within


class EquipmentChaos(FloorChaos):
    """Batteries and the audit each take as long as all else, so fewer of these storms have them."""

    with_batteries = 0.15

    def __init__(self, seed, traffic=True):
        self.released, self.audited = set(), seed % 7 < 2
        super().__init__(seed, traffic)
        rng, names = self.rng, list(self.equipment)
        for _ in range(rng.randint(1, 8)):
            mood = partial(self.upset, self.equipment[rng.choice(names)], rng.choice(MOODS))
            self.after(rng.uniform(0, self.storm), mood)
        if rng.random() < 0.1:
            self.permits.by_hand.add(name := rng.choice(names))
            orders = SetByHand(name, True), SetByHand(name, False)
            self.for_a_while(rng.uniform(0, self.storm), *orders)
        if rng.random() < 0.3 and not self.removing:
            self.for_a_while(rng.uniform(0, self.storm), Evacuate(), Pause(False))

    def draw_problem(self, seed):
        bare = super().draw_problem(seed)
        while True:
            problem, self.within = with_equipment(bare, self.rng)
            with suppress(InputError):  # a door may reach a parking place, and so cut off others
                if problem.traffic:
                    self.chambers = sorted(usable_stations(checked(problem)))
                if not problem.traffic or self.keeps_chambers():
                    return problem

    def keeps_chambers(self):
        return True

    def upset(self, item, mood):
        self.seen[mood] += 1
        for_long, usual = self.rng.uniform(0, self.longest), self.plant.guards.named[item.name].time
        if mood == "restarts":
            item.request = EquipmentRequest(item.name)
        if mood in ("restarts", "takes back"):
            item.start_over()
        elif mood == "repeats":
            for old in sorted(item.granted)[-3:]:
                state = EquipmentState(item.name, old)
                self.after(self.rng.uniform(0, for_long), partial(self.transmit, state))
        else:
            key, bad, good = {
                "slow": ("time", self.rng.uniform(5, 30), usual),
                "silent": ("connected", False, True),
                "faulty": ("fault", "jammed", ""),
            }[mood]
            setattr(item, key, bad)
            self.after(for_long, partial(setattr, item, key, good))

    def start(self, journal, epoch=0):
        """Judge each release by the messages that this very planner has had and sent."""
        super().start(journal, epoch)
        handle, heard, asked = self.coordinator.handle, {}, {}

        def judged(event, now):
            if isinstance(event, EquipmentState):
                heard[event.name] = event
            effects = handle(event, now)
            asked.update((it.name, it.id) for it in effects if isinstance(it, EquipmentRequest))
            for sequence in (it for it in effects if isinstance(it, CommandSequence)):
                for command in (it for it in sequence.commands if it.id not in self.released):
                    self.released.add(command.id)
                    for name in set(self.permits.needed(command)) - self.permits.by_hand:
                        self.seen["permits"] += 1
                        assert heard.get(name) == (name, asked[name], ""), f"no permit: {command}"
            return effects

        self.coordinator.handle = judged

    def completed(self, agv, command):
        assert not self.permits.missing(command), f"the request was dropped early: {command}"
        if command.type is CommandType.MOVE:
            trip = self.world.bodies[agv].trip
            lane = trip and trip.segments[0].lane
            in_lane = lane and (lane.start, lane.end) in self.plant.guards.doors
            assert not (in_lane or command.station in self.within), "stops in a door"
        super().completed(agv, command)

    def play(self):
        seen = super().play()
        quiet = self.now + 200
        self.after(200, lambda: None)
        while any(it.request.id for it in self.equipment.values()) and self.now < quiet:
            self.run(until=lambda: not any(it.request.id for it in self.equipment.values()))
        assert self.now < quiet or seen["flat"], "a request stands for ever"
        return seen


class FullChaos(EquipmentChaos, RoomChaos):
    """With chambers that fill up, and carriers that halt and turn, as well."""

    def keeps_chambers(self):
        return self.workshop in self.chambers


def storm(seed):
    """Two in three have limited room too. Every fifth has no traffic, and so no doors."""
    return (FullChaos if seed % 3 else EquipmentChaos)(seed, traffic=seed % 5 != 4)
