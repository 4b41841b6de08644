import math
import random

import pytest
from hypothesis import given, settings

from ahasp_planner.model import Traffic
from ahasp_planner.model.motion import Motion
from ahasp_planner.traffic import roads as roads_module
from ahasp_planner.traffic.floor import Floor, floor_of
from ahasp_planner.traffic.roads import Roads, roads_of
from ahasp_planner.traffic.router import Leg, PlainRouter, Router
from ahasp_planner.traffic.timetable import Move
from support.lanes import random_plant, site_of
from support.motion import with_motion
from support.problems import seeds

both = pytest.mark.parametrize("kind", [PlainRouter, Router])
SIDING = site_of(
    {"W": (0, 0), "M": (10, 0), "E": (20, 0), "S": (10, 4), "X": (-10, 0), "Y": (30, 0)},
    ["X-W", "W-M", "M-E", "E-Y", "M-S"],
)
FLOOR = Floor(SIDING, Traffic(0.5))
W, M, E, S, X, Y = (FLOOR.point[name] for name in "WMESXY")


def random_leg(rng, points, now):
    return Leg(
        tuple(rng.sample(range(points), rng.choice([0, 1, 1, 1, 3]))),
        rng.choice([0, now + rng.uniform(0, 60)]),
        rng.choice([0, 8, 30]),
        rng.choice([0, 0, 0, now + 100]),
        rng.choice([math.inf, math.inf, now + 150]),
        rng.random() < 0.5,
    )


def compare_routers(roads, seed):
    """Give both the same random calls. Returns how many routes were found."""
    rng, floor, found = random.Random(seed), roads.floor, 0
    closed = set(rng.sample(range(len(floor.arcs)), rng.choice([0, 3])))
    opens = rng.choice([50.0, 1e6])
    rules = closed, opens, [floor.point[f"C{i}"] for i in range(rng.choice([0, 4]))]
    routers = plain, compiled = PlainRouter(roads, *rules), Router(roads, *rules)
    places = tuple(floor.point[f"K{i}"] for i in range(4))
    free = [(place, 0.0) for place in places[:3]]
    for router in routers:
        for carrier, start in enumerate(free):
            router.book(carrier, *start, [])
    for _ in range(12):
        carrier = rng.randrange(3)
        point, since = free[carrier]
        legs = [random_leg(rng, len(floor.points), since) for _ in range(rng.randint(1, 3))]
        legs.append(Leg(places, until=math.inf))
        laid = plain.route(carrier, point, since, legs)
        assert compiled.route(carrier, point, since, legs) == laid
        if laid:
            found += 1
            for router in routers:
                router.book(carrier, point, since, [move for leg in laid for move in leg.moves])
            moves = [move for leg in laid[:-1] for move in leg.moves]
            end = laid[-2].start + legs[-2].duration
            free[carrier] = floor.arcs[moves[-1].arc].end if moves else point, end
        if rng.random() < 0.2:
            time = free[carrier][1] + rng.uniform(0, 9)
            for router in routers:
                router.lift(carrier, time)
        for piece in rng.sample(range(len(floor.conflicts)), 10):
            query = rng.randrange(4), piece, rng.uniform(0, since)
            assert compiled.gaps(*query) == plain.gaps(*query)
    return found


@given(seeds)
def test_the_compiled_router_gives_the_plain_ones_moves(seed):
    compare_routers(roads_of(random_plant(seed)), seed)


@settings(max_examples=25)
@given(seeds)
def test_they_agree_for_carriers_that_halt_and_turn(seed):
    compare_routers(roads_of(with_motion(random_plant(seed), seed)), seed)


