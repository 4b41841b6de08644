"""RViz markers: lanes, stations, AGVs, their pairing and their paths."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from geometry_msgs.msg import Point, Pose
from visualization_msgs.msg import Marker, MarkerArray

from ahasp_planner.execution.effects import CommandType
from ahasp_planner.execution.state import State
from ahasp_planner.model import Site
from ahasp_planner.ros.topics import Topic, latched

TOPIC = Topic("markers", MarkerArray, latched(1))

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
_BLUE, _ORANGE, _GREEN, _RED = (
    (0.0, 0.45, 0.7),
    (0.9, 0.62, 0.0),
    (0.0, 0.62, 0.45),
    (0.84, 0.37, 0.0),
)
_GREY, _WHITE = (0.55, 0.55, 0.55), (1.0, 1.0, 1.0)
MAX_LABELS = 300  # more station names than this are a blur, and slow to send


class Markers:
    """Each array is complete. After the first, they are made only while somebody listens."""

    def __init__(self, publisher: Any, frame_id: str) -> None:
        self._publisher, self._frame_id = publisher, frame_id
        self._floor: list[Marker] = []
        self.poses: dict[str, Pose] = {}

    def publish(self, state: State) -> None:
        site = state.plant.site
        if site.has_coordinates and (not self._floor or self._publisher.get_subscription_count()):
            self._floor = self._floor or list(self._site(site))
            self._publisher.publish(MarkerArray(markers=[*self._floor, *self._fleet(state)]))

    def _site(self, site: Site) -> Iterator[Marker]:
        ends = (site.stations[name] for lane in site.lanes for name in (lane.start, lane.end))
        yield self._shape("lanes", Marker.LINE_LIST, 0.15, _GREY, ends)
        yield self._shape("stations", Marker.SPHERE_LIST, 0.6, _GREY, site.stations.values())
        if len(site.stations) <= MAX_LABELS:
            for index, station in enumerate(site.stations.values()):
                yield self._label("station names", index, station.name, station, -1.0)

    def _fleet(self, state: State) -> Iterator[Marker]:
        site, pairs, paths = state.plant.site, [], []
        for index, (name, agv) in enumerate(state.agvs.items()):
            if name not in self.poses:
                continue
            pose, is_carrier = self.poses[name], state.plant.kinds[name] == "carrier"
            colour = _RED if agv.unfit else _BLUE if is_carrier else _ORANGE
            body = self._marker("agvs", index, Marker.CUBE, 1.6 if is_carrier else 1.0, colour)
            body.pose.position.x, body.pose.position.y = pose.position.x, pose.position.y
            body.pose.position.z, body.scale.z = (0.2 if is_carrier else 0.6), 0.4
            body.pose.orientation = pose.orientation
            yield body
            yield self._label("agv names", index, name, pose.position, 1.4 if is_carrier else 2.2)
            if is_carrier and (command := agv.command):
                if command.partner in self.poses:
                    pairs += [pose.position, self.poses[command.partner].position]
                if command.type is CommandType.MOVE:
                    path = site.path(command.origin, command.station)
                    paths += [end for leg in pairwise(path) for end in leg]
        yield self._shape("pairing", Marker.LINE_LIST, 0.1, _ORANGE, pairs)
        yield self._shape("paths", Marker.LINE_LIST, 0.3, _GREEN, paths)

    def _shape(
        self, group: str, kind: int, size: float, colour: tuple[float, ...], points: Iterable[Any]
    ) -> Marker:
        marker = self._marker(group, 0, kind, size, colour)
        marker.points = [Point(x=float(point.x), y=float(point.y)) for point in points]
        if not marker.points:  # RViz takes an empty list for an error
            marker.action = Marker.DELETE
        return marker

    def _label(self, group: str, index: int, text: str, at: Any, offset: float) -> Marker:
        marker = self._marker(group, index, Marker.TEXT_VIEW_FACING, 0.8, _WHITE)
        marker.text = text
        marker.pose.position = Point(x=float(at.x), y=at.y + offset, z=1.0)
        return marker

    def _marker(
        self, group: str, index: int, kind: int, size: float, colour: tuple[float, ...]
    ) -> Marker:
        marker = Marker(ns=group, id=index, type=kind)
        marker.header.frame_id = self._frame_id
        marker.scale.x = marker.scale.y = marker.scale.z = size
        marker.color.r, marker.color.g, marker.color.b, marker.color.a = *colour, 1.0
        return marker
