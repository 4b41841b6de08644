"""Ways round the stations that no straight line along an aisle gets past."""

import numpy as np
from scipy import ndimage

from ahasp_planner.roadmap import plane
from ahasp_planner.roadmap.plane import Flags, Points, Segments
from ahasp_planner.roadmap.room import Room
from ahasp_planner.roadmap.skeleton import Skeleton

_REACH = 6.0  # pitches from the station


def with_bypasses(room: Room, streets: Segments, stations: Points, parked: Flags) -> Segments:
    """A carrier on one station, and on all the `parked` ones, is gone round where there is room."""
    mesh, nodes = plane.mesh(_cut_up(room, streets), stations)
    for at in stations:
        carriers = np.append(stations[parked], at)
        for _ in range(3):  # a station has few sides
            if (way := _bypass(room, mesh, nodes, at, carriers)) is None:
                break
            streets = np.concatenate([streets, way])
            mesh, nodes = plane.mesh(_cut_up(room, streets), stations)
    return streets


def _cut_up(room: Room, streets: Segments) -> Segments:
    """In short pieces, so that a carrier blocks no more of them than it must."""
    points, firsts = plane.samples(streets, room.pitch)
    return np.delete(np.column_stack((points[:-1], points[1:])), firsts[1:] - 1, axis=0)


def _bypass(
    room: Room, mesh: plane.Mesh, stations: plane.Indexes, at: complex, carriers: Points
) -> Segments | None:
    """The shortest way near `at` between two parts that have stations."""
    usable = mesh.edges[plane.nearest(carriers, mesh.segments()) >= room.touch]
    parts, reach = plane.groups(usable, len(mesh.points)), _REACH * room.pitch
    nodes = np.union1d(usable, stations)
    nodes = nodes[
        np.isin(parts[nodes], parts[stations]) & (np.abs(mesh.points[nodes] - at) < reach / 2)
    ]
    if len(set(parts[nodes].tolist())) < 2:
        return None
    near = room.around(at, reach, carriers)
    nodes = nodes[near.fits(mesh.points[nodes].repeat(2).reshape(-1, 2))]
    places = mesh.points[nodes]
    spaces = near.lookup(ndimage.label(near.field > near.need - near.step)[0], places)
    wanted = (parts[nodes, None] != parts[nodes]) & (spaces[:, None] == spaces)
    if not wanted.any():  # which is quicker to see than the skeleton is to make
        return None
    skeleton = Skeleton(near, places)
    metres = np.where(wanted, skeleton.metres, np.inf)
    return (
        skeleton.way(*divmod(int(metres.argmin()), len(places))) if metres.min() < np.inf else None
    )
