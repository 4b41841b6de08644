"""The storm on a floor with traffic, where operators also close lanes, and change their minds."""

from collections import defaultdict
from dataclasses import replace
from functools import partial

from ahasp_planner.execution.effects import CommandType, Reply
from ahasp_planner.execution.events import (
    Charge,
    Pause,
    Remove,
    Send,
    SetAvailable,
    SetClosed,
    Tick,
    Update,
)
from ahasp_planner.model import InputError, LaneSite
from ahasp_planner.traffic.parking import usable_stations
from support.audit import Audit, parts_of
from support.batteries import RealBattery, distort_gauges, gauges
from support.chaos import DEADLINE, Chaos
from support.floors import random_floor
from support.plant_edits import random_edit


def with_a_far_charger(problem):
    """The lane to it is so slow that it takes half a minute."""
    site, charger = problem.site, problem.charging.chargers[-1]
    lanes = [
        replace(lane, speed=site.distance(lane.start, lane.end) / 30)
        if charger in (lane.start, lane.end)
        else lane
        for lane in site.lanes
    ]
    return replace(problem, site=LaneSite(site.stations.values(), lanes))


class FloorChaos(Chaos):
    storm, longest, bad_contacts = 45.0, 18.0, None
    with_batteries = 0.4

    def __init__(self, seed, traffic=True):
        self.traffic, self.asked_for, self.removing = traffic, defaultdict(list), False
        super().__init__(seed)
        rng, site, carriers = self.rng, self.plant.site, list(self.plant.fleet.carriers)
        for _ in range(rng.choice([0, 0, 1, 3])):
            lane = rng.choice(site.lanes)
            close = partial(SetClosed, lane.start, rng.choice([lane.end, ""]))
            self.for_a_while(rng.uniform(0, self.storm), close(True), close(False))
        if rng.random() < 0.3:
            send, station = partial(Send, rng.choice(carriers)), rng.choice(list(site.stations))
            self.for_a_while(rng.uniform(0, self.storm), send(station), send(""))
        for task in self.problem.tasks:
            if rng.random() < 0.2:
                key = rng.choice(["source", "destination", "destination"])
                self.asked_for[task.id, key].append(rng.choice(self.chambers))
                changes = {key: self.asked_for[task.id, key][-1], "due_in": rng.uniform(0, 99)}
                self.order(rng.uniform(0, self.storm), Update(task.id, changes))
        if self.plant.charging:
            self.draw_batteries(self.plant.charging)
        if self.traffic and not self.removing and rng.random() < 0.3:
            self.orders_left += 1
            self.after(rng.uniform(0, self.storm), self.edit_the_plant)
        if self.removing:
            self.orders_left += 1
            self.after(rng.uniform(0, self.storm / 3), self.push_one_away)

    def draw_problem(self, seed):
        problem = random_floor(seed, charging=self.rng.random() < self.with_batteries)
        if problem.charging and self.rng.random() < 0.3:
            problem = with_a_far_charger(problem)
        self.chambers = sorted(usable_stations(problem))
        self.removing = self.traffic and self.rng.random() < 0.2
        return problem if self.traffic else replace(problem, traffic=None)

    def draw_batteries(self, charging):
        """A gauge that has failed cannot show a charge that fails, so no storm has both."""
        rng, world, names = self.rng, self.world, list(self.world.batteries)
        for name in names:
            if rng.random() < 0.6:
                world.batteries[name] = RealBattery(charging, limit=rng.choice([0.8, 1.0]))
            world.batteries[name].set(0.0, rng.choice([0.3, 0.5, 0.8]))
            world.batteries[name].rest(0.0)
        kinds = gauges(self, rng)
        spares = {"bad contacts": names[1:], "dead charger": charging.chargers[1:]}
        fault = rng.choice(["", "", *(fault * bool(spare) for fault, spare in spares.items())])
        if fault == "bad contacts":
            self.bad_contacts = rng.choice(names)
            world.batteries[self.bad_contacts].charge = world.batteries[self.bad_contacts].rest
        elif fault:
            world.dead_chargers.add(charging.chargers[0])
        drawn = {name: rng.choice(list(kinds)[: -4 if fault else None]) for name in names}
        if set(drawn.values()) == {"stuck"}:  # at a low level, that looks just like a dead charger
            drawn[names[0]] = "true"
        distort_gauges(self, lambda name, level: kinds[drawn[name]](name, level))
        self.seen.update([fault, *drawn.values()])
        if rng.random() < 0.2:
            self.order(rng.uniform(0, self.storm), Charge(rng.choice(names)))

    def edit_the_plant(self):
        """As `ahasp reload` does it. The old file is put back after a while."""
        original, heard = (
            self.plant,
            all(agv.heard for agv in self.coordinator.view.overview().agvs),
        )
        try:
            self.edited = heard and self.reload(random_edit(original, self.rng))
        except InputError:
            self.edited = False
        self.seen["edits taken" if self.edited else "edits refused"] += 1

        def put_back():
            if not self.edited or self.reload(original):
                self.edited, self.orders_left = False, self.orders_left - 1
            else:
                self.after(3.0, put_back)

        self.after(self.rng.uniform(0, self.longest), put_back)

    def reload(self, plant):
        if not self.up:
            return False
        before, self.plant = self.plant, plant
        try:
            self.restart()
        except InputError:
            self.plant = before
            return False
        self.audit, fragility, self.fragility = Audit(), self.fragility, 0
        self.tell(Tick())
        self.fragility = fragility
        return True

    def for_a_while(self, start, order, undo):
        if not (self.removing and isinstance(order, Pause)):  # that procedure has its own pause
            super().for_a_while(start, order, undo)

    def play(self):
        seen = super().play()
        while self.traffic and not self.lanes_are_clear() and self.now < DEADLINE:
            self.run(until=lambda: self.lanes_are_clear() or self.now >= DEADLINE)
        assert not self.traffic or self.lanes_are_clear(), "a carrier is left in the lanes"
        for name, battery in self.world.batteries.items():
            lowest = min(battery.lowest, battery.level(self.now))
            assert lowest > 0 or name == self.bad_contacts, f"{name} ran flat"
        # Beside what each fault and restart may bring, a stint should last a carrier for a while.
        charges = sum(command.type is CommandType.CHARGE for *_, command in self.commands.values())
        assert charges <= len(self.world.batteries) * (4 + self.now / 100), f"{charges} charges"
        return seen

    def lanes_are_clear(self):
        """Or bad contacts have let a carrier run flat, which may shut others in."""
        if self.bad_contacts and self.world.batteries[self.bad_contacts].level(self.now) < 1e-6:
            self.seen["flat"] = 1
            return True
        bodies = (self.world.bodies[name] for name in self.plant.fleet.carriers)
        return all(body.station in self.plant.traffic.parking for body in bodies)

    def stations(self, task, key):
        return [getattr(task, key), *self.asked_for[task.id, key]]

    def put_aside(self, agv, action):
        if agv.name in self.plant.fleet.shuttles:
            self.world.place(agv.name, self.rng.choice(self.chambers))
        elif not self.traffic:
            super().put_aside(agv, action)

    def completed(self, agv, command):
        self.seen["charges"] += command.type is CommandType.CHARGE
        super().completed(agv, command)

    def insist(self, order, then):
        """Repeat the order until it is obeyed."""
        reply = self.tell(order)
        if isinstance(reply, Reply) and not reply.code:
            then()
        else:
            self.after(2.0, partial(self.insist, order, then))

    def push_one_away(self):
        """An empty carrier dies in its lane. People take it off, and later put it back."""
        for agv in (self.agvs[name] for name in self.plant.fleet.carriers):
            action, attached = agv.body.action, agv.name in parts_of(self.coordinator).book.holding
            driving = action and action.type is CommandType.MOVE
            if driving and not attached and agv.name not in self.faults.afflicted:
                self.faults.afflicted.add(agv.name)
                agv.power_off()
                self.world.take_off(agv.name)
                pause = partial(self.order, 30.0, Pause(True), partial(self.put_back, agv))
                self.after(15.0, partial(self.insist, Remove(agv.name), pause))
                return
        self.orders_left -= 1

    def put_back(self, agv):
        net = parts_of(self.coordinator).floor.ways.net
        places = self.plant.traffic.parking
        free = [name for name in places if not net.holder_near(agv.name, net.floor.point[name])]
        if not (self.up and free):
            resume = partial(self.order, 20.0, Pause(True), partial(self.put_back, agv))
            self.order(0.0, Pause(False), resume)
            return
        self.world.put(agv.name, self.rng.choice(free), self.now)
        self.faults.mend(agv)
        self.seen["removals"] += 1

        def resume():
            self.orders_left -= 1
            self.order(0.0, Pause(False))

        self.insist(SetAvailable(agv.name, True), resume)
