"""The history in an SQLite file beside the journal. No fault of that file stops the fleet."""

import json
import shutil
import sqlite3
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from ahasp_planner.execution.effects import Code, TaskStatus
from ahasp_planner.history.entries import KEPT, Entry, Kind
from ahasp_planner.model.checks import MAX_NAME_LENGTH

VERSION = 1
APPLICATION_ID = 0x41485348  # "AHSH"
RESERVE = 10_000_000  # bytes of the disk that are left to the journal
UNSAVED = 10_000  # entries that wait in memory while the file cannot be written
TRIM_EVERY = 200
MAX_TEXT, MAX_SENDER = 500, 200

# A commit is not synced. It outlasts `kill -9`, and a power cut may take the last ones.
_SETUP = f"""
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = NORMAL;
    PRAGMA journal_size_limit = 4000000;
    BEGIN;
    CREATE TABLE IF NOT EXISTS entries (
        time REAL, kind INTEGER, text TEXT, sender TEXT, code INTEGER, task_id TEXT, agvs TEXT,
        status INTEGER, tardiness REAL, serial INTEGER PRIMARY KEY
    );
    CREATE INDEX IF NOT EXISTS by_kind ON entries (kind);
    PRAGMA application_id = {APPLICATION_ID};
    PRAGMA user_version = {VERSION};
    COMMIT;
"""
_TRIM = """
    DELETE FROM entries WHERE kind = :kind AND serial <=
    (SELECT serial FROM entries WHERE kind = :kind ORDER BY serial DESC LIMIT 1 OFFSET :kept)
"""


def path_beside(journal: Path) -> Path:
    return journal.with_name(f"{journal.name}.history")


class Archive:
    """Its owner holds the journal's lock. Only `mend` opens the file, at first and later on."""

    def __init__(self, path: Path) -> None:
        self.path, self.trouble, self.serial = path, "", 0
        self._database: sqlite3.Connection | None = None
        self._unsaved: deque[Entry] = deque(maxlen=UNSAVED)
        self._untrimmed, self._is_useless = TRIM_EVERY, False

    def add(self, entry: Entry) -> None:
        """Serials go by the wall clock, so that they rise even if entries or the file are lost."""
        self.serial = max(self.serial + 1, time.time_ns() // 1000)
        self._unsaved.append(
            entry._replace(
                serial=self.serial,
                text=entry.text[:MAX_TEXT],
                sender=entry.sender[:MAX_SENDER],
                task_id=entry.task_id[:MAX_NAME_LENGTH],
                agvs=tuple(name[:MAX_NAME_LENGTH] for name in entry.agvs),
            )
        )

    def save(self) -> None:
        if not (self._database and self._unsaved and not self.trouble):
            return
        with self._trying():
            rows = [_row(entry) for entry in self._unsaved]
            with self._database as database:
                database.executemany(f"INSERT INTO entries VALUES (?{', ?' * 9})", rows)
                self._untrimmed += len(rows)
                if self._untrimmed >= TRIM_EVERY:
                    database.executemany(_TRIM, [{"kind": kind, "kept": KEPT} for kind in Kind])
                    self._untrimmed = 0
            self._unsaved.clear()

    def mend(self) -> None:
        """Call it now and then. It sees whether the file is there, and has room."""
        with self._trying():
            if not self.path.exists():  # SQLite would go on writing to a deleted file
                self._disconnect()
            elif self._is_useless:
                return
            self._is_useless = False
            has_room = shutil.disk_usage(self.path.parent).free >= RESERVE
            if not self._database and (has_room or self.path.exists()):
                self._connect()
            self.trouble = "" if has_room else self._words("its disk is nearly full")
        self.save()

    def after(self, serial: int, count: int) -> list[Entry]:
        saved = self._select("WHERE serial > ? ORDER BY serial LIMIT ?", min(serial, 2**62), count)
        unsaved = (entry for entry in self._unsaved if entry.serial > serial)
        return [*saved, *islice(unsaved, count - len(saved))]

    def latest(self, kind: Kind, count: int) -> list[Entry]:
        """The newest first."""
        unsaved = [entry for entry in reversed(self._unsaved) if entry.kind is kind]
        saved = self._select("WHERE kind = ? ORDER BY serial DESC LIMIT ?", kind, count)
        return [*unsaved, *saved][:count]

    def close(self) -> None:
        self.save()
        self._disconnect()

    def _select(self, clause: str, *values: int) -> list[Entry]:
        if self._database:
            with self._trying():
                rows = self._database.execute(f"SELECT * FROM entries {clause}", values)
                return [_entry(*row) for row in rows]
        return []

    def _connect(self) -> None:
        database = self._database = sqlite3.connect(self.path, timeout=0.0)

        def ask(query: str) -> Any:
            return database.execute(query).fetchone()[0]

        if ask("SELECT count(*) FROM sqlite_master"):
            if ask("PRAGMA application_id") != APPLICATION_ID:
                raise ValueError("it is a database, but not a history of ahasp_planner")
            if (version := ask("PRAGMA user_version")) != VERSION:
                raise ValueError(f"it has format {version}, and this release reads {VERSION}")
        database.executescript(_SETUP)
        last = ask("SELECT coalesce(max(serial), 0) FROM entries")
        if self._unsaved and self._unsaved[0].serial <= last:  # the wall clock has been set back
            waiting, self._unsaved = self._unsaved, deque(maxlen=UNSAVED)
            self.serial = last
            for entry in waiting:
                self.add(entry)
        self.serial = max(self.serial, last)

    def _disconnect(self) -> None:
        if self._database:
            self._database.close()
            self._database = None

    @contextmanager
    def _trying(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError, ValueError, TypeError) as error:
            self._is_useless = not isinstance(error, sqlite3.OperationalError | OSError)
            remedy = "; move it away to start a new one" * self._is_useless
            self.trouble = self._words(f"{error}{remedy}")
            self._disconnect()

    def _words(self, cause: str) -> str:
        return f"the history is kept in memory only, and not in {self.path}: {cause}"


def _row(entry: Entry) -> list[Any]:
    return [json.dumps(value) if isinstance(value, tuple) else value for value in entry]


def _entry(*row: Any) -> Entry:
    """Raises `ValueError` or `TypeError` for a row that is damaged."""
    types: Any = float, Kind, str, str, Code, str, _names, TaskStatus, float, int
    return Entry._make(kind(value) for kind, value in zip(types, row, strict=True))


def _names(text: str) -> tuple[str, ...]:
    return tuple(map(str, json.loads(text)))
