"""Hands launch arguments to this package's nodes so that no parameter file can beat them.

rcl merges all files and `-p` rules by their key, such as `/**`, and applies the keys in the order
in which each first came. So no key is sure to be the last, and the values go round rcl instead.
"""

import json
from collections.abc import Iterable, Mapping

from ahasp_planner.model import InputError

_OPTION = "--launch-argument="


def overriding(parameters: Mapping[str, object]) -> list[str]:
    """The `arguments` for a node's executable."""
    return [_OPTION + json.dumps(item, ensure_ascii=False) for item in parameters.items()]


def overrides(words: Iterable[str]) -> dict[str, object]:
    """The parameters that `overriding` has put on a command line."""
    try:
        return dict(json.loads(w.removeprefix(_OPTION)) for w in words if w.startswith(_OPTION))
    except (ValueError, TypeError):
        raise InputError(f"{_OPTION} is for launch files; use --ros-args -p") from None
