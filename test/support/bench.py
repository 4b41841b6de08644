"""The coordinator on a small plant, with virtual AGVs that a test can meddle with."""

from dataclasses import replace

from ahasp_planner.execution.effects import (
    CommandSequence,
    Marking,
    Record,
    Reply,
    Schedule,
    Search,
    TaskState,
    TaskStatus,
)
from ahasp_planner.execution.events import Request
from ahasp_planner.model import Fleet, Lane, LaneSite, Problem, Station
from ahasp_planner.search import solve
from ahasp_planner.simulation.simulator import SETTINGS, Simulator

STATIONS = [Station(name, 12 * x) for x, name in enumerate(["A", "B", "C", "D", "island"])]
SITE = LaneSite(STATIONS, [Lane(*ends) for ends in ("AB", "BA", "BC", "CB", "CD", "DC")])


def plant(pairs=1):
    carriers = {f"c{n}": "A" for n in range(1, pairs + 1)}
    shuttles = {f"s{n}": "B" for n in range(1, pairs + 1)}
    return Problem(SITE, Fleet(carriers, shuttles, unload_time=20))


class Bench(Simulator):
    def __init__(self, pairs=1, problem=None, **settings):
        settings = replace(SETTINGS, **settings)
        super().__init__(problem or plant(pairs), self.search, settings=settings, record=True)
        self.journal, self.states, self.commands, self.effects = {}, {}, {}, []
        self.sequences = {}  # each AGV's latest

    def search(self, request):
        problem = replace(request.problem, traffic=None)  # any routes will do
        return solve(problem, iterations=50, start=request.start).routes

    @property
    def state(self):
        return self.coordinator.view

    def restart(self, epoch=0):
        self.start(self.journal, epoch)

    def apply(self, effect):
        self.effects.append(effect)
        match effect:
            case Record():
                merged = self.journal | effect.entries
                self.journal = {key: body for key, body in merged.items() if body is not None}
            case TaskState():
                self.states[effect.id] = effect
            case CommandSequence():
                self.sequences[effect.agv] = effect
                self.commands.update({c.id: (effect.agv, c) for c in effect.commands})
            case Marking():
                self.marking = effect
            case Schedule():
                self.schedule = effect
        super().apply(effect)

    def order(self, order):
        self.tell(order)
        assert isinstance(self.effects[-1], Reply)
        return self.effects[-1]

    def submit(self, *ids, **fields):
        fields = {"source": "C", "destination": "D", "due": 0.0} | fields
        return [self.order(Request(id, **fields)) for id in ids][-1]

    def until(self, condition):
        deadline = self.now + 6000
        self.run(until=lambda: condition() or self.now > deadline)
        assert condition(), self.states

    def wait(self, seconds):
        end = self.now + seconds
        self.after(seconds, lambda: None)
        self.until(lambda: self.now >= end)

    def status(self, task_id):
        return self.states[task_id].status.name

    def reason(self, task_id):
        code, message = self.states[task_id].reason
        return f"{code.name}: {message}"

    def summary(self, agv):
        """What an operator sees of the AGV."""
        return next(summary for summary in self.state.overview().agvs if summary.name == agv)

    def activity(self, agv):
        return self.summary(agv).activity

    def warnings(self):
        return list(self.state.overview().warnings)

    def until_status(self, task_id, status):
        self.until(lambda: self.status(task_id) == status)

    def until_running(self, agv, step):
        body = self.world.bodies[agv]
        self.until(lambda: body.action and body.action.type.name == step)

    def finish(self):
        self.until(lambda: all(state.status.is_final for state in self.states.values()))
        assert not self.impossible and not self.world.touches
        return {id for id, state in self.states.items() if state.status is TaskStatus.DONE}

    def released(self, step):
        """The AGVs that got a command of this type, once for each id."""
        return [agv for agv, command in self.commands.values() if command.type.name == step]

    def searches(self):
        return [effect for effect in self.effects if isinstance(effect, Search)]


def distort(bench, agv, when=bool, **change):
    """Change the AGV's reports for which `when` holds, until the returned function is called."""
    transmit = bench.transmit
    bench.transmit = lambda r: transmit(r._replace(**change) if r.agv == agv and when(r) else r)
    return lambda: setattr(bench, "transmit", transmit)


def fail(bench, agv, step):
    """Break the AGV down in this step, and mend it once the task is BLOCKED."""
    bench.until_running(agv, step)
    bench.agvs[agv].break_down()
    bench.wait(100)
    bench.agvs[agv].broken = False
    bench.wait(10)
