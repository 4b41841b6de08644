"""The PLC's side of the handshakes, with buttons to press and faults to switch on."""

from collections import Counter

from ahasp_planner.model import InputError, Problem
from ahasp_planner.model.checks import unknown
from ahasp_planner.plc.config import Handshake, Plc, Signal
from ahasp_planner.plc.link import Values, value_of

USAGE = "press BUTTON [TIMES], alarm NAME on|off, fault EQUIPMENT on|off, freeze PLC on|off"
HOLD = 5  # polls for which a button is held down, and then left up


class Program:
    """Each permit takes its `time` in the plant, divided by `speed_up`."""

    def __init__(self, plc: Plc, plant: Problem, speed_up: float = 1.0) -> None:
        self.plc = plc
        self._times = {name: plant.guards.named[name].time / speed_up for name in plc.equipment}
        self._asked: dict[str, tuple[int, float]] = {}  # each request's value, and since when
        self._on: set[tuple[str, str]] = set()
        self._presses: Counter[str] = Counter()
        self._flanks: dict[str, tuple[int, float]] = {}  # how many were shown, and the last when

    def obey(self, line: str) -> bool:
        """Returns whether the order was for this PLC. Raises `InputError`."""
        plc = self.plc
        subjects = {"alarm": plc.alarms, "fault": plc.equipment, "freeze": [plc.name]}
        match line.split():
            case ["press", name, *times] if len(times) < 2 and all(map(str.isdecimal, times)):
                self._presses[name] += int(times[0][:6]) if times else 1
                return name in plc.buttons
            case [verb, name, "on" | "off" as state] if verb in subjects:
                (self._on.add if state == "on" else self._on.discard)((verb, name))
                return name in subjects[verb]
        raise InputError(f"{unknown('order', line, ())}: try {USAGE}")

    def cycle(self, values: Values, now: float) -> dict[Signal, int]:
        """The signals that the PLC sets."""
        plc, outputs = self.plc, dict[Signal, int]()
        if ("freeze", plc.name) in self._on:
            return outputs
        if plc.from_plc:
            is_bit = isinstance(values[plc.from_plc.address], bool)
            outputs[plc.from_plc] = int(now / (3 * plc.poll)) % (2 if is_bit else 30_000)
        for name, wiring in plc.equipment.items():
            request = int(value_of(wiring.request, values)) if wiring.request else 1
            if self._asked.get(name, (None,))[0] != request:
                self._asked[name] = request, now
            broken = ("fault", name) in self._on
            ready = not broken and now >= self._asked[name][1] + self._times[name]
            echo = request if wiring.handshake is Handshake.NUMBER else bool(request)
            outputs[wiring.grant] = echo if ready else 0
            if wiring.fault:
                outputs[wiring.fault] = broken
        for name, button in plc.buttons.items():
            count = self._presses[name] % 65536
            outputs[button.signal] = count if button.is_counter else self._is_down(name, now)
        return outputs | {signal: ("alarm", n) in self._on for n, signal in plc.alarms.items()}

    def _is_down(self, name: str, now: float) -> bool:
        shown, since = self._flanks.setdefault(name, (0, now))
        if shown < 2 * self._presses[name] and now >= since + HOLD * self.plc.poll:
            self._flanks[name] = shown + 1, now
        return self._flanks[name][0] % 2 == 1
