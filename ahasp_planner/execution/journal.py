"""The coordinator's records in an SQLite file, which survives `kill -9` and a power cut."""

import errno
import fcntl
import os
import shutil
import sqlite3
import tempfile
import zlib
from collections.abc import Mapping
from contextlib import closing, suppress
from pathlib import Path

from ahasp_planner.execution.effects import Key
from ahasp_planner.model import InputError
from ahasp_planner.model.checks import in_file

VERSION = 3
APPLICATION_ID = 0x41485350  # "AHSP"
COPY_ATTEMPTS = 20
LOG_HEADER = 32  # bytes, which differ each time that SQLite starts its write-ahead log anew
ROOM = 256_000  # bytes that must be free to go on, so as not to stop again at once
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

# In WAL mode, only `synchronous = FULL` syncs each commit; with less a power cut can undo some.
_SETUP = f"""
    PRAGMA auto_vacuum = FULL;
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = FULL;
    PRAGMA journal_size_limit = 8000000;
    BEGIN;
    CREATE TABLE IF NOT EXISTS records (
        kind TEXT NOT NULL,
        name TEXT NOT NULL,
        body TEXT NOT NULL,
        checksum INTEGER NOT NULL,
        PRIMARY KEY (kind, name)
    );
    PRAGMA application_id = {APPLICATION_ID};
    PRAGMA user_version = {VERSION};
    COMMIT;
"""
_PUT = """
    INSERT INTO records VALUES (?, ?, ?, ?)
    ON CONFLICT (kind, name) DO UPDATE SET body = excluded.body, checksum = excluded.checksum
"""


class JournalError(Exception):
    """The journal could not be written."""


class DiskFull(JournalError):
    """The journal's disk has no room, which can change with no help from the planner."""

    def __init__(self, path: Path) -> None:
        super().__init__(
            f"{path}: the disk is full. The planner goes on by itself"
            f" once {ROOM // 1000} kB are free"
        )


def read_records(path: Path) -> dict[Key, str]:
    """Read a journal, also while a planner writes it. Raises `InputError`.

    It reads a copy, since SQLite makes files beside a database even to read it. They would belong
    to the reader, and the planner might not be allowed to write them.
    """
    if not path.is_file():
        raise InputError("is not a file" if path.exists() else "no such file", file=str(path))
    try:
        with tempfile.TemporaryDirectory(prefix="ahasp-") as folder:
            copy = Path(folder, "journal.db")
            if any(_copied_whole(path.resolve(), copy) for _ in range(COPY_ATTEMPTS)):
                with in_file(path):
                    return _read(copy)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=str(path)) from None
    raise InputError("changes too fast to be read; try again", file=str(path))


