"""MOVEs as one order: the released stretches are its base, and the preview is its horizon."""

import math
from collections.abc import Sequence
from itertools import pairwise

from ahasp_planner.execution.effects import Command, CommandType
from ahasp_planner.model import Station
from ahasp_planner.model.leg import Leg
from ahasp_planner.vda5050.body import Body
from ahasp_planner.vda5050.job import Job
from ahasp_planner.vda5050.link import Link
from ahasp_planner.vda5050.order import Failed
from ahasp_planner.vda5050.writing import Node

_SAME = 1e-3  # metres
_MADE_UP_IDS = 900_000_000  # for points between stations, where only digits will do


class Drive(Job):
    """It outlasts its MOVEs while the vehicle has a horizon, so that the next is an update."""

    def __init__(self, link: Link, body: Body, command: Command) -> None:
        super().__init__(link, body, command)
        self._way: list[Station] = []  # all that has been released, from where the order begins
        self._joins_at: Station | None = None  # on the path, if the way begins beside that
        self._ends: dict[int, int] = {}  # each open MOVE's last index in the way
        self._base: list[Node] = []  # as much of the way as has been written
        self._horizon: list[Station] = []
        self._offered: list[Station] = []  # the horizon before it was cut to fit a message
        self._reached = -1  # the last index that the vehicle has passed
        self._accepted = -1  # the last index that it is known to have
        self._was_attached = body.memory.attached

    @property
    def is_over(self) -> bool:
        return not self.awaits_news and not self._horizon

    def extend(self, command: Command) -> bool:
        if self.is_over or not self._way or not _continues(self._way[-1], command):
            return False
        self.commands.append(command)
        self._way += command.path[1:]
        self._ends[command.id] = len(self._way) - 1
        return True

    def follow(self) -> None:
        if self._was_attached and not self.body.memory.attached:
            raise Failed("it has lost its coupling")
        if not self.order:
            return
        self.order.check()
        if self.order.shown < 0:
            return
        state = self.link.state
        # At first the last node is still that of the order before.
        number = state.last_node_sequence_id // 2
        index = number - self.order.offset
        is_ours = 0 <= index < len(self._base) and self._base[index].id == state.last_node_id
        if is_ours and all(ahead > 2 * number for ahead in state.nodes):
            self._reached = max(self._reached, index)
        if self.order.is_delivered:
            self._accepted = len(self._base) - 1
        while self.commands and self._has_passed(self._ends[self.commands[0].id]):
            del self._ends[self.commands.pop(0).id]
        # A cancelled order keeps its id, and has no nodes left either.
        has_horizon = self._horizon and self.order.is_delivered
        if not state.nodes and (self._reached < self._accepted or (has_horizon and not self._ends)):
            raise Failed("its order was cancelled on the way")

    def lead(self, preview: Sequence[Command]) -> None:
        link = self.link
        if not self.order:
            if not link.takes_new_order:
                return
            if not self._way:
                self._way = self._join(self.commands[0].path)
                self._ends[self.commands[0].id] = len(self._way) - 1
                return  # the MOVEs that are queued behind it can now be added
            self.order = self.new_order()
        if self.order.is_delivered and link.takes_orders:
            self._write(preview)
        self.order.deliver()

    def _write(self, preview: Sequence[Command]) -> None:
        assert self.order
        first = max(0, len(self._base) - 1)  # an update begins with the base's last node
        room = self.link.factsheet.limits.nodes
        end = max(0, self._reached) + room  # the first index with no room
        beyond = _beyond(self._way[-1], preview)
        may_stop = not beyond or self.body.memory.attached  # its preview lacks the shuttle's LOAD
        base, way = self._base[first:], self._way + beyond
        for index in range(len(self._base), min(end, len(self._way))):
            stops = may_stop and 0 < index == len(self._way) - 1
            base.append(self._node(way, index, stops))
        horizon = beyond[: max(0, min(self.link.vehicle.horizon, end - len(self._way)))]
        if first + len(base) == len(self._base) and horizon == self._offered:
            return
        ahead = [self._node(way, len(self._way) + index) for index in range(len(horizon))]
        size = self.order.write(base + ahead, first, len(base))
        self._base[first:] = base[:size]
        self._horizon, self._offered = horizon[: max(0, size - len(base))], horizon

    def _node(self, way: Sequence[Station], index: int, stops: bool = False) -> Node:
        """Only where it `stops` must a vehicle face the station's way."""
        assert self.order
        point, plant, pose = way[index], self.body.plant, self.link.pose
        known = plant.site.stations.get(point.name)
        yaw, speed = known.yaw if known and stops else None, None
        if behind := next((p for p in reversed(way[:index]) if p.line_to(point) >= _SAME), None):
            heading = math.atan2(point.y - behind.y, point.x - behind.x)
            start = self._joins_at if self._joins_at and behind is way[0] else behind
            limit = self.body.lane_limits.on(Leg((start.x, start.y), (point.x, point.y)))
            if limit < math.inf or self.order.style.requires("maxSpeed"):
                speed = min(limit, plant.fleet.speed)
        else:
            heading = pose.theta if pose else 0.0
        return Node(self._id(point, index), point.name, point.x, point.y, heading, yaw, speed)

    def _id(self, point: Station, index: int) -> str:
        vehicle = self.link.vehicle
        if point.name:
            return vehicle.node_id(point.name)
        if not vehicle.positions:
            raise Failed("its way has a point between stations, but it takes no positions")
        id = f"{point.x:.3f}_{point.y:.3f}"
        return id if self.link.factsheet.limits.allows(id) else str(_MADE_UP_IDS + index)

    def _has_passed(self, index: int) -> bool:
        if self._reached != index:
            return self._reached > index
        point, body = self._way[index], self.body
        if index < len(self._way) - 1:
            # It may count a node as passed from far off, while it still blocks the piece behind.
            after = self._way[index + 1]
            return body.is_at(point) or body.distance_to(after.x, after.y) < point.line_to(after)
        if self.link.state.driving or self.link.fault:
            return False
        if self.is_misplaced(not body.is_at(point)):
            miss = body.distance_to(point.x, point.y)
            raise Failed(f"it stopped {miss:.2f} m from its goal, which is beyond its tolerance")
        return body.is_at(point)

    def _join(self, path: Sequence[Station]) -> list[Station]:
        """The rest of the path from where the vehicle is: an order must begin there."""
        link, body, pose = self.link, self.body, self.link.pose
        if not path:
            raise Failed("the MOVE has no path")
        if pose is None:
            ids = [point.name and link.vehicle.node_id(point.name) for point in path]
            if not link.state.last_node_id or link.state.last_node_id not in ids:
                raise Failed(f"its last node {link.state.last_node_id!r} is not on its path")
            return list(path[ids.index(link.state.last_node_id) :])
        if body.is_at(path[0]):
            return list(path)
        here = Station("", pose.x, pose.y)
        offsets = [_offset(here, *leg) for leg in pairwise(path)] or [here.line_to(path[0])]
        least = min(offsets)
        if body.plant.traffic and least > 2 * link.vehicle.tolerance:
            raise Failed(f"it stands {least:.2f} m off its path")
        # Where the path doubles back, the first pass is the one that skips nothing.
        leg = next(index for index, offset in enumerate(offsets) if offset <= least + _SAME)
        for index in range(leg, min(leg + 2, len(path))):
            if body.is_at(path[index]):
                return list(path[index:])
        is_before = here.line_to(path[leg]) <= least + _SAME
        self._joins_at = path[leg]
        return [here, *path[leg if is_before else leg + 1 :]]


def _continues(end: Station, command: Command) -> bool:
    if command.type is not CommandType.MOVE or not command.path:
        return False
    return command.path[0].name == end.name and command.path[0].line_to(end) < _SAME


def _beyond(end: Station, preview: Sequence[Command]) -> list[Station]:
    """The way that is expected to follow with no other step in between."""
    way = [end]
    for command in preview:
        if not _continues(way[-1], command):
            break
        way += command.path[1:]
    return way[1:]


def _offset(point: Station, start: Station, end: Station) -> float:
    dx, dy, px, py = end.x - start.x, end.y - start.y, point.x - start.x, point.y - start.y
    share = min(1.0, max(0.0, (px * dx + py * dy) / (dx * dx + dy * dy or 1.0)))
    return math.hypot(px - share * dx, py - share * dy)
