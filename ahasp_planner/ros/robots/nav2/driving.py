"""A carrier's MOVE as Nav2 goals: a path along the lanes with traffic, and else just its end."""

import math
from collections.abc import Iterator, Sequence

from geometry_msgs.msg import PoseStamped
from nav2_msgs.action import FollowPath, NavigateToPose
from nav2_msgs.msg import SpeedLimit
from rclpy.qos import QoSProfile

from ahasp_planner.model import Problem, Station
from ahasp_planner.msg import Command
from ahasp_planner.ros import geometry
from ahasp_planner.ros.robots.client import AgvClient
from ahasp_planner.ros.robots.course import Course, Leeway, Leg, Point, SpeedLimits, end_of
from ahasp_planner.ros.robots.nav2.frames import Frames
from ahasp_planner.ros.robots.nav2.server import Server
from ahasp_planner.ros.robots.nav2.settings import Settings
from ahasp_planner.ros.robots.nav2.waiting import Failure, Work, until
from ahasp_planner.ros.topics import Topic

SPACING = 0.05  # metres between a path's poses; controllers expect about one for each costmap cell
BRAKING = 1.0  # metres before a slower lane, from where its limit holds
NO_LIMIT = 0.0


class Driving:
    def __init__(self, agv: AgvClient, settings: Settings, plant: Problem, frames: Frames) -> None:
        self._agv, self._node, self._settings, self._frames = agv, agv.node, settings, frames
        self._navigator = Server(agv.node, settings, NavigateToPose, "navigate_to_pose")
        self._controller = Server(agv.node, settings, FollowPath, "follow_path")
        self._server = self._controller if plant.traffic else self._navigator
        self._limits, self._limit = SpeedLimits(plant.site), math.nan
        limit = Topic(settings.robots("speed_limit"), SpeedLimit, QoSProfile(depth=1))
        self._limit_publisher = limit.publisher(agv.node)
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
        leeway = Leeway(settings.xy_tolerance, settings.max_deviation, settings.max_bend)
        course = Course(self._agv, command, self._position(), leeway)
        goal: tuple[Leg, Station] | None = None
        self._limit = math.nan  # Nav2 may have been restarted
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
            if not goal or (goal != (legs[-1], stop) and server.has_accepted):
                goal = legs[-1], stop
                server.send(self._path_goal(legs, here, stop))
            yield

    def _path_goal(self, legs: Sequence[Leg], here: Point, stop: Station) -> FollowPath.Goal:
        settings = self._settings
        goal = FollowPath.Goal(
            controller_id=settings.controller_id, goal_checker_id=settings.goal_checker_id
        )
        if hasattr(goal, "progress_checker_id"):  # not on Humble
            goal.progress_checker_id = settings.progress_checker_id
        last = self._stamped(legs[-1].end, legs[-1].heading if stop.yaw is None else stop.yaw)
        goal.path.header = last.header
        goal.path.poses = [*(self._stamped(*pose) for pose in _poses(legs, here)), last]
        return goal

    def _obey_limit(self, legs: Sequence[Leg], here: Point) -> None:
        if self._limits.lanes:  # or else the topic is left to the robot's own speed filter
            near = [legs[0], *(leg for leg in legs if math.dist(leg.start, here) < BRAKING)]
            if (limit := min(map(self._limits.on, near))) != self._limit:
                self._limit = limit
                speed = float(limit) if limit < math.inf else NO_LIMIT
                self._limit_publisher.publish(SpeedLimit(speed_limit=speed))

    def _check_arrival(self, end: Station) -> Work:
        """The result may come before the last pose does."""
        yield from until(self._node, lambda: not self._miss(end), min(1.0, self._settings.timeout))
        if miss := self._miss(end):
            raise Failure(f"Nav2 reports success {miss} off {end.name or 'the goal'}")

    def _miss(self, end: Station) -> str:
        x, y, yaw = self._frames.pose()
        if (gap := math.dist((x, y), (end.x, end.y))) > self._settings.xy_tolerance:
            return f"{gap:.2f} m"
        turn = 0.0 if end.yaw is None else abs(math.remainder(end.yaw - yaw, math.tau))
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
