"""Nodes and launch files that were written for the first release still work with this one."""

import runpy
import shutil
from pathlib import Path

import pytest

from support import interface

ROOT = Path(__file__).parents[2]
DEFINITIONS, LAUNCH = interface.released("definitions"), interface.released("launch")


@pytest.mark.parametrize("file", DEFINITIONS)
def test_messages_have_exactly_their_fields_and_at_least_their_constants(file):
    now, before = interface.definition(ROOT / file), DEFINITIONS[file]
    assert now["fields"] == before["fields"]
    assert set(now["constants"]) >= set(before["constants"])


@pytest.mark.parametrize("file", LAUNCH)
def test_launch_files_take_their_arguments(file, monkeypatch):
    """A stored default of None stands for a path, which depends on the installation."""
    pytest.importorskip("launch_ros", reason="needs launch_ros, which has no wheels")
    which = shutil.which  # listing the arguments needs no Gazebo
    monkeypatch.setattr(shutil, "which", lambda name, **more: name == "gz" or which(name, **more))
    description = runpy.run_path(str(ROOT / "launch" / file))["generate_launch_description"]()
    defaults = {}
    for argument in description.get_launch_arguments():
        defaults.setdefault(argument.name, argument.default_value)
    assert None not in defaults.values()
    for name, before in LAUNCH[file].items():
        assert name in defaults
        assert before is None or "".join(part.text for part in defaults[name]) == before
