"""Which way a carrier faces, and the time that it stands to halt and to turn."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from ahasp_planner.model import Station
from ahasp_planner.model.motion import Motion, heading_of
from ahasp_planner.simulation.trip import Segment


@dataclass
class Bearing:
    motion: Motion
    heading: float | None = None  # at first, it may face any way
    rolling: bool = False

    def with_turns(self, segments: Iterable[Segment]) -> Iterator[Segment]:
        """The segments that it drives, and before each the stay that it needs."""
        ahead, motion = replace(self), self.motion
        for segment in segments:
            to = heading_of(segment.start, segment.end)
            if to is not None and ahead.heading is not None:
                time = motion.corner_time if ahead.rolling else motion.turn_time
                if seconds := time(ahead.heading, to):
                    yield Segment(segment.start, segment.start, 0.0, seconds, segment.lane, True)
            ahead.drive([segment])
            yield segment

    def drive(self, segments: Iterable[Segment]) -> None:
        for segment in segments:
            if (to := heading_of(segment.start, segment.end)) is not None:
                self.heading, self.rolling = to, True

    def halt(self, at: Station) -> float:
        """Stop, and turn to the station's yaw. Returns the seconds for that."""
        seconds, self.rolling = self.motion.halt * self.rolling, False
        if at.yaw is not None:
            seconds += 0.0 if self.heading is None else self.motion.turn_time(self.heading, at.yaw)
            self.heading = at.yaw
        return seconds
