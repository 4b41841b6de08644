"""The main scenarios, in `transcripts/`. A line with `>` is what happens, and the rest the answer.

They run on `support.layouts.loop`, and name each command, status and reply as it goes out.
`--rewrite` puts in the present answers, so that `git diff` shows what a change has done.
"""

from dataclasses import replace
from pathlib import Path

import pytest

from ahasp_planner.execution import events
from ahasp_planner.execution.effects import CommandSequence, Reply, TaskState
from ahasp_planner.model import Charging
from support.layouts import FloorBench, loop


class Reader:
    """Each public method is a word that a transcript may use."""

    def plant(self, *words):
        charging = Charging(("K3",), runtime=1000, charge_time=200) if "charging" in words else None
        plant = loop(charging=charging, way_round="no-way-round" not in words, block="lane")
        self._bench = FloorBench(plant if "traffic" in words else replace(plant, traffic=None))
        self._bench.listeners.append(self._note)
        self._lines, self._states = [], {}

    def submit(self, task, source, destination, *pair):
        self._bench.task(task, f"{source} {destination}", " ".join(pair))

    def until(self, name, state):
        bench = self._bench
        (bench.until_running if name in bench.agvs else bench.until_status)(name, state)

    def wait(self, seconds):
        self._bench.wait(float(seconds))

    def why(self, name):
        bench = self._bench
        words = bench.activity(name) if name in bench.agvs else bench.state.wait_of(name).words
        self._say(f"{name}: {words}")

    def fault(self, agv, kind):
        body = self._bench.agvs[agv]
        body.connected, body.broken = kind != "silent", False
        if kind == "breakdown":
            body.break_down()

    def battery(self, carrier, level):
        self._bench.world.batteries[carrier].set(self._bench.now, float(level))

    def resolve(self, task, action):
        self._bench.order(events.Resolve(task, events.Resolution[action.upper()]))

    def close(self, *place):
        self._bench.close(" ".join(place))

    def open(self, *place):
        self._bench.close(" ".join(place), False)

    def restart(self):
        self._bench.restart()

    def _answer(self, line):
        word, *arguments = line.split()[1:]
        getattr(self, word)(*arguments)
        lines, self._lines = self._lines, []
        return lines

    def _say(self, words):
        self._lines.append(f"{self._bench.now:6.1f}  {words}")

    def _note(self, effect):
        if isinstance(effect, CommandSequence):
            for command in (c for c in effect.commands if c.id > self._states.get(effect.agv, 0)):
                self._states[effect.agv] = command.id
                self._say(f"{effect.agv} gets {command.type.name} {command.station}")
        elif isinstance(effect, TaskState):
            state = f"{effect.id} is {effect.status.name}: {effect.reason.message}".strip(": ")
            if state != self._states.get(effect.id):
                self._states[effect.id] = state
                self._say(state)
        elif isinstance(effect, Reply):
            self._say(f"reply {effect.code.name}: {effect.message}")


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).with_name("transcripts").glob("*.txt")), ids=lambda p: p.stem
)
def test_transcript(path, request):
    reader, lines = Reader(), []
    for line in path.read_text().splitlines():
        if not line or line[0] in "#>":
            lines += [line, *(reader._answer(line) if line.startswith(">") else ())]
    if request.config.getoption("rewrite"):
        path.write_text("\n".join(lines) + "\n")
    assert lines == path.read_text().splitlines()
