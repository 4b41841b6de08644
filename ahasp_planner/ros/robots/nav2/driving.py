"""A carrier's MOVE as Nav2 goals: a path along the lanes with traffic, and else just its end."""

import math
from collections.abc import Iterator, Sequence

from geometry_msgs.msg import PoseStamped
from nav2_msgs.action import FollowPath, NavigateToPose

from ahasp_planner.model import Problem, Station
from ahasp_planner.model.speeds import SpeedLimits
from ahasp_planner.msg import Command
from ahasp_planner.ros import geometry
from ahasp_planner.ros.robots.client import AgvClient
from ahasp_planner.ros.robots.course import Course, Leeway, Leg, Point, end_of
from ahasp_planner.ros.robots.nav2.frames import Frames
from ahasp_planner.ros.robots.nav2.server import Server
from ahasp_planner.ros.robots.nav2.settings import Settings
from ahasp_planner.ros.robots.nav2.speed import Governor
from ahasp_planner.ros.robots.nav2.waiting import Failure, Work, until

SPACING = 0.05  # metres between a path's poses; controllers expect about one for each costmap cell
BRAKING = 1.0  # metres before a slower lane from where its limit holds, at least
_NEWER_PLUGINS = "progress_checker_id", "path_handler_id"  # which older goals do not have


