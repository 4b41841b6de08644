"""The bridge's memory on disk: a row for each AGV. One bridge at a time can hold the file."""

import json
import sqlite3
from pathlib import Path

from ahasp_planner.formats.files import reason
from ahasp_planner.model import InputError
from ahasp_planner.vda5050.body import Memory

FORMAT = 1
_APPLICATION = 0x56444135  # "VDA5", which tells this file from a journal


class Store:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._db = sqlite3.connect(path, 0, isolation_level=None, check_same_thread=False)
            self._prepare()
            rows = self._db.execute("SELECT agv, memory FROM agvs")
            self.memories = {agv: Memory(**json.loads(memory)) for agv, memory in rows}
        except (OSError, sqlite3.Error, ValueError, TypeError) as error:
            cause = "another bridge has it open" if "locked" in str(error) else reason(error)
            raise InputError(f"cannot be the bridge's memory: {cause}", file=str(path)) from None

    def save(self, agv: str, memory: Memory) -> None:
        """Returns when it would outlast a power cut. Raises `sqlite3.Error`."""
        self._db.execute("REPLACE INTO agvs VALUES (?, ?)", (agv, json.dumps(memory._asdict())))

    def close(self) -> None:
        self._db.close()

    def _prepare(self) -> None:
        db = self._db
        db.execute("PRAGMA locking_mode = EXCLUSIVE")
        kind = [db.execute(f"PRAGMA {k}").fetchone()[0] for k in ("application_id", "user_version")]
        is_new = not db.execute("SELECT 1 FROM sqlite_master").fetchone()
        if not is_new and kind != [_APPLICATION, FORMAT]:
            raise ValueError("it is another kind of file, or from a later release")
        db.executescript(f"""
            PRAGMA journal_mode = WAL;
            PRAGMA synchronous = FULL;
            BEGIN EXCLUSIVE;
            PRAGMA application_id = {_APPLICATION};
            PRAGMA user_version = {FORMAT};
            CREATE TABLE IF NOT EXISTS agvs (agv TEXT PRIMARY KEY, memory TEXT NOT NULL);
            COMMIT;
        """)
