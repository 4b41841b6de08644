"""The node `plc_bridge`. The PLCs are polled on a thread of its own, each by itself."""

import asyncio
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from ahasp_planner import msg
from ahasp_planner.formats.plc import read_plc_config
from ahasp_planner.model import InputError
from ahasp_planner.plc.handshake import Wanted
from ahasp_planner.plc.polling import check_installed, poll
from ahasp_planner.plc.scanner import Scanner
from ahasp_planner.ros.bulletin import ERROR, OK, PERIOD, WARN, Bulletin
from ahasp_planner.ros.equipment.client import EquipmentClient
from ahasp_planner.ros.equipment.orders import Orders
from ahasp_planner.ros.memory import Kind, MemoryFile, memory_path
from ahasp_planner.ros.parameters import PLANT_FILE, Parameter, Parameters
from ahasp_planner.ros.plant import read_plant

PARAMETERS = (
    PLANT_FILE,
    Parameter("config_file", "", "The PLCs, and what their signals mean"),
    Parameter("memory_file", "", "Empty for one under ROS_HOME, by domain, namespace and name"),
    Parameter("heartbeat", 0.2, "Seconds between two reports of a door or station", (0.01, 60)),
)
MEMORY = Kind(0x504C4331, 1, "subjects", "subject")  # "PLC1"
CLOSING_TIME = 2.0  # for giving the sessions back


class _Wired(EquipmentClient):
    def __init__(self, bridge: "PlcBridge", scanner: Scanner, name: str, heartbeat: float) -> None:
        self._bridge, self._scanner = bridge, scanner
        self._told = 0, ""
        super().__init__(bridge, name, heartbeat)

    def permits(self, request: msg.EquipmentRequest) -> bool:
        with self._bridge.lock:
            self._scanner.want(self.name, Wanted(request.id, request.purpose))
            return bool(self._answer()[0] == request.id)

    def fault(self) -> str:
        with self._bridge.lock:
            return self._answer()[1]

    def report_news(self) -> None:
        with self._bridge.lock:
            before, self._told = self._told, self._answer()
        if self._told != before:
            self.report()

    def _answer(self) -> tuple[int, str]:
        now = time.monotonic()
        fault = self._bridge.halt or self._scanner.fault(self.name, now)
        return self._scanner.granted_id(self.name, now), fault


class PlcBridge(Node):
    def __init__(self, **options: Any) -> None:
        super().__init__("plc_bridge", **options)
        values = Parameters(self, PARAMETERS)
        plant = read_plant(values["plant_file"])
        if not values["config_file"]:
            raise InputError("parameter config_file: is not set")
        plcs = read_plc_config(values["config_file"], plant)
        check_installed(plcs)
        self._memory = MemoryFile(memory_path(self, values["memory_file"]), MEMORY)
        self._scanners = [Scanner(plc, self._memory) for plc in plcs]
        self.lock, self.halt = threading.Lock(), ""
        self._wired = [
            _Wired(self, scanner, name, values["heartbeat"])
            for scanner in self._scanners
            for name in scanner.plc.equipment
        ]
        self._orders = Orders(self)
        self._bulletin = Bulletin(self)
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.create_timer(min(plc.poll for plc in plcs), self._pass_on, clock=steady)
        self.create_timer(PERIOD, self._diagnose, clock=steady)
        self._loop = asyncio.new_event_loop()
        self._polling = self._loop.create_task(self._poll_all())
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def destroy_node(self) -> None:
        """The requests stay as they are, since a carrier may be in a door."""
        self._loop.call_soon_threadsafe(self._polling.cancel)
        self._thread.join(CLOSING_TIME)
        with self.lock:
            self._memory.close()
        super().destroy_node()

    def _run(self) -> None:
        with suppress(asyncio.CancelledError, sqlite3.Error):
            self._loop.run_until_complete(self._polling)

    async def _poll_all(self) -> None:
        await asyncio.gather(*(poll(scanner, self._changing) for scanner in self._scanners))

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """What cannot be remembered is not done, so a full disk ends all polling."""
        with self.lock:
            try:
                yield
            except sqlite3.Error as error:
                self.halt = f"{self._memory.path} cannot be written: {error}; restart the bridge"
                raise

    def _pass_on(self) -> None:
        for wired in self._wired:
            wired.report_news()
        with suppress(sqlite3.Error), self._changing():
            for scanner in self._scanners:
                self._orders.send(scanner)

    def _diagnose(self) -> None:
        subjects = {"memory": (ERROR if self.halt else OK, self.halt or "in order")}
        with self.lock:
            for scanner in self._scanners:
                subjects.update(self._subjects_of(scanner, time.monotonic()))
        self._bulletin.publish(subjects)

    def _subjects_of(self, scanner: Scanner, now: float) -> Iterator[tuple[str, tuple[Any, str]]]:
        plc = scanner.plc
        trouble = scanner.outage(now) or scanner.fault("heartbeat", now)
        yield f"plc {plc.name}", (ERROR if trouble else OK, trouble or f"{plc.server}: connected")
        kinds = {"equipment": plc.equipment, "button": plc.buttons, "alarm": plc.alarms}
        for kind, names in kinds.items():
            for name in names:
                fault = scanner.fault(name, now)
                notes = [scanner.warnings.get(name), "ringing" * (name in scanner.ringing)]
                if unsent := self._orders.troubles.get(name):
                    waiting = (
                        f"{scanner.calls(name)} presses wait" if kind == "button" else "unheard"
                    )
                    notes.append(f"{waiting}: {unsent}")
                text = "; ".join(filter(None, (fault, *notes)))
                yield (
                    f"{kind} {name}",
                    (ERROR if fault else WARN if text else OK, text or "in order"),
                )
