"""What the coordinator knows of the traffic: the order net, and how far it is up to date."""

import math

from ahasp_planner.model import Problem
from ahasp_planner.traffic.floor import floor_of
from ahasp_planner.traffic.net import Net, Stop
from ahasp_planner.traffic.parking import parking_of
from ahasp_planner.traffic.situation import Situation

MOST_REJECTIONS = 3


class Control:
    def __init__(self, plant: Problem) -> None:
        self.floor = floor_of(plant)
        self.places = tuple(self.floor.point[name] for name in parking_of(plant))
        self.net = Net(self.floor, {})
        self.unheard = set(plant.fleet.carriers)  # since the start

        self.wanted = True  # the trips are to be laid again
        self.unchecked = True  # the net's stops are to be compared with the routes
        self.next_look = math.inf  # when a trip comes near enough to be laid
        self.asked: Situation | None = None  # what is being laid
        self.outdated = False  # a carrier has joined or left the floor since then
        self.rejections = MOST_REJECTIONS  # of answers in a row, as releases had overtaken them
        self.error, self.retry_at = "", 0.0  # on the steady clock

        self.offered: set[Stop] = set()  # the stops that were last to be laid
        self.incomplete = False  # some of them found no way
        self.times: dict[tuple[str, str], float] = {}  # of the others, by task and step
        self.wayless: set[str] = set()  # the attached tasks that found none
        self.resting: set[str] = set()  # empty carriers whose moves have lost their purpose

    @property
    def frozen(self) -> bool:
        """Nothing is released until the next ways are in, so that those are sure to fit."""
        return self.rejections >= MOST_REJECTIONS

    @property
    def at_rest(self) -> bool:
        """Every carrier stands at a station, and none is about to leave."""
        up_to_date = not (self.wanted or self.unchecked or self.asked)
        return up_to_date and all(map(self.net.stays, self.net.ways.values()))
