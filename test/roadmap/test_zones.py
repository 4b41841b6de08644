import networkx as nx
import numpy as np

from ahasp_planner.roadmap.zones import Layer, Zones
from support.halls import Drawn, hall

ENDS = {"A": 1 + 4j, "B": 19 + 4j}


def box(value, resolution=0.5):
    """From 8.03 to 12.03 m in x and from 1.03 to 7.03 m in y, in cells unlike the map's."""
    return Layer(
        np.full((round(6 / resolution), round(4 / resolution)), value), resolution, 8.03 + 1.03j
    )


def test_lanes_keep_their_clearance_from_a_keep_out_zone():
    drawn = Drawn(hall(20, 10), ENDS | {"C": 10 + 4j}, zones=Zones(keepout=box(100.0)))
    assert drawn.clearance(hall(20, 10, (8.03, 1.03, 12.03, 7.03), resolution=0.01)) >= 0.4
    assert drawn.roadmap.unserved["C"].startswith("is in a keep-out zone")
    assert nx.has_path(drawn.graph, "A", "B")


def test_a_costly_zone_is_gone_round_only_if_there_is_a_way():
    zones = Zones(keepout=box(80.0))
    assert Drawn(hall(20, 12), ENDS, zones=zones).clearance(hall(20, 12, (8.6, 1.6, 11.4, 6.4))) > 0
    assert Drawn(hall(20, 7, (0, 0, 20, 1)), ENDS, zones=zones).all_reach_each_other()


def test_lanes_are_cut_where_a_speed_limit_begins():
    drawn = Drawn(
        hall(20, 7, (0, 0, 20, 1)), ENDS, zones=Zones(speeds=box(0.3, 0.1), top_speed=1.2)
    )
    slow = [
        (drawn.place[a].real, drawn.place[b].real)
        for a, b, v in drawn.graph.edges(data="speed")
        if v
    ]
    assert {speed for *_, speed in drawn.graph.edges(data="speed")} == {None, 0.3}
    assert len(slow) == 2 and all(7.9 < min(xs) <= 8.03 and 12.03 <= max(xs) < 12.1 for xs in slow)
