"""Faults that end after a while, and the operator who then gets things going again."""

import random
from functools import partial

from ahasp_planner.execution.effects import Code, Effect, TaskState
from ahasp_planner.execution.events import Resolution, Resolve
from ahasp_planner.simulation.agv import VirtualAgv
from ahasp_planner.simulation.simulator import Simulator

OPERATOR_DELAY = 10.0  # seconds between an operator's looks at a failed task


class Faults:
    def __init__(self, simulator: Simulator, rng: random.Random) -> None:
        self._simulator, self._rng = simulator, rng
        self.afflicted: set[str] = set()
        self._failed: dict[str, TaskState] = {}
        simulator.listeners.append(self._watch)

    def schedule(self, count: int, horizon: float, durations: tuple[float, float]) -> None:
        """Strike `count` times before `horizon`, each time for a duration in the range."""
        rng = self._rng
        for _ in range(count):
            agv = rng.choice(list(self._simulator.agvs.values()))
            kind = rng.choice(["breakdown", "silence", "reboot"])
            fault = partial(self.strike, agv, kind, rng.uniform(*durations))
            self._simulator.after(rng.uniform(0, horizon), fault)

    def strike(self, agv: VirtualAgv, kind: str, duration: float) -> None:
        if agv.name in self.afflicted:  # one thing at a time
            self._simulator.after(duration, partial(self.strike, agv, kind, duration))
            return
        self.afflicted.add(agv.name)
        if kind == "breakdown":
            agv.break_down()
        elif kind == "silence":
            agv.connected = False
        else:
            agv.power_off()
        self._simulator.after(duration, partial(self.mend, agv))

    def mend(self, agv: VirtualAgv) -> None:
        self.afflicted.remove(agv.name)
        world = self._simulator.world
        # With traffic it stays in its lane, and goes on from there.
        if agv.broken and agv.body.trip and not agv.body.attached_to and not world.plant.traffic:
            world.place(agv.name, agv.body.trip.origin)  # towed back
        if not agv.powered:
            agv.power_on(self._rng.getrandbits(64))
        agv.broken, agv.connected = False, True
        agv.report()

    def _watch(self, effect: Effect) -> None:
        if not isinstance(effect, TaskState):
            return
        if effect.reason.code is Code.STEP_FAILED:
            if effect.id not in self._failed:
                self._simulator.after(OPERATOR_DELAY, partial(self._look_at, effect.id))
            self._failed[effect.id] = effect
        else:
            self._failed.pop(effect.id, None)

    def _look_at(self, task_id: str) -> None:
        simulator, task = self._simulator, self._failed.get(task_id)
        if task and not simulator.impossible:  # no retry makes the impossible work
            simulator.after(OPERATOR_DELAY, partial(self._look_at, task_id))
            if not any(simulator.agvs[name].broken for name in (task.carrier, task.shuttle)):
                simulator.tell(Resolve(task_id, Resolution.RETRY))
