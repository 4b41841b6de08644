"""Nodes and launch files that were written for an earlier release still work with this one."""

import runpy
import shutil
from pathlib import Path

import pytest

from support import interface

ROOT = Path(__file__).parents[2]
REQUIRED = {"vda5050.launch.py": {"plant_file", "config_file"}}  # since they were first released


@pytest.mark.parametrize(("file", "before"), interface.released("definitions"))
def test_messages_have_exactly_their_fields_and_at_least_their_constants(file, before):
    now = interface.definition(ROOT / file)
    assert now["fields"] == before["fields"]
    assert set(now["constants"]) >= set(before["constants"])


@pytest.mark.parametrize(("file", "released"), interface.released("launch"))
def test_launch_files_take_their_arguments(file, released, monkeypatch):
    """A stored default of None stands for none, or for a path of the installation."""
    pytest.importorskip("launch_ros", reason="needs launch_ros, which has no wheels")
    which = shutil.which  # listing the arguments needs no Gazebo
    monkeypatch.setattr(shutil, "which", lambda name, **more: name == "gz" or which(name, **more))
    description = runpy.run_path(str(ROOT / "launch" / file))["generate_launch_description"]()
    defaults = {}
    for argument in description.get_launch_arguments():
        defaults.setdefault(argument.name, argument.default_value)
    assert {name for name in defaults if defaults[name] is None} <= REQUIRED.get(file, set())
    for name, before in released.items():
        assert name in defaults
        assert before is None or "".join(part.text for part in defaults[name]) == before
