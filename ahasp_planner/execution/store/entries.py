"""Entries, the store that sees each write to them, and versions."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, ClassVar, TypeVar, cast

from ahasp_planner.execution.effects import Key
from ahasp_planner.execution.store.codec import decoder, encode, stored_fields
from ahasp_planner.execution.store.upgrade import upgraded

WHOLE = "*"  # in place of a field's name: the entry has come or gone


class Entry:
    """The base of a dataclass whose store notices each assignment that changes a field.

    So its values are immutable, or entries themselves. Fields with `init=False` are not journaled.
    The `quiet` ones change too often to be noticed, and are journaled only along with others.
    """

    quiet: ClassVar[frozenset[str]] = frozenset()
    _notice: Callable[[str], None] | None = None

    def __setattr__(self, name: str, value: Any) -> None:
        values, notice = self.__dict__, self._notice
        if notice and name not in self.quiet and getattr(self, name) != value:
            notice(name)
            if isinstance(value, Entry):
                value.report_to(lambda _: notice(name))
        values[name] = value

    def report_to(self, notice: Callable[[str], None]) -> None:
        for name, value in self.__dict__.items():
            if isinstance(value, Entry):
                value.report_to(partial(lambda outer, _: notice(outer), name))
        self.__dict__["_notice"] = notice


E = TypeVar("E", bound=Entry)


class Store:
    """One entry for each journal record. `changed` has the fields written since the last flush."""

    def __init__(self, records: Mapping[Key, str]) -> None:
        self.entries: dict[Key, Entry] = {}
        self.changed: defaultdict[Key, set[str]] = defaultdict(set)
        self._counts: Counter[tuple[str, str]] = Counter()
        self._upgrades = upgraded(records)
        self._unread = {key: text for key, text in {**records, **self._upgrades}.items() if text}

    def load(self, kind: str, of_type: type[E]) -> dict[str, E]:
        """All of the journal's entries of one kind, by name."""
        keys = [key for key in (*self.entries, *self._unread) if key[0] == kind]
        return {key[1]: self.get(key, of_type) for key in keys}

    def get(self, key: Key, of_type: type[E], *values: Any) -> E:
        """The journal's entry, or else a new one of these values."""
        if text := self._unread.pop(key, None):
            return self._keep(key, cast(E, decoder(cast(Any, of_type))(json.loads(text))))
        return cast(E, self.entries.get(key)) or self.add(key, of_type(*values))

    def add(self, key: Key, entry: E) -> E:
        self._notice(key, WHOLE)
        return self._keep(key, entry)

    def drop(self, key: Key) -> None:
        if self.entries.pop(key, None) or self._unread.pop(key, None):
            self._notice(key, WHOLE)

    def version(self, kind: str, *names: str) -> int:
        """How often these fields have changed, in all entries of a kind."""
        return sum([self._counts.get((kind, name), 0) for name in names])

    def flush(self) -> dict[Key, str | None]:
        """The records that are out of date in the journal."""
        records, self._upgrades = self._upgrades, {}
        for key, names in self.changed.items():
            if (entry := self.entries.get(key)) is None:
                records[key] = None
            elif WHOLE in names or names.intersection(stored_fields(cast(Any, type(entry)))):
                records[key] = json.dumps(encode(entry))
        self.changed.clear()
        return records

    def _keep(self, key: Key, entry: E) -> E:
        entry.report_to(partial(self._notice, key))
        self.entries[key] = entry
        return entry

    def _notice(self, key: Key, name: str) -> None:
        self.changed[key].add(name)
        self._counts[key[0], name] += 1


class Basis:
    """The versions that something was last made from. It is stale when they differ."""

    def __init__(self) -> None:
        self._versions: tuple[object, ...] | None = None

    def differs(self, *versions: object) -> bool:
        return versions != self._versions

    def renew(self, *versions: object) -> bool:
        """Take these versions, and say whether they are new."""
        stale, self._versions = versions != self._versions, versions
        return stale
