"""RViz markers: lanes, stations, closures, and AGVs with their pairing, waits and paths."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any

from geometry_msgs.msg import Point, Pose
from visualization_msgs.msg import Marker, MarkerArray

from ahasp_planner.execution.views.overview import AgvSummary, Overview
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
    def __init__(self, site: Site, frame_id: str) -> None:
        self._site, self._frame_id = site, frame_id
        self._floor: list[Marker] = []

    def array(self, fleet: Overview, poses: Mapping[str, Pose], anew: bool = False) -> MarkerArray:
        """Each array is complete. One that starts `anew` clears what another plant has left."""
        self._floor = self._floor or list(self._lanes_and_stations())
        markers = [*self._floor, *self._closures(fleet), *self._fleet(fleet, poses)]
        return MarkerArray(markers=[Marker(action=Marker.DELETEALL)] * anew + markers)

    def _lanes_and_stations(self) -> Iterator[Marker]:
        site = self._site
        ends = (site.stations[name] for lane in site.lanes for name in (lane.start, lane.end))
        yield self._shape("lanes", Marker.LINE_LIST, 0.15, _GREY, ends)
        yield self._shape("stations", Marker.SPHERE_LIST, 0.6, _GREY, site.stations.values())
        if len(site.stations) <= MAX_LABELS:
            for index, station in enumerate(site.stations.values()):
                yield self._label("station names", index, station.name, station, -1.0)

    def _closures(self, fleet: Overview) -> Iterator[Marker]:
        stations = self._site.stations
        ends = (stations[name] for lane in fleet.closed_lanes for name in lane)
        yield self._shape("closed lanes", Marker.LINE_LIST, 0.4, _RED, ends)
        closed = (stations[name] for name in fleet.closed_stations)
        yield self._shape("closed stations", Marker.CUBE_LIST, 0.9, _RED, closed)

    def _fleet(self, fleet: Overview, poses: Mapping[str, Pose]) -> Iterator[Marker]:
        pairs, waits, paths = [], [], []
        for index, agv in enumerate(fleet.agvs):
            if agv.name not in poses:
                continue
            pose, is_carrier = poses[agv.name], agv.kind == "carrier"
            unwell = agv.trouble.code or not agv.available
            colour = _RED if unwell else _BLUE if is_carrier else _ORANGE
            body = self._marker("agvs", index, Marker.CUBE, 1.6 if is_carrier else 1.0, colour)
            body.pose.position.x, body.pose.position.y = pose.position.x, pose.position.y
            body.pose.position.z, body.scale.z = (0.2 if is_carrier else 0.6), 0.4
            body.pose.orientation = pose.orientation
            yield body
            above = 1.4 if is_carrier else 2.2
            yield self._label("agv names", index, _caption(agv), pose.position, above)
            if is_carrier and agv.partner in poses:
                pairs += [pose.position, poses[agv.partner].position]
            for other in filter(None, map(poses.get, agv.waits_for)):
                waits += [pose.position, other.position]
            paths += [end for leg in pairwise(agv.released) for end in leg]
        yield self._shape("waits", Marker.LINE_LIST, 0.1, _RED, waits)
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


def _caption(agv: AgvSummary) -> str:
    notes = (
        "" if agv.battery is None else f"{agv.battery:.0%}",
        "removed" if agv.removed else agv.sent_to and f"sent to {agv.sent_to}",
    )
    return "\n".join(filter(None, (agv.name, *notes)))
