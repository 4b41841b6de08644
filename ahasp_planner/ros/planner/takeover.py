"""Keeps a planner that has just started away from a fleet that may still have another.

To hear no other planner proves little, since DDS can take many seconds to connect two nodes. But no
harm can be done before the AGVs are heard, and their reports show whether somebody commands them.
"""

import math
import time
from collections.abc import Sequence
from typing import Any

from ahasp_planner.execution.effects import CommandSequence, EquipmentRequest
from ahasp_planner.execution.events import AgvStatus, Report
from ahasp_planner.ros import topics
from ahasp_planner.ros.planner.presence import PERIOD, Presence

QUIET = 10.0  # seconds for which the fleet must have run no command of another planner
LONGEST_STEP = 60.0  # seconds after which a command that still runs shows no living planner

Held = CommandSequence | EquipmentRequest


class Takeover:
    """Holds back all that is meant for AGVs and equipment, until the planner is in charge."""

    def __init__(self, presence: Presence, listen_time: float) -> None:
        self._presence, self._listen_time = presence, listen_time
        self._held: dict[object, Held] = {}
        self._own_boots: set[tuple[str, int]] = set()
        self._own_ids: dict[str, set[int]] = {}  # each AGV's open commands
        self._foreign: dict[str, tuple[object, float]] = {}  # each AGV's last such sign, and when
        self._fleet_heard: float | None = None
        self._watched = False
        self._witness, self._quiet_at = "", -math.inf

    def listen(self, reports: Any) -> None:
        """Wait for `listen_time`, or until it is clear that another planner was here before."""
        presence = self._presence
        while presence.age < self._listen_time and not presence.senior:
            presence.announce()
            time.sleep(min(PERIOD, self._listen_time))
            presence.listen()
            if self._fleet_heard is None and any(topics.queued(reports, 1)):
                self._fleet_heard = time.monotonic()

    @property
    def doubt(self) -> str:
        """Why the fleet seems to have another planner, or nothing."""
        if self._presence.in_charge or time.monotonic() >= self._quiet_at:
            return ""
        return (
            f"nothing is released yet, because {self._witness} has run a command that this journal"
            f" lacks, so another planner may be at work. This one takes over once the fleet has"
            f" run no such command for {QUIET:g} s"
        )

    @property
    def waits(self) -> bool:
        """Whether to act on no report and no order for now, as they may be meant for another."""
        if self._presence.in_charge:
            return False
        heard = self._fleet_heard
        listening = heard is not None and time.monotonic() < heard + self._listen_time
        return bool(listening or self._presence.senior or self.doubt)

    def watch(self, reports: Sequence[Report]) -> None:
        """Look for work that the journal knows nothing of."""
        if self._presence.in_charge:
            return
        now = time.monotonic()
        for report in reports:
            self._watched = True
            if self._fleet_heard is None:
                self._fleet_heard = now
            ids = report.current_command_id, report.last_completed_id
            own = self._own_ids.get(report.agv, set())
            busy = report.status is AgvStatus.BUSY and ids[0] not in {0, *own}
            known = (report.agv, report.boot_id) in self._own_boots
            if busy or ids[1] > (max(own, default=math.inf) if known else 0):
                sign, since = self._foreign.get(report.agv, (None, now))
                if sign != ids:
                    self._foreign[report.agv] = _, since = ids, now
                quiet_at = (min(now, since + LONGEST_STEP) if busy else since) + QUIET
                if quiet_at > self._quiet_at:
                    self._witness, self._quiet_at = report.agv, quiet_at

    def hold(self, sequence: Held) -> bool:
        """Whether it must wait. Those of a restored coordinator show what the journal knows."""
        if self._presence.in_charge:
            return False
        if isinstance(sequence, EquipmentRequest):
            self._held["equipment", sequence.name] = sequence
            return True
        self._held[sequence.agv] = sequence
        self._own_boots.add((sequence.agv, sequence.boot_id))
        self._own_ids.setdefault(sequence.agv, set()).update(c.id for c in sequence.commands)
        return True

    def release(self) -> list[Held]:
        """What may go out after all."""
        if not (self._held and self._watched):
            return []
        self._presence.listen()
        if self.waits:
            return []
        if any(
            it.id if isinstance(it, EquipmentRequest) else it.commands for it in self._held.values()
        ):
            self._presence.take_charge()
        elif self._presence.age < QUIET:  # an empty sequence withdraws another planner's commands
            return []
        held, self._held = self._held, {}
        return list(held.values())

    def forget(self) -> None:
        """Drop what is held, as the coordinator that it came from has been replaced."""
        self._held.clear()
