"""Where each carrier has been, and whether two have touched. This is geometry and nothing else."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise
from operator import itemgetter

from ahasp_planner.model import Station, Visit

MILLIMETRE = 1e-3
KEPT = 500  # marks of a track that is not wanted whole

Mark = tuple[float, Station]  # between two marks, a carrier moves evenly

_time = itemgetter(0)


class Tracks:
    """A carrier's marks reach ahead to the end of its present move, and it stays at the last."""

    def __init__(self, radius: float, whole: bool) -> None:
        self._apart, self._whole = 2 * radius - MILLIMETRE, whole
        self._marks: dict[str, list[Mark]] = {}
        self._top_speed = 0.0  # of any carrier so far
        self.touches: list[str] = []

    def put(self, name: str, now: float, spot: Station) -> None:
        self._marks[name] = [(now, spot)]
        self._judge(name, [(now, spot), (now, spot)])

    def take_off(self, name: str) -> None:
        self._marks.pop(name, None)

    def set_out(self, name: str, now: float, ahead: Iterable[Mark]) -> None:
        marks = self._marks[name]
        if not self._whole and len(marks) > 2 * KEPT:
            del marks[:-KEPT]
        move = [(max(now, marks[-1][0]), marks[-1][1]), *ahead]
        marks += move
        for (t, a), (u, b) in pairwise(move):
            self._top_speed = max(self._top_speed, a.line_to(b) / max(u - t, 1e-9))

    def halt(self, name: str, since: float, stop: Mark | None = None) -> None:
        """The move that began `since` has ended, or has been cut short. Judge what was driven."""
        marks = self._marks[name]
        if stop:
            marks[bisect_right(marks, stop[0], key=_time) :] = [stop]
        self._judge(name, marks[bisect_left(marks, since, key=_time) :])

    def visits(self) -> dict[str, list[Visit]]:
        tracks: dict[str, list[Visit]] = {}
        for name, marks in self._marks.items():
            track = tracks[name] = []
            for time, at in marks:
                last = track[-1] if track else None
                if (
                    last
                    and last.station == at.name
                    and abs(complex(last.x, last.y) - _place(at)) < 1e-9
                ):
                    track[-1] = last._replace(depart=time)
                else:
                    track.append(Visit(at.x, at.y, time, time, at.name))
            track[-1] = track[-1]._replace(depart=None)
        return tracks

    def _judge(self, name: str, driven: Sequence[Mark]) -> None:
        (start, origin), end = driven[0], driven[-1][0]
        reach = self._apart + sum(a[1].line_to(b[1]) for a, b in pairwise(driven))
        for other, marks in self._marks.items():
            if other == name or marks[0][0] > end:
                continue
            time, last = marks[-1]
            if origin.line_to(last) > reach + self._top_speed * max(0.0, time - start):
                continue
            first = max(0, bisect_right(marks, start, key=_time) - 1)
            marks = marks[first : bisect_left(marks, end, key=_time) + 1] or marks[first:]
            its_reach = sum(a[1].line_to(b[1]) for a, b in pairwise(marks))
            if origin.line_to(marks[0][1]) < reach + its_reach:
                since = max(start, marks[0][0])
                times = sorted({since, *(t for t, _ in (*driven, *marks) if since <= t <= end)})
                gaps = [_position(driven, t) - _position(marks, t) for t in times]
                for time, a, b in zip(times, gaps, [*gaps[1:], gaps[-1]], strict=True):
                    if _least(a, b) < self._apart:
                        self.touches.append(f"{name} and {other} touch at {time:.1f} s")
                        break


def _place(at: Station) -> complex:
    return complex(at.x, at.y)


def _position(marks: Sequence[Mark], time: float) -> complex:
    index = bisect_right(marks, time, key=_time)
    if index == len(marks):
        return _place(marks[-1][1])
    (t, a), (u, b) = marks[index - 1], marks[index]
    return _place(a) + (_place(b) - _place(a)) * (time - t) / (u - t)


def _least(a: complex, b: complex) -> float:
    """The least that a gap is while it changes evenly from a to b."""
    change = b - a
    share = -(a.conjugate() * change).real / abs(change) ** 2 if abs(change) > 1e-9 else 0.0
    return abs(a + change * min(max(share, 0.0), 1.0))
