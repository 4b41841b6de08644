"""What is probably a mistake in a plant, though it can be read."""

from collections.abc import Collection, Iterator

from ahasp_planner.model import Station
from ahasp_planner.model.checks import listed

_FULL_TURN = 6.3  # radians, as people round it


def yaws_in_degrees(stations: Collection[Station]) -> Iterator[str]:
    if turned := [f"{at.name} ({at.yaw:g})" for at in stations if abs(at.yaw or 0) > _FULL_TURN]:
        yield f"a yaw counts as radians, but looks like degrees at {listed(turned)}"


def turn_rate_in_degrees(rate: float) -> Iterator[str]:
    if rate > _FULL_TURN:
        yield f"counts as radians a second, but {rate:g} looks like degrees"


def places_in_degrees(stations: Collection[Station]) -> Iterator[str]:
    xs, ys = [at.x for at in stations] or [0.0], [at.y for at in stations] or [0.0]
    width = max(max(xs) - min(xs), max(ys) - min(ys))
    near, far = sorted((max(map(abs, xs)), max(map(abs, ys))))
    if 0 < width < min(1.0, far / 10) and near <= 90 and far <= 180:
        yield (
            "coordinates count as metres, but look like degrees of longitude and latitude: all "
            f"lie within {width:.2g} m"
        )