class Journal:
    """The one writer of a journal. The file is left untouched until the first `write`.

    Each method may be tried again after it has failed.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._database: sqlite3.Connection | None = None
        self._file: int | None = None
        with suppress(DiskFull):
            self._lock()

    def read(self) -> dict[Key, str]:
        """All records. Raises `InputError`, or `DiskFull`: SQLite needs room even to read."""
        self._lock()
        try:
            with in_file(self.path):
                return _read(self.path)
        except InputError:
            self.check_room()
            raise

    def write(self, entries: Mapping[Key, str | None]) -> None:
        """Put all entries on the disk, or none. Raises `JournalError`."""
        try:
            # SQLite would go on writing to a deleted file, and all of it would be lost.
            if not os.path.samestat(os.fstat(self._lock()), self.path.stat()):
                raise JournalError(f"{self.path}: the file has been replaced")
            if self._database is None:
                self._database = sqlite3.connect(self.path, timeout=1.0)
                if not os.fstat(self._lock()).st_size:
                    # A crash before WAL mode is on must leave no rollback journal, as a
                    # read-only connection could not get past that.
                    self._database.execute("PRAGMA journal_mode = MEMORY")
                self._database.executescript(_SETUP)
            with self._database as database:
                for key, body in entries.items():
                    if body is None:
                        database.execute("DELETE FROM records WHERE kind = ? AND name = ?", key)
                    else:
                        database.execute(_PUT, (*key, body, zlib.crc32(body.encode())))
        except (sqlite3.Error, OSError) as error:
            try:
                if "disk is full" in str(error):
                    raise DiskFull(self.path) from None
                self.check_room()  # for some of its files, SQLite says only "disk I/O error"
            finally:
                self._disconnect()  # which gives the log's room back, if it can
            raise JournalError(f"{self.path}: {error}") from None

    def check_room(self) -> None:
        """Raises `DiskFull`. It tries, since the free space that a disk shows ignores quotas."""
        log = Path(f"{self.path.resolve()}-wal")
        try:
            with tempfile.TemporaryFile(dir=log.parent) as file:
                # Where the log would grow, as there may be a limit on the size of a file.
                file.seek(log.stat().st_size if log.exists() else 0)
                file.write(os.urandom(ROOM))  # zeros might be compressed
        except OSError as error:
            if error.errno in _NO_ROOM:
                raise DiskFull(self.path) from None

    def close(self) -> None:
        # In this order: closing any descriptor of the file drops SQLite's POSIX locks on it.
        self._disconnect()
        if self._file is not None:
            os.close(self._file)

    def _disconnect(self) -> None:
        if self._database:
            self._database.close()
            self._database = None

    def _lock(self) -> int:
        """The file's descriptor. On a full disk, a new file cannot be made until later."""
        if self._file is not None:
            return self._file
        path = self.path
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            file = os.open(path, os.O_RDWR | os.O_CREAT, 0o644)
        except OSError as error:
            if error.errno in _NO_ROOM:
                raise DiskFull(path) from None
            raise InputError(f"cannot open the journal: {error.strerror}", file=str(path)) from None
        try:
            # SQLite's own exclusive lock would shut out readers. This one dies with the process.
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            os.close(file)
            raise InputError("another planner is using this journal", file=str(path)) from None
        self._file = file
        return file


def _copied_whole(path: Path, copy: Path) -> bool:
    """Copy a database and its log, and say whether the two belong together.

    While one log lasts, it holds every page that may change in the database.
    """
    log, copied_log = Path(f"{path}-wal"), Path(f"{copy}-wal")

    def generation() -> object:
        with suppress(FileNotFoundError), log.open("rb") as file:
            if header := file.read(LOG_HEADER):
                return header
        return path.stat().st_mtime_ns

    before = generation()
    shutil.copyfile(path, copy)
    copied_log.unlink(missing_ok=True)
    with suppress(FileNotFoundError):
        shutil.copyfile(log, copied_log)
    return generation() == before


def _read(path: Path) -> dict[Key, str]:
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
            return _checked_records(database)
    except sqlite3.Error as error:
        raise InputError(f"cannot be read as a journal: {error}") from None


def _checked_records(database: sqlite3.Connection) -> dict[Key, str]:
    def ask(query: str) -> object:
        return database.execute(query).fetchone()[0]

    if not ask("SELECT count(*) FROM sqlite_master"):
        return {}
    if ask("PRAGMA application_id") != APPLICATION_ID:
        raise InputError("is a database, but not a journal of ahasp_planner")
    if (version := ask("PRAGMA user_version")) not in range(1, VERSION + 1):
        raise InputError(f"the journal has format {version}, and this release reads 1 to {VERSION}")
    if (verdict := ask("PRAGMA integrity_check(1)")) != "ok":
        raise InputError(f"the journal is damaged: {verdict}")
    records = {}
    for kind, name, body, checksum in database.execute("SELECT * FROM records ORDER BY rowid"):
        if not isinstance(body, str) or zlib.crc32(body.encode()) != checksum:
            raise InputError(f"the journal is damaged: the record of {kind} {name!r} has changed")
        records[kind, name] = body
    return records
