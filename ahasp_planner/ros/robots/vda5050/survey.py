"""A look at the broker. It asks for states and factsheets, and sends nothing else."""

import secrets
import threading
import time
from collections.abc import Iterator
from dataclasses import replace

from ahasp_planner.model import Problem
from ahasp_planner.ros.robots.vda5050.mqtt import Connection
from ahasp_planner.vda5050.config import Config
from ahasp_planner.vda5050.link import TOPICS, Link
from ahasp_planner.vda5050.outbox import Now
from ahasp_planner.vda5050.review import Finding, review_vehicle

STEP = 0.05
LEAST_TIME = 2.0  # for the vehicles that nobody asks to show themselves
MAX_STRANGERS = 200
# Prefixes differ between plants: one to five levels before the manufacturer.
_ANYONES = ["+/" * (levels + 2) + topic for levels in range(1, 6) for topic in TOPICS]


class Survey:
    def __init__(self, config: Config, plant: Problem) -> None:
        self._broker, self._plant = config.broker, plant
        self._links = {
            vehicle.topic(""): Link(vehicle, 800_000_000 + secrets.randbelow(90_000_000))
            for vehicle in config.vehicles
        }
        self._answered: set[str] = set()
        self._strangers: set[str] = set()
        self._lock, self._outage, self._since = threading.Lock(), "it does not answer", 0.0
        # Under the bridge's own id, the broker would throw a running bridge out.
        broker = replace(config.broker, client_id="")
        own = {base + topic: 0 for base in self._links for topic in TOPICS}
        self._mqtt = Connection(broker, own, self._on_message, self._on_broker, _ANYONES)

    def listen(self, seconds: float) -> None:
        """Until all have answered, or the time is over."""
        end = time.monotonic() + seconds
        self._mqtt.open()
        try:
            while time.monotonic() < end and not self._ask():
                time.sleep(STEP)
        finally:
            self._mqtt.close()

    def of_broker(self) -> Iterator[Finding]:
        if self._outage:
            yield Finding("fault", "connection", f"{self._broker}: {self._outage}")
            return
        yield Finding("ok", "connection", str(self._broker))
        for base in sorted(self._strangers):
            yield Finding("note", "not in the file", base.rstrip("/"))

    def of_vehicles(self) -> dict[str, list[Finding]]:
        if self._outage:
            return {}
        return {link.vehicle.name: list(self._of(base, link)) for base, link in self._links.items()}

    def _of(self, base: str, link: Link) -> Iterator[Finding]:
        yield from review_vehicle(link, self._plant, base in self._answered)
        for other in sorted(self._strangers) if link.absence else ():
            if other.lower().endswith(f"/{link.vehicle.serial_number.lower()}/"):
                text = f"{other.rstrip('/')} may be it: see topic_prefix and manufacturer"
                yield Finding("note", "topic", text)

    def _ask(self) -> bool:
        """Whether there is nothing more to wait for."""
        with self._lock:
            if self._outage:
                return False
            is_done = time.monotonic() - self._since >= LEAST_TIME
            for base, link in self._links.items():
                link.outbox.begin(_now())
                link.keep_in_touch(awaited=base not in self._answered)
                if not link.absence:
                    link.ask_for_factsheet()
                for message in link.outbox.messages:
                    self._mqtt.publish(*message)
                has_all = base in self._answered and (
                    link.has_factsheet or not link.vehicle.ask_factsheet
                )
                is_done &= has_all or link.is_hibernating or not link.takes_actions
            return is_done

    def _on_message(self, topic: str, payload: bytes, retained: bool) -> None:
        head, _, last = topic.rpartition("/")
        with self._lock:
            if not (link := self._links.get(base := f"{head}/")):
                if payload and len(self._strangers) < MAX_STRANGERS and b"serialNumber" in payload:
                    self._strangers.add(base)
                return
            link.outbox.begin(_now())
            link.receive(last, payload, retained)
            if link.latest and link.state.actions.keys() & link.outbox.requests:
                self._answered.add(base)

    def _on_broker(self, outage: str) -> None:
        with self._lock:
            self._outage, self._since = outage, time.monotonic()
            for link in self._links.values():
                link.outbox.begin(_now())
                link.set_connected(not outage)


def _now() -> Now:
    return Now(time.monotonic(), time.time())
