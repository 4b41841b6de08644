"""The spells in which a history's faults held each AGV, for the report of a real run."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

from ahasp_planner.execution.waiting import Wait
from ahasp_planner.history.archive import Archive
from ahasp_planner.history.entries import KEPT, Entry, Kind
from ahasp_planner.model.plan import HOLD_CAUSES, Hold


def read_holds(path: Path, zero: float) -> dict[str, list[Hold]]:
    """With times from `zero`. A history that is missing or cannot be read has none."""
    found: dict[str, list[Hold]] = {}
    for fault, end in sorted(_spells(_entries(path)), key=lambda spell: spell[0].time):
        cause = Wait(fault.text, fault.code).cause.name.lower()
        for name in fault.agvs if cause in HOLD_CAUSES else ():
            start = max(fault.time - zero, found[name][-1].end if name in found else 0.0)
            if end - zero > start:
                found.setdefault(name, []).append(Hold(start, end - zero, cause))
    return found


def _entries(path: Path) -> list[Entry]:
    """From a copy, as files that SQLite made beside the original would belong to the reader."""
    with tempfile.TemporaryDirectory(prefix="ahasp-") as folder:
        for suffix in ("", "-wal"):
            with suppress(OSError):
                shutil.copyfile(f"{path}{suffix}", Path(folder, f"copy{suffix}"))
        with closing(Archive(Path(folder, "copy"))) as archive:
            archive.mend()
            kinds = Kind.FAULT, Kind.RECOVERY, Kind.PLANNER
            entries = [entry for kind in kinds for entry in archive.latest(kind, KEPT)]
    return sorted(entries, key=lambda entry: entry.serial)


def _spells(entries: list[Entry]) -> Iterator[tuple[Entry, float]]:
    """Each fault and its end. A planner that starts records those anew that still stand."""
    standing: dict[object, Entry] = {}
    for entry in entries:
        key = entry.code, entry.task_id, entry.agvs
        if entry.kind is Kind.FAULT:
            standing.setdefault(key, entry)
            continue
        for ended in [key] if entry.kind is Kind.RECOVERY else list(standing):
            if fault := standing.pop(ended, None):
                yield fault, entry.time
