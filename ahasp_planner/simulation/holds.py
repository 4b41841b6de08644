"""When each AGV of a simulated run stood for a cause that its track cannot tell."""

from ahasp_planner.execution.waiting import WaitCause
from ahasp_planner.model.plan import HOLD_CAUSES, Hold
from ahasp_planner.simulation.simulator import Simulator

_RECORDED = {WaitCause[cause.upper()]: cause for cause in HOLD_CAUSES}


class Holds:
    def __init__(self, simulator: Simulator) -> None:
        self._simulator = simulator
        self._open: dict[str, tuple[float, str]] = {}  # since when, and why
        self.ended: dict[str, list[Hold]] = {}

    def look(self) -> None:
        """Call it whenever all has happened that happens at this time."""
        now, causes = self._simulator.now, self._causes()
        for name, (since, cause) in list(self._open.items()):
            if causes.get(name) != cause:
                self.ended.setdefault(name, []).append(Hold(since, now, cause))
                del self._open[name]
        for name, cause in causes.items():
            self._open.setdefault(name, (now, cause))

    def _causes(self) -> dict[str, str]:
        """The world says who stands: a silent AGV may well drive on."""
        agvs = self._simulator.agvs
        busy = {name for name, agv in agvs.items() if agv.body.action}
        busy |= {agvs[name].body.attached_to for name in busy}
        broken = (
            name
            for name, agv in agvs.items()
            if name not in busy and (agv.broken or not (agv.powered and agv.connected))
        )
        waits = self._simulator.coordinator.view.waits(broken)
        found = {name: _RECORDED[it] for name, it in waits.items() if it in _RECORDED}
        found = {agvs[name].body.attached_to: cause for name, cause in found.items()} | found
        return {name: cause for name, cause in found.items() if name and name not in busy}
