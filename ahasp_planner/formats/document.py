"""Parse YAML, and JSON as the part of YAML that it is, into nodes.

The tree is built from the parser's events, so that lines are kept, repeated keys are seen, and a
limit stops the reading at once.
"""

import json
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

import yaml

from ahasp_planner.formats import limits
from ahasp_planner.formats.files import FilePath, read_text
from ahasp_planner.formats.node import Entry, Node, Value
from ahasp_planner.model.checks import InputError, Place

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NOTHING = {"", "~", "null", "Null", "NULL"}
_TAGS = {None, "!"} | {
    f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "bool", "null", "seq", "map")
}
_ESCAPE = re.compile(r"(\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2})|\\.", re.IGNORECASE)


def read_document(path: FilePath) -> Node:
    return parse_document(read_text(path), str(path))


def parse_document(text: str, file: str) -> Node:
    if text.lstrip().startswith(("{", "[", "//")):
        # Take out what YAML refuses in JSON: tabs as indent, `//` lines, and surrogate pairs.
        text = re.sub(r"(?m)^[ \t]*//.*|^[ \t]+", " ", text)
        text = _ESCAPE.sub(
            lambda found: json.loads(f'"{found[1]}"') if found[1] else found[0], text
        )
    try:
        return _Builder(yaml.parse(text, _Loader), file).document()
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, file) from None
    except yaml.YAMLError as error:
        raise InputError(str(error).splitlines()[0], file=file) from None


def check_version(document: Node) -> None:
    """Refuse a problem or plan in a later version of its format."""
    version = document["version"]
    if version and version.number() != 1:
        raise version.error(f"only version 1 can be read, not {version.text()}")


def _syntax_error(error: yaml.MarkedYAMLError, text: str, file: str) -> InputError:
    marks: tuple[Any, Any] = (error.problem_mark, error.context_mark or error.problem_mark)
    line, begun = (mark.line + 1 for mark in marks)
    cause = f"is not valid YAML or JSON: {error.problem}"
    if begun != line:
        cause += f", {error.context} from line {begun}"
    if any(re.match(r"[ -]*\t", row) for row in text.split("\n", line)[line - 1 : line]):
        cause += "; indent with spaces, not tabs"
    return InputError(cause, (), file, line)


class _Builder:
    def __init__(self, events: Iterator[Any], file: str) -> None:
        self._events, self._file = events, file
        self._anchors: dict[str, tuple[Value, int]] = {}  # each value and how many it holds
        self._values = self._aliased = 0

    def document(self) -> Node:
        found = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                value, line = self._entry(event, ())
                if found and value is not None:
                    raise self._error("has a second document: remove the '---' before it", event)
                found = found or Node(value, line, self._file)
        if not found:
            raise InputError("is empty", file=self._file)
        return found

    def _entry(self, event: Any, place: Place) -> Entry:
        before, line = self._values, event.start_mark.line + 1
        self._values += 1
        if self._values > limits.MAX_VALUES:
            raise self._error(f"has more than the limit of {limits.MAX_VALUES:,} values", event)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, place), line
        if event.tag not in _TAGS:
            raise self._error(f"the tag {event.tag!r} is not supported", event, place)
        value: Value
        if isinstance(event, yaml.ScalarEvent):
            value = None if event.implicit[0] and event.value in _NOTHING else _trim(event.value)
        elif len(place) >= limits.MAX_NESTING:
            raise self._error(f"is nested deeper than the limit of {limits.MAX_NESTING}", event)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._entry(first, (*place, index)) for index, first in self._members(place)]
        else:
            value = self._mapping(place)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - before
        return value, line

    def _members(self, place: Place) -> Iterator[tuple[int, Any]]:
        """Count the members of the open list or mapping, and yield the first event of each."""
        for index, event in enumerate(self._events):
            if isinstance(event, yaml.CollectionEndEvent):
                return
            if index == limits.MAX_ENTRIES:
                raise self._error(f"has more than the limit of {index:,} entries", event, place)
            yield index, event

    def _mapping(self, place: Place) -> dict[str, Entry]:
        own: dict[str, Entry] = {}
        for _, event in self._members(place):
            key = _trim(event.value) if isinstance(event, yaml.ScalarEvent) else None
            if key is None:
                raise self._error("a key must be plain text", event, place)
            if key in own:
                cause = f"key {key!r} is repeated (first on line {own[key][1]})"
                raise self._error(cause, event, (*place, key))
            own[key] = self._entry(next(self._events), (*place, key))[0], event.start_mark.line + 1
        return self._merge(own, place) if "<<" in own else own

    def _merge(self, own: dict[str, Entry], place: Place) -> dict[str, Entry]:
        """Fill in the keys of the mappings after `<<`."""
        bases, line = own.pop("<<")
        for base, _ in bases if isinstance(bases, list) else [(bases, line)]:
            if not isinstance(base, dict):
                raise InputError("only mappings can be merged", (*place, "<<"), self._file, line)
            for key, entry in base.items():
                own.setdefault(key, entry)
        return own

    def _alias(self, event: Any, place: Place) -> Value:
        if event.anchor not in self._anchors:
            raise self._error(f"the alias *{event.anchor} has no anchor before it", event, place)
        value, size = self._anchors[event.anchor]
        self._values += size - 1
        self._aliased += size
        if self._aliased > limits.MAX_ALIASED_VALUES:
            cause = f"aliases stand for more than the limit of {limits.MAX_ALIASED_VALUES:,} values"
            raise self._error(cause, event)
        return value

    def _error(self, cause: str, event: Any, place: Place = ()) -> InputError:
        return InputError(cause, place, self._file, event.start_mark.line + 1)


def _trim(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip())
