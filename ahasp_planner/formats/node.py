"""A value in a file, which knows where it stands. Every reader works on these.

Scalars stay text until a reader asks for a number or a flag, so `007` and `no` are good names.
"""

import math
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache

from ahasp_planner.formats.limits import MAX_ENTRIES
from ahasp_planner.formats.numbers import parse_number
from ahasp_planner.model.checks import InputError, Place, unknown

Value = str | list["Entry"] | dict[str, "Entry"] | None
Entry = tuple[Value, int]  # a value and its line

_FLAGS = {"true": True, "yes": True, "on": True, "1": True}
_FLAGS |= {"false": False, "no": False, "off": False, "0": False}


@lru_cache(maxsize=1024)
def fold(key: str) -> str:
    """What `unload_time`, `unloadTime` and `Unload time` have in common."""
    return re.sub(r"[\W_]", "", key.casefold())


@dataclass(slots=True)
class Node:
    """Text, a list, a mapping or nothing. A node is false if it is nothing."""

    value: Value
    line: int
    file: str
    place: Place = ()

    def __bool__(self) -> bool:
        return self.value is not None

    def __getitem__(self, key: str | int) -> "Node":
        """The entry at `key`, in any spelling of it, or nothing."""
        entry: Entry = (None, self.line)
        if isinstance(key, int):
            if isinstance(self.value, list) and key < len(self.value):
                entry = self.value[key]
        elif isinstance(self.value, dict):
            similar = (item for name, item in self.value.items() if fold(name) == fold(key))
            entry = self.value.get(key) or next(similar, entry)
        return Node(*entry, self.file, (*self.place, key))

    def has(self, key: str) -> bool:
        """Whether this is a mapping with `key`, be it with nothing after it."""
        return isinstance(self.value, dict) and fold(key) in map(fold, self.value)

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.place, self.file, self.line)

    @contextmanager
    def blame(self) -> Iterator[None]:
        """Give the model's errors a file and a line. Their places start at this node."""
        try:
            yield
        except InputError as error:
            if error.file:
                raise
            node = self
            for key in error.place:
                node = node[key]
            raise node.error(error.cause) from None

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self._expected("text")
        return self.value

    def path(self) -> str:
        """The name of another file, which counts from this file's folder."""
        name = os.path.expanduser(self.text().replace("\\", "/"))
        return os.path.join(os.path.dirname(self.file), name)

    def number(self) -> float:
        if not isinstance(self.value, str):
            raise self._expected("a number")
        try:
            number = parse_number(self.value)
        except ValueError as error:
            raise self.error(str(error)) from None
        if not math.isfinite(number):
            raise self._expected("a finite number")
        return number

    def integer(self) -> int:
        if not self.number().is_integer():
            raise self._expected("a whole number")
        return int(self.number())

    def flag(self) -> bool:
        if not isinstance(self.value, str) or self.value.lower() not in _FLAGS:
            raise self._expected("true or false")
        return _FLAGS[self.value.lower()]

    def is_true(self) -> bool:
        """For another tool's flag, which is not ours to refuse."""
        return isinstance(self.value, str) and _FLAGS.get(self.value.lower(), False)

    def numbers(self, *keys: str) -> dict[str, float]:
        """The numbers at those of the keys that are given."""
        return {key: node.number() for key in keys if (node := self[key])}

    def elements(self, limit: int = MAX_ENTRIES) -> list["Node"]:
        """The elements of a list. Nothing counts as an empty list."""
        if not isinstance(self.value, list | None):
            raise self._expected("a list")
        return self._children(range(len(self.value or ())), limit)

    def named(self, limit: int = MAX_ENTRIES) -> dict[str, "Node"]:
        """The entries of a mapping from the user's own names. Nothing counts as an empty one."""
        if not isinstance(self.value, dict | None):
            raise self._expected("a mapping (name: value)")
        names = list(self.value or ())
        return dict(zip(names, self._children(names, limit), strict=True))

    def check_keys(self, *known: str, required: Iterable[str] = ()) -> None:
        """Refuse all but a mapping with the `required` keys, and no others than these."""
        spellings = {fold(key): key for key in (*required, *known)}
        seen = set()
        for key, node in self.named().items():
            if fold(key) not in spellings:
                if key.isdigit() and not node:  # {x: 1,5} is x: 1 and a key 5
                    raise node.error("a comma ends a value here: write decimals with a point")
                raise node.error(unknown("key", key, spellings.values()))
            if fold(key) in seen:
                raise node.error(f"key {spellings[fold(key)]!r} is repeated")
            seen.add(fold(key))
        for key in required:
            if not self[key]:
                raise self[key].error("is missing")

    def _children(self, keys: Sequence[str | int], limit: int) -> list["Node"]:
        if len(keys) > limit:
            raise self.error(f"has {len(keys):,} entries, more than the limit of {limit:,}")
        return [self[key] for key in keys]

    def _expected(self, what: str) -> InputError:
        if self.value is None:
            return self.error("is missing")
        if isinstance(self.value, str):
            return self.error(f"must be {what}, not {self.value[:60]!r}")
        found = "a list" if isinstance(self.value, list) else "a mapping"
        return self.error(f"must be {what}, not {found}")
