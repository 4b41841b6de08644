"""Programs and scripts that were written for an earlier release still run."""

import pytest

from ahasp_planner.cli.commands.demo import FAST
from support import interface


@pytest.mark.parametrize(("module", "released"), interface.released("names"))
def test_public_names_take_the_calls_that_they_took(module, released):
    if module == "ahasp_planner.ros":
        pytest.importorskip("ahasp_planner.msg", reason="needs rclpy and the messages")
    present = interface.public_names(module)
    for name, before in released.items():
        now = present[name]
        assert set(before.get("bases", ())) <= set(now.get("bases", ())), name
        if "parameters" in before:
            assert interface.takes_every_call(now["parameters"], before["parameters"]), (now, name)
        for member, parameters in before.get("members", {}).items():
            assert member in now["members"], name
            if parameters is not None:
                assert interface.takes_every_call(now["members"][member], parameters), (
                    name,
                    member,
                )


@pytest.mark.parametrize(
    ("now", "fits"),
    [
        ("a b=1 * c=2", True),
        ("a=0 b=1 d=3 * e=4 c=2", True),
        ("a b=1 c=2", True),
        ("a d=3 b=1 * c=2", False),
        ("a * b=1 c=2", False),
        ("a b=5 * c=2", False),
        ("a b * c=2", False),
        ("a b=1 * c=2 d", False),
        ("a b=1", False),
    ],
)
def test_a_break_in_a_signature_is_noticed(now, fits):
    assert interface.takes_every_call(now.split(), ["a", "b=1", "*", "c=2"]) == fits


@pytest.mark.parametrize(("command", "released"), interface.released("commands"))
def test_commands_take_the_arguments_that_they_took(command, released):
    present = interface.arguments(command)
    for spelling, before in released.items():
        now = present[spelling]
        assert now["values"] == before["values"], spelling
        if (command, spelling) == ("demo", "--speed-up") and "default" in before:
            now["default"] = FAST  # it now depends on --serve
        assert now.get("default") == before.get("default"), spelling
        assert now["required"] <= before["required"], spelling
        if "choices" in now:
            assert set(now["choices"]) >= set(before["choices"]), spelling
    assert not [new for new in present.keys() - released.keys() if present[new]["required"]]
