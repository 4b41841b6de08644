"""`scripts/test test/execution/test_floor_chaos.py --floor-seeds 0:10000` runs the long version."""

from collections import Counter

import pytest

from ahasp_planner.traffic.net import Net
from support.floor_chaos import FloorChaos


def storms(seeds, traffic=True):
    seen = Counter()
    for seed in seeds:
        try:
            seen += FloorChaos(seed, traffic).play()
        except Exception as error:
            raise AssertionError(f"seed {seed}: {error!r}") from error
    return seen


def test_no_touch_and_no_standstill_in_any_storm(request):
    seen = storms(range(*map(int, request.config.getoption("floor_seeds").split(":"))))
    for kind in (
        "crashes",
        "DONE",
        "AGV_SILENT",
        "WAY_BLOCKED",
        "WAY_CLOSED",
        "charges",
        "removals",
        "bad contacts",
        "edits taken",
        "edits refused",
    ):
        assert seen[kind], f"no storm held {kind}"


def test_closures_and_charging_without_traffic():
    assert storms(range(20), traffic=False)["WAY_CLOSED"]


def leave_out_the_wait_for_a_turn(monkeypatch):
    """A move waits only for the pieces that are held now."""

    def holder_only(net, name, move):
        return net.holder_near(name, net.floor.arcs[move.arc].block)

    monkeypatch.setattr(Net, "ahead_of", holder_only)


def leave_out_every_wait(monkeypatch):
    monkeypatch.setattr(Net, "ahead_of", lambda net, name, move: "")


def free_pieces_early(monkeypatch):
    """All but the last released block count as left behind."""
    holder_near, rivals = Net.holder_near, Net._rivals

    def last_only(net, name, piece):
        near = net.floor.conflicts[piece]
        holder = holder_near(net, name, piece)
        return holder if holder and net.pieces(net.ways[holder])[-1] in near else ""

    def unreleased(net, name, move):
        for time, other in rivals(net, name, move):
            if all(time != held.depart for held in net.ways[other].held[:-1]):
                yield time, other

    monkeypatch.setattr(Net, "holder_near", last_only)
    monkeypatch.setattr(Net, "_rivals", unreleased)


@pytest.mark.parametrize(
    ("sabotage", "sign"),
    [
        (leave_out_the_wait_for_a_turn, "seed"),
        (leave_out_every_wait, "touch"),
        (free_pieces_early, "touch"),
    ],
)
def test_the_storms_catch_a_broken_net(sabotage, sign, monkeypatch):
    sabotage(monkeypatch)
    with pytest.raises(AssertionError, match=sign):
        storms(range(100))
