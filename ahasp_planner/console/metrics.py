"""The plant's figures for Prometheus. docs/api.md lists them."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import accumulate, product
from typing import Any

from prometheus_client import CollectorRegistry
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.exposition import choose_encoder

from ahasp_planner.console import plant, shift
from ahasp_planner.console.context import Context
from ahasp_planner.console.fields import Json, seconds_of
from ahasp_planner.console.mirror import CAUSES
from ahasp_planner.console.tasks import FINAL, OPEN

KINDS = ("carrier", "shuttle")
_WAITS = list(product(KINDS, CAUSES.values()))
_UNATTACHED = ("QUEUED", "SCHEDULED", "APPROACHING")


def exposition(context: Context, accept: str) -> tuple[bytes, str]:
    """The text in the form that the `Accept` header asks for, and its media type."""
    registry, (encode, media_type) = CollectorRegistry(), choose_encoder(accept)
    registry.register(_Collector(context))
    return encode(registry), media_type


class _Collector:
    """What would be out of date is left out, so that a graph shows a gap and no flat line."""

    def __init__(self, context: Context) -> None:
        self._mirror, self._totals = context.mirror, context.history.totals

    def collect(self) -> Iterator[Any]:
        mirror = self._mirror
        yield _gauge("in_charge", "1 while /api/health is OK", not plant.unfitness(mirror))
        yield from self._counters()
        if not mirror.connected:
            return
        fleet = mirror.latest["fleet_state"]
        yield _gauge("paused", "1 in a pause or an evacuation", fleet["paused"])
        yield from self._agvs()
        if mirror.in_sync:
            yield from self._tasks(fleet["header"]["stamp"])
        if details := mirror.details:
            held = {it["station"]: len(it["shuttles"]) for it in details["chambers"]}
            yield _gauge("chamber_shuttles", "Shuttles in it or bound for it", held, "station")
            yield _latency(details)

    def _counters(self) -> Iterator[Any]:
        totals, waited = self._totals, self._mirror.waited
        ended = {status: totals["ended", status] for status in sorted(FINAL - {"REJECTED"})}
        faults = {code: count for (what, code), count in totals.items() if what == "faults"}
        faults["OTHER"] = faults.pop("OK", 0)
        yield _counter("tasks_ended", "Tasks that have ended", ended, "status")
        yield _counter("tasks_done_late", "Tasks that were done late", totals["late", "tasks"])
        yield _counter("tardiness_seconds", "Not weighted", totals["late", "milliseconds"] / 1000)
        yield _counter("faults", "Faults that have begun", faults, "code")
        seconds = {key: waited.get(key, 0.0) for key in _WAITS}
        yield _counter("wait_seconds", "How long AGVs have stood", seconds, "kind", "cause")

    def _agvs(self) -> Iterator[Any]:
        agvs = plant.agvs(self._mirror)
        states = Counter(dict.fromkeys(product(KINDS, plant.STATES), 0))
        states.update((agv["kind"], agv["state"]) for agv in agvs)
        waits = Counter(dict.fromkeys(_WAITS, 0))
        waits.update((agv["kind"], agv["wait_cause"]) for agv in agvs if agv["wait_cause"])
        levels = {agv["name"]: agv["battery"] for agv in agvs if agv["battery"] is not None}
        yield _gauge("agvs", "AGVs by state", states, "kind", "state")
        yield _gauge("waiting_agvs", "AGVs that stand", waits, "kind", "cause")
        yield _gauge("battery_ratio", "From 0 to 1", levels, "agv")

    def _tasks(self, now: float) -> Iterator[Any]:
        book = self._mirror.tasks
        statuses = Counter(dict.fromkeys(OPEN, 0))
        statuses.update(state["status"] for state in book.open.values())
        queue = [book.task(id) for id, state in book.open.items() if state["status"] in _UNATTACHED]
        starts = (max(seconds_of(it["arrival"]), seconds_of(it["release"])) for it in queue)
        oldest = min((start for start in starts if start), default=now)
        outlook = shift.outlook(book, now)
        late = {when: outlook[when]["count"] for when in ("overdue", "foreseen")}
        worst = max(book.lateness(now).values(), default=0.0)
        yield _gauge("open_tasks", "Open tasks by status", statuses, "status")
        yield _gauge("queue_length", "Tasks that are not yet attached", len(queue))
        yield _gauge("queue_age_seconds", "How long the oldest has waited", max(0.0, now - oldest))
        yield _gauge("late_tasks", "Open tasks that are late, or will be", late, "when")
        yield _gauge("worst_tardiness_seconds", "The most that an open task will be late", worst)


def _latency(details: Json) -> Any:
    bounds = [*map(str, details["latency_bounds"]), "+Inf"]
    return HistogramMetricFamily(
        "ahasp_latency_seconds",
        "From taking in an AGV's report to having sent the commands that it frees",
        buckets=list(zip(bounds, accumulate(details["latency_counts"]), strict=False)),
        sum_value=details["latency_sum"],
    )


def _gauge(name: str, words: str, values: Mapping[Any, float] | float, *labels: str) -> Any:
    return _filled(GaugeMetricFamily(f"ahasp_{name}", words, labels=labels), values)


def _counter(name: str, words: str, values: Mapping[Any, float] | float, *labels: str) -> Any:
    return _filled(CounterMetricFamily(f"ahasp_{name}", words, labels=labels), values)


def _filled(family: Any, values: Mapping[Any, float] | float) -> Any:
    for key, value in values.items() if isinstance(values, Mapping) else [((), values)]:
        family.add_metric(key if isinstance(key, tuple) else [key], float(value))
    return family
