"""All that the bridge makes of one PLC's values. It has no I/O and reads no clock."""

import math
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

from ahasp_planner.model import Task
from ahasp_planner.plc.config import Address, Button, Plc, Wiring
from ahasp_planner.plc.handshake import Wanted, next_turn
from ahasp_planner.plc.link import Refused, Values, value_of
from ahasp_planner.plc.presses import Presses, presses_between

BEAT = 0.5  # seconds between two changes of the bridge's heartbeat
HIGHEST_BEAT = 127  # fits every type of whole number


class Memory(Protocol):
    """What outlasts a restart. `save` returns when it is on disk."""

    @property
    def saved(self) -> Mapping[str, Any]: ...

    def save(self, key: str, value: Any) -> None: ...


class Writes(NamedTuple):
    """To be made in this order. After one that is refused, the rest are left out."""

    subject: str
    values: tuple[tuple[Address, int], ...]


class Scanner:
    """Until told what is wanted, it keeps up what it had raised: a carrier may be in a door."""

    def __init__(self, plc: Plc, memory: Memory) -> None:
        self.plc, self._memory = plc, memory
        self._wanted = {name: self._raised(name) for name in plc.equipment}
        self._granted: dict[str, int] = {}
        self._faults: dict[str, str] = {}  # by subject, as of the last scan
        self._refusals: dict[str, tuple[str, float]] = {}  # of writes, each with its end
        self._zero_since: dict[str, float] = {}  # by button
        self.warnings: dict[str, str] = {}  # by subject
        self.ringing: set[str] = set()
        self._outage, self._scanned = "not yet tried", -math.inf
        self._beat: int | None = None
        self._beat_since, self._has_beaten, self._own_beat = 0.0, False, -math.inf

    def want(self, name: str, wanted: Wanted) -> None:
        self._wanted[name] = wanted

    def scan(self, values: Values, now: float) -> list[Writes]:
        """`now` is when the reading of the `values` began."""
        self._scanned, self._granted, self._faults = now, {}, {}
        self._outage = self._hear_heartbeat(values, now)
        writes, rang, self.ringing = [], self.ringing, set()
        for name, signal in self.plc.alarms.items():
            with self._blaming(name):
                if value_of(signal, values):
                    self.ringing.add(name)
        for name in self.ringing - rang:
            self._memory.save(f"alarm {name}", True)
        if self._outage:
            self._zero_since.clear()
        for name, button in () if self._outage else self.plc.buttons.items():
            with self._blaming(name):
                self._count(name, button, int(value_of(button.signal, values)), now)
        for name, wiring in () if self._outage else self.plc.equipment.items():
            with self._blaming(name):
                writes.append(self._shake(name, wiring, values))
        return [entry for entry in (*writes, self._send_heartbeat(values, now)) if entry.values]

    def lose(self, reason: str) -> None:
        self._outage, self._beat, self._has_beaten = reason, None, False
        self.ringing.clear()
        self._zero_since.clear()

    def refuse(self, subject: str, reason: str, now: float) -> None:
        """A write was refused. That stays a fault for a while, and is then tried again."""
        self._refusals[subject] = reason, now + self.plc.timeout

    def outage(self, now: float) -> str:
        """Why nothing of this PLC can be believed, if so."""
        stale = now - self._scanned > self.plc.timeout + self.plc.poll
        return self._outage or (f"not read for over {self.plc.timeout:g} s" if stale else "")

    def fault(self, subject: str, now: float) -> str:
        if outage := self.outage(now):
            return f"PLC {self.plc.name}: {outage}"
        refusal, until = self._refusals.get(subject, ("", now))
        return self._faults.get(subject) or (refusal if now < until else "")

    def granted_id(self, name: str, now: float) -> int:
        return 0 if self.fault(name, now) else self._granted.get(name, 0)

    def calls(self, button: str) -> int:
        """How many presses are not yet submitted."""
        presses = self._presses(button)
        return presses.counted - presses.submitted if presses else 0

    def next_task(self, button: str) -> Task:
        """The same one until it is `submitted`, also after a restart."""
        presses = self._presses(button)
        assert presses
        task_id = f"{button}-{presses.series}-{presses.submitted + 1}"
        return replace(self.plc.buttons[button].task, id=task_id)

    def submitted(self, button: str) -> None:
        presses = self._presses(button)
        assert presses
        self._keep(f"button {button}", presses._replace(submitted=presses.submitted + 1))

    def is_unheard(self, alarm: str) -> bool:
        """It has rung, however briefly, and the planner has not yet confirmed that."""
        return bool(self._memory.saved.get(f"alarm {alarm}"))

    def heard(self, alarm: str) -> None:
        if self.is_unheard(alarm):
            self._memory.save(f"alarm {alarm}", False)

    @contextmanager
    def _blaming(self, subject: str) -> Iterator[None]:
        try:
            yield
        except Refused as refusal:
            self._faults[subject] = str(refusal)

    def _count(self, name: str, button: Button, value: int, now: float) -> None:
        source = f"{self.plc.name} {button.signal}"
        presses = self._presses(name) or Presses(secrets.token_hex(3), source, value)
        last = presses.last if presses.source == source else value
        new = presses_between(last, value, button.is_counter)
        if value:
            self._zero_since.pop(name, None)
        elif button.is_counter and last and not new:
            # A PLC that is stopped or starting may serve zeros, and then its old count again.
            since = self._zero_since.setdefault(name, now)
            if now - since <= self.plc.timeout:
                return
        if new is None:
            self.warnings[name] = f"its counter jumped from {last} to {value}, which made no tasks"
        elif new:
            self.warnings.pop(name, None)
        counted = presses.counted + (new or 0)
        self._keep(f"button {name}", presses._replace(source=source, last=value, counted=counted))

    def _shake(self, name: str, wiring: Wiring, values: Values) -> Writes:
        turn = next_turn(wiring, self._wanted[name], self._raised(name), values)
        self._keep(f"equipment {name}", turn.raised)
        self._granted[name], self.warnings[name] = turn.granted_id, turn.waits_for
        if wiring.fault and (code := value_of(wiring.fault, values)):
            what = "a fault" if isinstance(code, bool) else f"fault {code}"
            self._faults[name] = f"PLC {self.plc.name} reports {what} on {wiring.fault}"
        raw = ((s.address, not value if s.inverted else value) for s, value in turn.writes)
        return Writes(name, tuple(raw))

    def _hear_heartbeat(self, values: Values, now: float) -> str:
        """Why the PLC's program cannot be taken to run. Its server may answer all the same."""
        if not (signal := self.plc.from_plc):
            return ""
        try:
            beat = value_of(signal, values)
        except Refused as refusal:
            self._beat, self._has_beaten = None, False
            return f"its heartbeat {refusal}"
        if beat != self._beat:
            self._has_beaten, self._beat, self._beat_since = self._beat is not None, beat, now
        if now - self._beat_since > self.plc.timeout:
            return f"frozen: its heartbeat on {signal} stands still"
        return "" if self._has_beaten else "its heartbeat has not been seen yet"

    def _send_heartbeat(self, values: Values, now: float) -> Writes:
        signal = self.plc.to_plc
        if not signal or now < self._own_beat + BEAT:
            return Writes("heartbeat", ())
        last = values[signal.address]
        if isinstance(last, Refused):
            self._faults["heartbeat"] = f"{signal} cannot be read: {last}"
            return Writes("heartbeat", ())
        self._own_beat = now
        beat = not last if isinstance(last, bool) else last % HIGHEST_BEAT + 1
        return Writes("heartbeat", ((signal.address, beat),))

    def _raised(self, name: str) -> Wanted:
        return Wanted(**self._memory.saved.get(f"equipment {name}", {}))

    def _presses(self, name: str) -> Presses | None:
        saved = self._memory.saved.get(f"button {name}")
        return Presses(**saved) if saved else None

    def _keep(self, key: str, value: Wanted | Presses) -> None:
        if self._memory.saved.get(key) != value._asdict():
            self._memory.save(key, value._asdict())
