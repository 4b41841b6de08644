"""The HTTP API's description holds all that an earlier release's did, and asks for no more."""

import pytest

from support import interface

pytest.importorskip("tornado")

from ahasp_planner.console.routes.openapi import description


def check(now, before, place):
    if isinstance(before, dict):
        for key, value in before.items():
            assert key in now, (*place, key)
            check(now[key], value, (*place, key))
        if "requestBody" in place and "properties" in before:
            assert set(now.get("required", ())) <= set(before.get("required", ())), place
    elif place[-1] == "parameters":
        named = {parameter["name"]: parameter for parameter in now}
        check(named, {parameter["name"]: parameter for parameter in before}, (*place, "by name"))
    elif place[-1] in ("enum", "required") and isinstance(before, list):
        assert set(before) <= set(now), place
    elif isinstance(before, list):
        for new, old in zip(now, before, strict=True):
            check(new, old, (*place, "item"))
    else:
        assert now == before, place


@pytest.mark.parametrize(("part", "before"), interface.released("http"))
def test_routes_and_schemas_have_only_grown(part, before):
    check(description()[part], before, (part,))
