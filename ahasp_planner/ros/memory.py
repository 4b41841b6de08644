"""A bridge's memory on disk: a table of JSON values. One bridge at a time can hold the file."""

import json
import os
import sqlite3
from pathlib import Path
from typing import Any, NamedTuple

from ahasp_planner.formats.files import reason
from ahasp_planner.model import InputError


class Kind(NamedTuple):
    """`application` tells a file of this kind from a journal, and from another bridge's memory."""

    application: int
    format: int
    table: str
    key: str


class MemoryFile:
    def __init__(self, path: Path, kind: Kind) -> None:
        self.path, self._kind = path, kind
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._db = sqlite3.connect(path, 0, isolation_level=None, check_same_thread=False)
            self._prepare()
            rows = self._db.execute(f"SELECT {kind.key}, memory FROM {kind.table}")
            self.saved: dict[str, Any] = {key: json.loads(value) for key, value in rows}
        except (OSError, sqlite3.Error, ValueError, TypeError) as error:
            cause = "another bridge has it open" if "locked" in str(error) else reason(error)
            raise InputError(f"cannot be the bridge's memory: {cause}", file=str(path)) from None

    def save(self, key: str, value: Any) -> None:
        """Returns when it would outlast a power cut. Raises `sqlite3.Error`."""
        self._db.execute(f"REPLACE INTO {self._kind.table} VALUES (?, ?)", (key, json.dumps(value)))
        self.saved[key] = value

    def close(self) -> None:
        self._db.close()

    def _prepare(self) -> None:
        db, (application, version, table, key) = self._db, self._kind
        db.execute("PRAGMA locking_mode = EXCLUSIVE")
        kind = [db.execute(f"PRAGMA {k}").fetchone()[0] for k in ("application_id", "user_version")]
        is_new = not db.execute("SELECT 1 FROM sqlite_master").fetchone()
        if not is_new and kind != [application, version]:
            raise ValueError("it is another kind of file, or from a later release")
        db.executescript(f"""
            PRAGMA journal_mode = WAL;
            PRAGMA synchronous = FULL;
            BEGIN EXCLUSIVE;
            PRAGMA application_id = {application};
            PRAGMA user_version = {version};
            CREATE TABLE IF NOT EXISTS {table} ({key} TEXT PRIMARY KEY, memory TEXT NOT NULL);
            COMMIT;
        """)


def memory_path(node: Any, chosen: str) -> Path:
    """The `chosen` file, or else one under ROS_HOME, by the node's domain, namespace and name."""
    home = Path(os.environ.get("ROS_HOME") or "~/.ros")
    folders = f"domain_{node.context.get_domain_id()}", *node.get_namespace().split("/")
    default = home.joinpath("ahasp_planner", *folders, f"{node.get_name()}.db")
    return Path(chosen or default).expanduser()