class Driving:
    def __init__(self, agv: AgvClient, settings: Settings, plant: Problem, frames: Frames) -> None:
        self._agv, self._node, self._settings, self._frames = agv, agv.node, settings, frames
        self._navigator = Server(agv.node, settings, NavigateToPose, "navigate_to_pose")
        self._controller = Server(agv.node, settings, FollowPath, "follow_path")
        self._server = self._controller if plant.traffic else self._navigator
        self._limits, top_speed = SpeedLimits(plant.site), settings.top_speed or plant.fleet.speed
        motion = plant.fleet.motion
        self._max_bend = settings.max_bend if motion.is_instant else motion.max_bend
        self._braking = max(BRAKING, motion.speed * motion.halt / 2)
        self._same_yaw = math.pi if motion.reverses else math.tau  # either end may be in front
        self._governor = Governor(agv.node, settings.robots("speed_limit"), top_speed)
        for name in _NEWER_PLUGINS:
            if getattr(settings, name) and not hasattr(FollowPath.Goal(), name):
                agv.node.get_logger().warning(f"parameter {name}: this Nav2 has no such choice")
        self._doubt = f"looking for {self._server.name}"  # why an old goal may still be running

    @property
    def fault(self) -> str:
        return self._doubt

    def keep_ready(self) -> Work:
        """Between commands: see to it that Nav2 is there, and runs no goal from before."""
        if not self._server.is_there:
            self._doubt = f"{self._server.name} is not there: is Nav2 running?"
        elif self._doubt:
            servers = self._navigator, self._controller
            patience = self._settings.timeout  # a robot may well run only one of the two
            yield from until(self._node, lambda: all(s.is_there for s in servers), patience)
            yield from self.stop()

    def stop(self) -> Work:
        try:
            for server in (self._navigator, self._controller):  # or the first would try again
                if server is self._server or server.is_there:
                    yield from server.clear()
            self._doubt = ""
        except Failure as failure:
            self._doubt = str(failure)

    def abandon(self) -> None:
        """Stop, with no time to wait for an answer."""
        self._server.cancel()

    def move(self, command: Command) -> Work:
        """After a failure, the robot may still be driving: `stop` it."""
        if self._server is self._controller:
            yield from self._follow(command)
            return
        end, yaw = end_of(command), geometry.planar(command.path[-1].pose)[2]
        pose = self._stamped((end.x, end.y), yaw)
        self._server.send(
            NavigateToPose.Goal(pose=pose, behavior_tree=self._settings.behavior_tree)
        )
        yield from until(self._node, self._server.has_succeeded, math.inf)
        yield from self._check_arrival(end)

    def _follow(self, command: Command) -> Work:
        """Each goal runs to the next stop, and is replaced when that has moved on."""
        settings, server = self._settings, self._server
        leeway = Leeway(settings.xy_tolerance, settings.max_deviation, self._max_bend)
        course = Course(self._agv, command, self._position(), leeway)
        goal: tuple[Leg, Station] | None = None
        has_turned = False
        while True:
            if goal and server.has_succeeded():
                yield from self._check_arrival(goal[1])
                course.reach(goal[0])
                goal = None
            legs, end = course.ahead(here := self._position()), course.end
            if not legs:
                if not self._miss(end):
                    return
                legs = [Leg((end.x, end.y), (end.x, end.y))]  # only the turn is left
            stop = end if legs[-1].end == (end.x, end.y) else Station("", *legs[-1].end)
            self._obey_limit(legs, here)
            if not goal and not has_turned and (yaw := self._yaw_to_take(legs)) is not None:
                # A goal of its own, for controllers turn on the spot only from 45 degrees.
                server.send(self._path_goal([Leg(here, here)], here, Station("", *here, yaw)))
                while not server.has_succeeded():
                    yield
                    course.ahead(self._position())  # which fails if it strays
                has_turned = True
            elif not goal or (goal != (legs[-1], stop) and server.has_accepted):
                goal, has_turned = (legs[-1], stop), False
                server.send(self._path_goal(legs, here, stop))
            yield

    def _path_goal(self, legs: Sequence[Leg], here: Point, stop: Station) -> FollowPath.Goal:
        settings = self._settings
        goal = FollowPath.Goal(
            controller_id=settings.controller_id, goal_checker_id=settings.goal_checker_id
        )
        for name in _NEWER_PLUGINS:
            if hasattr(goal, name):
                setattr(goal, name, getattr(settings, name))
        poses = [
            *_poses(legs, here),
            (legs[-1].end, legs[-1].heading if stop.yaw is None else stop.yaw),
        ]
        yaw = self._frames.pose()[2]
        for point, heading in poses:
            yaw += math.remainder(heading - yaw, self._same_yaw)
            goal.path.poses.append(self._stamped(point, yaw))
        goal.path.header = goal.path.poses[-1].header
        return goal

    def _yaw_to_take(self, legs: Sequence[Leg]) -> float | None:
        """None if it can set out as it stands, without swinging off the lane."""
        *here, yaw = self._frames.pose()
        is_far = len(legs) > 1 or math.dist(here, legs[0].end) > self._settings.xy_tolerance
        turn = math.remainder(legs[0].heading - yaw, self._same_yaw)
        is_askew = abs(turn) > max(self._max_bend, self._settings.yaw_tolerance)
        return yaw + turn if is_far and is_askew else None

    def _obey_limit(self, legs: Sequence[Leg], here: Point) -> None:
        near = [legs[0], *(leg for leg in legs if math.dist(leg.start, here) < self._braking)]
        self._governor.keep_to(min(map(self._limits.on, near)))

    def _check_arrival(self, end: Station) -> Work:
        """The result may come before the last pose does."""
        yield from until(self._node, lambda: not self._miss(end), min(1.0, self._settings.timeout))
        if miss := self._miss(end):
            raise Failure(f"Nav2 reports success {miss} off {end.name or 'the goal'}")

    def _miss(self, end: Station) -> str:
        x, y, yaw = self._frames.pose()
        if (gap := math.dist((x, y), (end.x, end.y))) > self._settings.xy_tolerance:
            return f"{gap:.2f} m"
        turn = 0.0 if end.yaw is None else abs(math.remainder(end.yaw - yaw, self._same_yaw))
        return f"{turn:.2f} rad" if turn > self._settings.yaw_tolerance else ""

    def _position(self) -> Point:
        return self._frames.pose()[:2]

    def _stamped(self, point: Point, yaw: float) -> PoseStamped:
        pose = PoseStamped()  # a time of zero stands for the latest transform
        pose.header.frame_id = self._settings.frame_id
        geometry.set_pose(pose.pose, *point, yaw)
        return pose


def _poses(legs: Sequence[Leg], here: Point) -> Iterator[tuple[Point, float]]:
    """From beside the robot, as a controller looks for it only near a path's start."""
    for leg in (legs[0]._replace(start=legs[0].nearest(here)), *legs[1:]):
        steps = math.ceil(leg.length / SPACING)
        yield from ((leg.at(leg.length * step / steps), leg.heading) for step in range(steps))
