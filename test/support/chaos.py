"""A seeded storm around the real coordinator, judged by a world that shares none of its state.

Messages are late, lost, repeated and reordered. AGVs break down, fall silent and reboot. Operators
cancel, abort and pause. The planner crashes between any two effects, and keeps only its journal.
"""

import random
from collections import Counter
from dataclasses import replace
from functools import partial

from ahasp_planner.execution.effects import (
    Code,
    CommandSequence,
    CommandType,
    Fire,
    Lay,
    Marking,
    Record,
    Reply,
    Search,
    TaskState,
    TaskStatus,
)
from ahasp_planner.execution.events import (
    Cancel,
    Instant,
    Laid,
    Pause,
    Request,
    Resolution,
    Resolve,
    SearchDone,
    SetAvailable,
)
from ahasp_planner.execution.schedule.firing import fire
from ahasp_planner.search import solve
from ahasp_planner.simulation.faults import Faults
from ahasp_planner.simulation.scenario import request_for
from ahasp_planner.simulation.simulator import Simulator
from ahasp_planner.traffic.relaying import relay
from support.audit import Audit
from support.problems import random_problem, random_routes

DEADLINE = 6000.0
MAX_DELAY = 3.0  # of a message
LOSSY = 2  # messages are lost for this many times as long as other things go wrong


class Crash(Exception):
    pass


