"""Describes the public interface as plain data, in the form in which a release's is stored."""

import argparse
import dataclasses
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest
import yaml

STORED = Path(__file__).parents[1] / "promises" / "stored"
RELEASES = {
    path.stem.removeprefix("release_"): yaml.safe_load(path.read_text())
    for path in sorted(STORED.glob("release_*.yaml"))
}


def released(part):
    """A test's parameters: the name and the description of each item in each release's `part`."""
    return [
        pytest.param(name, item, id=f"{version}-{name}")
        for version, release in RELEASES.items()
        for name, item in release.get(part, {}).items()
    ]


def public_names(module_name):
    module = import_module(module_name)
    return {name: _described(getattr(module, name)) for name in module.__all__}


def _described(thing):
    if isinstance(thing, dict):
        return {"members": dict.fromkeys(thing)}
    if inspect.isfunction(thing):
        return {"parameters": _parameters(thing)}
    if not inspect.isclass(thing) or not _is_ours(thing):
        return {}
    members = {}
    for base in filter(_is_ours, reversed(thing.__mro__)):
        for name in (*inspect.get_annotations(base), *vars(base)):
            if not name.startswith("_"):
                member = getattr(thing, name, None)
                members[name] = _parameters(member) if callable(member) else None
    bases = [base.__name__ for base in thing.__mro__[1:-1] if not base.__name__.startswith("_")]
    return {"parameters": _parameters(thing), "members": members, "bases": bases}


def _is_ours(thing):
    return thing.__module__.startswith("ahasp_planner")


def _parameters(function):
    """As they are written in a `def`, without the annotations."""
    words = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and not any(w[0] == "*" for w in words):
            words.append("*")
        default = parameter.default
        word = str(parameter.replace(annotation=parameter.empty, default=parameter.empty))
        if default is not parameter.empty:
            plain = not callable(default) and not dataclasses.is_dataclass(default)
            word += f"={default!r}" if plain else "=..."
        words.append(word)
    return words


def takes_every_call(now, before):
    """Whether a function with the parameters `now` takes each call that fitted `before`."""

    def positional(words):
        return words[: next((n for n, word in enumerate(words) if word[0] == "*"), None)]

    def name(word):
        return word.partition("=")[0]

    order = list(map(name, positional(before)))
    kept = all(word in now or word in map(name, now) for word in before if word != "*")
    in_order = list(map(name, positional(now)))[: len(order)] == order
    return (
        kept and in_order and all("=" in word or word[0] == "*" or word in before for word in now)
    )


def arguments(command):
    """A command's flags by each of their spellings, and its positional arguments by number."""
    from ahasp_planner.cli.main import _parser

    actions = _parser(command)._actions
    (commands,) = (action for action in actions if isinstance(action, argparse._SubParsersAction))
    found, position = {}, 0
    for action in commands.choices[command]._actions:
        position += not action.option_strings
        described = {"values": action.nargs, "required": action.required}
        if action.choices:
            described["choices"] = list(action.choices)
        if isinstance(action.default, int | float | str) and action.dest not in ("help", "threads"):
            described["default"] = action.default
        found |= {spelling: dict(described) for spelling in action.option_strings or [position]}
    return found


def definition(path):
    """The fields of a .msg or .srv file in their order, and its constants."""
    lines = [" ".join(line.partition("#")[0].split()) for line in path.read_text().splitlines()]
    constants = [line for line in lines if re.match(r"\S+ [A-Z]\w* ?=", line)]
    fields = [line for line in lines if line and line not in constants]
    return {"fields": fields, "constants": [re.sub(" ?= ?", "=", line) for line in constants]}
