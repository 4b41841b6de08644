"""The storm on a floor whose chambers hold one or two shuttles, for carriers that halt and turn."""

from dataclasses import replace
from functools import partial

from ahasp_planner.execution.events import Cancel, SetAvailable, Update
from ahasp_planner.model import Task
from support.floor_chaos import FloorChaos
from support.motion import with_room


class RoomChaos(FloorChaos):
    """The world refuses a DETACH into a full station. People leave shuttles in the workshop."""

    def __init__(self, seed, traffic=True):
        super().__init__(seed, traffic)
        rng, tasks = self.rng, self.problem.tasks
        self.order(rng.uniform(0, self.storm), Cancel(rng.choice(tasks).id))
        shuttle = partial(SetAvailable, rng.choice(list(self.plant.fleet.shuttles)))
        self.for_a_while(rng.uniform(0, self.storm), shuttle(False), shuttle(True))
        task, station = rng.choice(tasks).id, rng.choice(self.chambers)
        self.asked_for[task, "destination"].append(station)
        self.order(rng.uniform(0, self.storm), Update(task, {"destination": station}))

    def draw_problem(self, seed):
        rng, problem = self.rng, super().draw_problem(seed)
        self.workshop, *others = rng.sample(self.chambers, len(self.chambers))
        wanted = others[:3] or [self.workshop]
        shuttles = dict(zip(problem.fleet.shuttles, others or wanted, strict=False))
        motion = {"acceleration": 8.0, "turn_rate": 3.0, "reverses": rng.random() < 0.5}
        fleet = replace(problem.fleet, shuttles=shuttles, **(motion if seed % 2 else {}))
        tasks = [replace(task, destination=rng.choice(wanted)) for task in problem.tasks]
        tasks.append(Task("last", rng.choice(self.chambers), rng.choice(wanted)))
        problem = with_room(replace(problem, fleet=fleet, tasks=tuple(tasks)), seed)
        return replace(
            problem, room={at: n for at, n in problem.room.items() if at != self.workshop}
        )

    def put_aside(self, agv, action):
        if agv.name in self.plant.fleet.shuttles:
            self.world.place(agv.name, self.workshop)
        else:
            super().put_aside(agv, action)

    def tell(self, event):
        reply = super().tell(event)
        waits = map(self.coordinator.view.wait_of, self.coordinator.view.open if reply else ())
        self.seen["room"] += any(wait and "room" in wait.words for wait in waits)
        return reply