@both
def test_a_carrier_holds_the_corner_on_which_it_turns(kind):
    router = kind(Roads(FLOOR, Motion(1.0, halt=2.0, turn_rate=math.pi / 6), 1.0))
    (laid,) = router.route(0, W, 0.0, [Leg((S,))])
    assert laid.start == pytest.approx(10 + 2 + 3 + 4 + 2)
    router.book(0, W, 0.0, laid.moves)
    gaps = [(start, end) for start, end in router.gaps(1, M, 0.0) if end > start]
    assert gaps == [(0, 8), (pytest.approx(17), math.inf)]


def test_they_agree_on_a_floor_whose_tables_are_too_large_to_keep(monkeypatch):
    monkeypatch.setattr(roads_module, "TABLE_ENTRIES", 0)
    roads = Roads(floor_of(random_plant(1)), Motion(1.2), 0.5)
    assert sum(compare_routers(roads, seed) for seed in range(3)) > 12


@both
def test_on_an_empty_floor_the_way_is_the_shortest_and_just_in_time(kind):
    (laid,) = kind(Roads(FLOOR, Motion(1.0), 1.0)).route(0, W, 5.0, [Leg((E,), ready=100.0)])
    assert (laid.moves[0].depart, laid.moves[-1].arrive, laid.start) == (80, 100, 100)


@both
def test_a_carrier_waits_in_the_siding_for_one_that_comes_head_on(kind):
    router = kind(Roads(FLOOR, Motion(1.0), 1.0))
    router.book(0, Y, 0.0, router.route(0, Y, 0.0, [Leg((X,))])[0].moves)
    (laid,) = router.route(1, W, 0.0, [Leg((Y,), until=math.inf)])
    ends = [FLOOR.points[FLOOR.arcs[move.arc].end] for move in laid.moves]
    assert max(end.y for end in ends) >= 1
    assert ends[-1].name == "Y"


@both
def test_a_pair_gives_way_in_no_chamber_that_holds_a_shuttle(kind):
    floor = Floor(SIDING, Traffic(0.5, block="lane"))
    router = kind(Roads(floor, Motion(1.0), 1.0), stocked=[S])
    router.book(0, Y, 0.0, router.route(0, Y, 0.0, [Leg((X,))])[0].moves)
    assert router.route(1, M, 0.0, [Leg((Y,), until=math.inf)])
    assert router.route(1, M, 0.0, [Leg((Y,), until=math.inf, paired=True)]) is None
    assert router.route(1, M, 0.0, [Leg((S,), paired=True)])


@both
def test_there_is_no_way_past_a_carrier_until_it_is_lifted(kind):
    router = kind(Roads(FLOOR, Motion(1.0), 1.0))
    router.book(0, M, 0.0, [])
    assert router.route(1, W, 0.0, [Leg((E,))]) is None
    assert router.route(0, W, 0.0, [Leg((E,))])[0].start == 20  # its own booking is no obstacle
    router.lift(0, 50.0)
    assert router.gaps(1, M, 0.0) == [(0, 0), (50, math.inf)]
    assert router.route(1, W, 0.0, [Leg((E,))])[0].start == 62


@both
def test_a_closed_arc_is_driven_only_once_it_opens(kind):
    router = kind(Roads(FLOOR, Motion(1.0), 1.0), set(FLOOR.exits[M]), 300.0)
    assert router.route(0, W, 0.0, [Leg((E,))])[0].start == 310
    assert router.route(0, W, 0.0, [Leg((E,), deadline=300.0)]) is None
    router.closed = ()
    assert router.route(0, W, 0.0, [Leg((E,))])[0].start == 20


def test_the_compiled_router_refuses_numbers_that_the_floor_lacks():
    router = Router(Roads(FLOOR, Motion(1.0), 1.0))
    for call in (
        lambda: router.book(0, W, 0.0, [Move(10**6, 0.0, 1.0)]),
        lambda: router.book(-1, W, 0.0, []),
        lambda: router.gaps(0, 10**6, 0.0),
        lambda: router.route(0, W, 0.0, [Leg((-1,))]),
        lambda: router.route(0, W, 0.0, []),
    ):
        with pytest.raises(IndexError):
            call()
