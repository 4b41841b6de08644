"""The discrete-event driver: the real coordinator, on virtual AGVs and a virtual clock."""

import heapq
import itertools
import math
import random
from collections.abc import Callable, Mapping
from functools import partial

from ahasp_planner.execution.coordinator import Coordinator
from ahasp_planner.execution.effects import (
    Command,
    CommandSequence,
    CommandType,
    Effect,
    EquipmentRequest,
    Fire,
    Key,
    Lay,
    Search,
)
from ahasp_planner.execution.events import Event, Instant, Laid, Reading, SearchDone, Tick
from ahasp_planner.execution.schedule.firing import fire
from ahasp_planner.execution.settings import Settings
from ahasp_planner.model import Problem, Routes
from ahasp_planner.simulation.agv import VirtualAgv
from ahasp_planner.simulation.equipment import Permits, VirtualEquipment
from ahasp_planner.simulation.world import World
from ahasp_planner.traffic.relaying import relay

BEAT = 0.4  # the time between heartbeats, as a share of `agv_timeout`
LULL = 1000.0  # a longer time in which nothing happens is passed in ever larger leaps
IDLE_BEATS = 10  # with nothing left to happen for this long, the run is over

# A burst takes no time here, and nobody needs protecting from one.
SETTINGS = Settings(settle_time=0.0, request_burst=10**9, max_open_tasks=10**9)


class Simulator:
    """Messages and searches take no time. Each duration varies by about the share `noise`.

    The AGVs take longer than the plant says by the share `slower`. With `record`, the world keeps
    all that happens.
    """

    def __init__(
        self,
        plant: Problem,
        search: Callable[[Search], Routes],
        noise: float = 0.0,
        seed: int = 0,
        settings: Settings = SETTINGS,
        slower: float = 0.0,
        record: bool = False,
    ) -> None:
        self.now = self.steady = 0.0
        self.plant, self.settings, self.world = plant, settings, World(plant, record)
        self.agvs = {name: VirtualAgv(name, self) for name in plant.starts}
        self.equipment = {item.name: VirtualEquipment(item, self) for item in plant.equipment}
        self.permits = Permits(plant, self.equipment)
        self.world.unpermitted = self.permits.missing
        self.impossible: list[str] = []  # the commands that the world refused
        self.unloaded: dict[str, float] = {}  # when each task really ended
        self.listeners: list[Callable[[Effect], None]] = []
        self.before_time_passes: Callable[[], None] | None = None
        self._search, self._noise, self._seed, self._slower = search, noise, seed, slower
        self._queue: list[tuple[float, int, Callable[[], None]]] = []
        self._order = itertools.count()
        self._next_beat, self._idle_beats, self._period = 0.0, 0, BEAT * settings.agv_timeout
        self._lull = 0  # beats
        self.start({})

    def start(self, journal: Mapping[Key, str], epoch: int = 0) -> None:
        """Start a new coordinator, which knows only this journal."""
        now = Instant(self.now, self.steady)
        self.coordinator = Coordinator(self.plant, self.settings, journal, epoch, now)

    def run(self, until: Callable[[], bool]) -> None:
        """Run until the condition holds, or nothing more will happen."""
        self._idle_beats = 0
        while not until() and self._idle_beats < IDLE_BEATS:
            queued = self._queue[0][0] if self._queue else math.inf
            coming = min(queued, self.coordinator.wake_at)
            time = max(self.now, min(coming, self._next_beat))
            if self.before_time_passes and time > self.now:
                self.before_time_passes()
            self.now, self.steady = time, self.steady + min(time - self.now, self._period)
            if self._next_beat <= time:
                self._beat(coming - time)
            elif queued <= time:
                heapq.heappop(self._queue)[2]()
            else:
                self.tell(Tick())

    def after(self, delay: float, action: Callable[[], None]) -> None:
        heapq.heappush(self._queue, (self.now + delay, next(self._order), action))

    def tell(self, event: Event) -> None:
        for effect in self.coordinator.handle(event, Instant(self.now, self.steady)):
            self.apply(effect)

    def apply(self, effect: Effect) -> None:
        if isinstance(effect, CommandSequence):
            self.send(partial(self.agvs[effect.agv].receive, effect))
        elif isinstance(effect, EquipmentRequest):
            self.permits.note(effect)
            self.send(partial(self.equipment[effect.name].receive, effect))
        elif isinstance(effect, Search):
            self.after(0.0, partial(self.tell, SearchDone(self._search(effect))))
        elif isinstance(effect, Fire):
            self.after(0.0, partial(self.tell, fire(effect)))
        elif isinstance(effect, Lay):
            self.after(0.0, partial(self.tell, Laid(relay(effect.situation))))
        for listener in self.listeners:
            listener(effect)

    def send(self, delivery: Callable[[], None]) -> None:
        """The network."""
        self.after(0.0, delivery)

    def transmit(self, report: Reading) -> None:
        self.send(partial(self.tell, report))

    def slowness(self, command: Command) -> float:
        """Log-normal. A task's step is as slow under any plan, for fair comparison."""
        mean = 1.0 if command.type is CommandType.UNLOAD else 1.0 + self._slower
        if not self._noise:
            return mean
        step = f"{command.task_id or command.id} {command.type.name} {command.station}"
        sigma = math.sqrt(math.log1p(self._noise**2))
        return mean * random.Random(f"{self._seed} {step}").lognormvariate(-(sigma**2) / 2, sigma)

    def completed(self, agv: str, command: Command) -> None:
        if command.type is CommandType.UNLOAD:
            self.unloaded[command.task_id] = self.now

    def _beat(self, gap: float) -> None:
        self._idle_beats = self._idle_beats + 1 if gap == math.inf else 0
        self._lull = self._lull + 1 if LULL < gap < math.inf else 0
        leaps = self._lull > IDLE_BEATS  # until then, a heartbeat may yet bring a lost message back
        self._next_beat = self.now + (gap / 2 if leaps else self._period)
        for agv in self.agvs.values():
            agv.report()
        for item in self.equipment.values():
            item.report()
        self.after(0.0, partial(self.tell, Tick()))
