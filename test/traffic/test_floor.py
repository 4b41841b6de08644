from dataclasses import replace

import pytest
from hypothesis import given, settings

from ahasp_planner.model import InputError, OpenSite, Traffic
from ahasp_planner.traffic.floor import Floor, floor_of
from support.lanes import random_plant, site_of
from support.problems import seeds

LINE = site_of({"A": (0, 0), "B": (10, 0), "C": (20, 0), "D": (30, 0)}, ["A-B", "B-C"], ["C-D"])


def conflict(floor, one, other):
    return floor.point[other] in floor.conflicts[floor.point[one]]


@pytest.mark.parametrize(("block", "blocks"), [(2.0, 5), (3.0, 3), (50.0, 1), ("lane", 1)])
def test_lanes_are_cut_into_equal_blocks_that_both_directions_share(block, blocks):
    floor = Floor(LINE, Traffic(0.5, block=block))
    assert len(floor.arcs) == 5 * blocks
    assert len({arc.block for arc in floor.arcs}) == 3 * blocks
    assert [arc.metres for arc in floor.arcs] == pytest.approx([10 / blocks] * 5 * blocks)
    assert not floor.exits[floor.point["D"]]


@settings(max_examples=20)
@given(seeds)
def test_conflicts_are_mutual_and_a_block_has_all_those_of_its_ends(seed):
    floor = floor_of(random_plant(seed))
    for piece, near in enumerate(floor.conflicts):
        assert piece in near
        assert all(piece in floor.conflicts[other] for other in near)
    for arc in floor.arcs:
        assert floor.near([arc.start, arc.end]) <= floor.near([arc.block])


def test_lanes_conflict_where_they_cross_with_no_node():
    site = site_of({"W": (-9, 0), "E": (9, 0), "S": (0, -9), "N": (0, 9)}, one_way=["W-E", "S-N"])
    floor = Floor(site, Traffic(0.5, block="lane"))
    assert floor.arcs[0].block in floor.conflicts[floor.arcs[1].block]
    assert not conflict(floor, "W", "S")


def test_an_exclusive_group_makes_far_stations_conflict():
    floor = Floor(LINE, Traffic(0.5, exclusive=(("A", "B"),)))
    assert conflict(floor, "A", "B")
    assert not conflict(floor, "B", "C")


def test_a_blocked_piece_parts_the_regions():
    floor = Floor(LINE, Traffic(0.5))
    a, b, c, d = (floor.point[name] for name in "ABCD")
    whole, parted = floor.regions(()), floor.regions(floor.conflicts[b])
    assert whole[a] == whole[c] != whole[d]
    assert parted[a] != parted[c]


def test_too_many_blocks_are_refused():
    site = site_of({"A": (0, 0), "B": (1e6, 0)}, ["A-B"])
    with pytest.raises(InputError, match="make it longer"):
        Floor(site, Traffic(0.5))


def test_a_site_without_lanes_is_refused():
    plant = random_plant(0)
    with pytest.raises(InputError, match="needs a site of lanes"):
        floor_of(replace(plant, site=OpenSite(plant.site.stations.values())))
