"""A request's parameters. Each method raises `InputError` for a value that will not do."""

from collections.abc import Collection

from ahasp_planner.console.fields import parse_iso
from ahasp_planner.formats.node import Node
from ahasp_planner.model import InputError
from ahasp_planner.model.checks import check_name, unknown

MAX_SEARCH = 200


class Query(dict[str, str]):
    def search(self) -> str:
        if len(search := self.get("search", "")) > MAX_SEARCH:
            raise InputError(f"must have at most {MAX_SEARCH} characters", ("search",))
        return search

    def name(self, key: str) -> str:
        if name := self.get(key, ""):
            check_name(name, key)
        return name

    def choices(self, key: str, known: Collection[str]) -> set[str]:
        """With commas between them, and in either case."""
        chosen = set(filter(None, self.get(key, "").upper().split(",")))
        for choice in chosen.difference(known):
            raise InputError(unknown(key, choice[:MAX_SEARCH], known))
        return chosen

    def count(self, key: str, default: int, most: int) -> int:
        text = self.get(key, str(default))
        if not (text.isascii() and text.isdecimal() and len(text) < 20 and int(text) <= most):
            raise InputError(f"must be a whole number from 0 to {most}", (key,))
        return int(text)

    def flag(self, key: str) -> bool:
        return Node(self.get(key, "false"), 0, "", (key,)).flag()

    def moment(self, key: str) -> float | None:
        try:
            return parse_iso(self[key]) if key in self else None
        except ValueError as error:
            raise InputError(str(error), (key,)) from None