class Chaos(Simulator):
    edited = False  # the planner runs with a plant file that will be put back
    audited = True
    storm = 300.0  # seconds in which things go wrong
    longest = 60.0  # that one fault lasts

    def __init__(self, seed):
        rng = self.rng = random.Random(seed)
        problem = self.draw_problem(seed)
        fleet = replace(problem.fleet, speed=4.0, attach_time=3, detach_time=3, load_time=6)
        self.problem = replace(problem, fleet=fleet)
        plant = replace(self.problem, tasks=())
        super().__init__(plant, None, noise=rng.choice([0, 0.3, 1]), seed=seed)
        self.loss, self.repeat = rng.choice([0, 0.1, 0.3]), rng.choice([0, 0.2])
        self.delay, self.fragility = rng.choice([0, 0.5, MAX_DELAY]), rng.choice([0, 0.01, 0.05])
        self.journal, self.up, self.audit = {}, True, Audit()
        self.accepted, self.ordered, self.outcomes = set(), {}, {}
        self.commands, self.done, self.cargo = {}, Counter(), {}
        self.seen = Counter()  # what this storm held, to show that storms are not all calm
        self.faults = Faults(self, rng)
        self.faults.schedule(
            rng.randint(0, 6), self.storm, rng.choice([(0.1, 4), (4, self.longest)])
        )
        self.orders_left = 0
        for task in self.problem.tasks:
            for _ in range(rng.randint(1, 2)):
                self.order(rng.choice([0, rng.uniform(0, self.storm)]), request_for(task))
            if rng.random() < 0.15:
                self.order(rng.uniform(0, self.storm), Cancel(task.id))
        for _ in range(rng.randint(0, 2)):
            agv, start = rng.choice(list(self.agvs)), rng.uniform(0, self.storm)
            off, on = rng.choice([map(Pause, (1, 0)), map(partial(SetAvailable, agv), (0, 1))])
            self.for_a_while(start, off, on)
        if rng.random() < 0.3:
            self.orders_left += 1
            self.after(rng.uniform(0, self.storm), self.abort_a_task)

    def draw_problem(self, seed):
        rng = self.rng
        return random_problem(seed, rng.randint(2, 7), rng.randint(1, 3), rng.randint(1, 3))

    def play(self):
        while not self.finished() and self.now < DEADLINE:
            self.run(until=lambda: self.finished() or self.now >= DEADLINE)
        assert self.finished(), f"unfinished: {self.accepted - self.outcomes.keys()}"
        for task_id, outcome in self.outcomes.items():
            counts = [self.done[task_id, step] for step in (CommandType.LOAD, CommandType.UNLOAD)]
            if outcome is not TaskStatus.ABORTED:
                assert counts == [outcome is TaskStatus.DONE] * 2, (task_id, outcome, counts)
        view = self.coordinator.view
        assert not view.open and not any(view.routes.values())
        return self.seen

    def finished(self):
        return self.up and not self.orders_left and self.accepted == self.outcomes.keys()

    def order(self, delay, order, then=None):
        """Like a careful client: send the order until it is answered."""

        def attempt():
            reply = self.tell(order)
            if reply is None or (reply.code and self.edited):
                self.after(1.0, attempt)
                return
            self.orders_left -= 1
            if isinstance(order, Request):
                assert reply.code is Code.OK, reply
                self.accepted.add(order.id)
            if then:
                then()

        self.orders_left += 1
        self.after(delay, attempt)

    def for_a_while(self, start, order, undo):
        self.order(
            start, order, then=partial(self.order, self.rng.uniform(0, self.longest * 2 / 3), undo)
        )

    def abort_a_task(self):
        """Switch a pair off, pull it apart, abort its task, and switch it on again."""
        self.orders_left -= 1
        pairs = [agv for agv in self.agvs.values() if agv.body.attached_to and agv.body.action]
        if not pairs:
            return
        action, names = pairs[0].body.action, (pairs[0].name, pairs[0].body.attached_to)
        crew = [self.agvs[name] for name in names]
        if self.faults.afflicted & set(names):
            return
        self.faults.afflicted.update(names)
        for agv in crew:
            agv.power_off()
            agv.body.attached_to, agv.body.loaded = "", False
            self.put_aside(agv, action)

        def switch_on():
            for agv in crew:
                self.after(0, partial(self.faults.mend, agv))

        self.order(10.0, Resolve(action.task_id, Resolution.ABORT), then=switch_on)

    def put_aside(self, agv, action):
        self.world.place(agv.name, action.station)

    def send(self, delivery):
        if self.rng.random() >= self.loss or self.now > LOSSY * self.storm:
            for _ in range(1 + (self.rng.random() < self.repeat)):
                self.after(self.rng.uniform(0, self.delay), delivery)

    def tell(self, event):
        if not self.up:
            return None
        effects = self.coordinator.handle(event, Instant(self.now, self.steady))
        try:
            for effect in effects:
                self.maybe_crash()
                self.apply(effect)
        except Crash:
            self.seen["crashes"] += 1
            self.up, self.coordinator.halted = False, (Code.JOURNAL_FAILED, "crashed")
            self.after(self.rng.choice([0, 1, self.longest / 3]), self.restart)
            return None
        assert not self.impossible, self.impossible
        assert not self.world.touches, self.world.touches
        if self.journal and self.audited:
            self.audit.check(self, event)
        return effects[-1] if effects and isinstance(effects[-1], Reply) else None

    def maybe_crash(self):
        if self.now < self.storm and self.rng.random() < self.fragility:
            raise Crash

    def restart(self):
        # The epoch stays 0, so only the journal keeps ids from repeating.
        self.start(self.journal)
        self.up = True
        assert all(map(self.coordinator.view.find, self.accepted)), "a task was lost"

    def apply(self, effect):
        match effect:
            case Record():
                merged = self.journal | effect.entries
                self.journal = {key: body for key, body in merged.items() if body is not None}
            case Search():
                self.after(
                    self.rng.choice([0, 2, self.longest / 4]),
                    partial(self.answer, self.coordinator, effect),
                )
                return
            case Fire() | Lay():
                delay = self.rng.choice([0, 0, 0.3, 3])
                self.after(delay, partial(self.work, self.coordinator, effect))
                return
            case CommandSequence():
                for command in effect.commands:
                    self.judge_id(effect, command)
            case TaskState():
                self.seen[effect.reason.code.name] += 1
                self.seen[effect.status.name] += 1
                assert self.outcomes.get(effect.id, effect.status) is effect.status, "reopened"
                is_sent_again = self.edited and effect.status is TaskStatus.REJECTED
                if effect.status.is_final and not is_sent_again:
                    self.outcomes[effect.id] = effect.status
            case Marking():
                assert [token.agv for token in effect.tokens] == list(self.plant.starts)
        super().apply(effect)

    def answer(self, asker, search):
        """Any deadlock-free plan must be safe, and poor ones get replaced more often."""
        if asker is self.coordinator:
            if self.rng.random() < 0.5:
                routes = random_routes(search.problem, self.rng.random())
            else:
                on_floor = self.rng.random() < 0.01  # which takes far longer
                problem = search.problem if on_floor else replace(search.problem, traffic=None)
                routes = solve(problem, iterations=20, start=search.start).routes
            self.tell(SearchDone(routes))

    def work(self, asker, effect):
        if asker is self.coordinator:
            self.tell(fire(effect) if isinstance(effect, Fire) else Laid(relay(effect.situation)))

    def judge_id(self, sequence, command):
        addressed = sequence.agv, sequence.boot_id, command
        assert self.commands.setdefault(command.id, addressed) == addressed, "an id was reused"
        assert command.id >= self.ordered.get(sequence.agv, 0), "ids went down"
        self.ordered[sequence.agv] = sequence.commands[0].id

    def completed(self, agv, command):
        task = self.problem.tasks_by_id.get(command.task_id)
        if command.type is CommandType.LOAD:
            assert command.station in self.stations(task, "source")
            assert command.planned_start >= task.release - 1e-6
            self.cargo[agv] = task.id
        elif command.type is CommandType.UNLOAD:
            assert self.cargo.pop(agv) == task.id
            assert command.station in self.stations(task, "destination")
        else:
            return
        self.done[task.id, command.type] += 1
        assert self.done[task.id, command.type] == 1, "done twice"

    def stations(self, task, key):
        return [getattr(task, key)]
