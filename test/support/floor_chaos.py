"""The storm on a floor with traffic, where operators also close lanes, and change their minds."""

from collections import defaultdict
from dataclasses import replace
from functools import partial

from ahasp_planner.execution.effects import CommandType, Reply
from ahasp_planner.execution.events import Pause, Remove, Send, SetAvailable, SetClosed, Update
from ahasp_planner.traffic.parking import usable_stations
from support.audit import parts_of
from support.chaos import DEADLINE, Chaos
from support.floors import random_floor


class FloorChaos(Chaos):
    storm, longest = 45.0, 18.0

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
        for battery in self.world.batteries.values():
            battery.set(0.0, rng.choice([0.3, 0.5, 1.0]))
        if self.plant.charging and len(self.plant.charging.chargers) > 1 and rng.random() < 0.3:
            self.world.dead_chargers.add(self.plant.charging.chargers[0])
        if self.removing:
            self.orders_left += 1
            self.after(rng.uniform(0, self.storm / 3), self.push_one_away)

    def draw_problem(self, seed):
        problem = random_floor(seed, charging=self.rng.random() < 0.3)
        self.chambers = sorted(usable_stations(problem))
        self.removing = self.traffic and self.rng.random() < 0.2
        return problem if self.traffic else replace(problem, traffic=None)

    def for_a_while(self, start, order, undo):
        if not (self.removing and isinstance(order, Pause)):  # that procedure has its own pause
            super().for_a_while(start, order, undo)

    def play(self):
        seen = super().play()
        while self.traffic and not self.all_parked() and self.now < DEADLINE:
            self.run(until=lambda: self.all_parked() or self.now >= DEADLINE)
        assert not self.traffic or self.all_parked(), "a carrier is left in the lanes"
        assert all(battery.lowest > 0 for battery in self.world.batteries.values()), "one ran flat"
        return seen

    def all_parked(self):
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
