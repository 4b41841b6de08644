"""A process that stands in for Nav2: `python robot.py NAMESPACE X Y [tf-only]`.

Like Nav2's servers, it aborts a goal that is replaced or bad with no error code, gives feedback in
every cycle, and succeeds within a tolerance. It obeys the latest speed limit, and forgets that at
each goal, as Humble's MPPI does after a rest. It misbehaves as the topic `trouble` says, and tells
what happens on `events`.
"""

import json
import math
import sys

import rclpy
from geometry_msgs.msg import TransformStamped
from nav2_msgs.action import FollowPath, NavigateToPose
from nav2_msgs.msg import SpeedLimit
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.task import Future
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage

from ahasp_planner.ros import geometry
from ahasp_planner.ros.topics import latched

STEP = 0.1  # metres in each cycle
TOLERANCE = 0.1
NO_LIMIT = "0 m/s"


class Robot(Node):
    def __init__(self, namespace, x, y, tf_only=""):
        super().__init__("tf" if tf_only else "nav2", namespace=namespace)
        self.pose, self.trouble, self.goal = (float(x), float(y), 0.0), {}, None
        self.events = self.create_publisher(String, "events", latched(300))
        self.tf = self.create_publisher(TFMessage, "tf", 10)
        self.static = self.create_publisher(TFMessage, "tf_static", latched(1))
        # The mount is upside down, and the body is turned upright again.
        flips = link("mount", "base_link", 1, 0, 0), link("base_footprint", "mount", -1, 0, 0)
        for flip in flips:
            flip.transform.rotation.x, flip.transform.rotation.w = 1.0, 0.0
        self.static.publish(TFMessage(transforms=flips))
        self.create_timer(0.02, self.cycle)
        if tf_only:
            return
        self.create_subscription(String, "trouble", self.on_trouble, latched(1))
        self.limit, self.driven_limit = NO_LIMIT, None
        self.speed_filter = self.create_publisher(SpeedLimit, "speed_limit", 10)
        self.create_subscription(SpeedLimit, "speed_limit", self.on_limit, 10)
        for kind, name in ((FollowPath, "follow_path"), (NavigateToPose, "navigate_to_pose")):
            ActionServer(
                self,
                kind,
                name,
                self.execute,
                goal_callback=self.on_goal,
                cancel_callback=lambda _: CancelResponse.ACCEPT,
                callback_group=ReentrantCallbackGroup(),
            )

    def tell(self, event, **details):
        text = json.dumps({"event": event, "at": self.pose, **details})
        self.events.publish(String(data=text))

    def on_trouble(self, message):
        self.trouble = json.loads(message.data)
        self.pose = self.trouble.get("pushed_to", self.pose)
        if "zone" in self.trouble:
            self.speed_filter.publish(SpeedLimit(percentage=True, speed_limit=self.trouble["zone"]))
        self.tell("trouble", trouble=self.trouble)

    def on_limit(self, limit):
        unit = "%" if limit.percentage and limit.speed_limit else "m/s"
        self.limit = f"{limit.speed_limit:g} {unit}"

    def on_goal(self, _):
        return GoalResponse.REJECT if "inactive" in self.trouble else GoalResponse.ACCEPT

    async def execute(self, handle):
        kind = FollowPath if isinstance(handle.request, FollowPath.Goal) else NavigateToPose
        poses = handle.request.path.poses if kind is FollowPath else [handle.request.pose]
        way, end = [geometry.planar(pose.pose) for pose in poses], Future()
        handler, self.limit = getattr(handle.request, "path_handler_id", None), NO_LIMIT
        frame = poses[0].header.frame_id
        self.tell("goal", kind=kind.__name__, way=way, frame=frame, handler=handler)
        if self.goal:
            self.end("abort")
        self.goal = kind, handle, way, end
        return await end

    def end(self, how, **result):
        (kind, handle, _, end), self.goal = self.goal, None
        getattr(handle, how)()
        self.tell(how)
        end.set_result(kind.Result(**result))

    def cycle(self):
        if self.goal:
            self.drive(*self.goal[:3])
        x, y, yaw = self.pose  # the odometry's frame lies at (10, 0), and is turned to the left
        links = [
            link("map", "odom", 10, 0, math.pi / 2),
            link("odom", "base_footprint", y, 10 - x, yaw - math.pi / 2),
        ]
        self.tf.publish(TFMessage(transforms=links))

    def drive(self, kind, handle, way):
        handle.publish_feedback(kind.Feedback())
        if self.limit != self.driven_limit:
            self.driven_limit = self.limit
            self.tell("limit", limit=self.limit)
        if handle.is_cancel_requested:
            self.end("canceled")
        elif ending := self.trouble.get("end"):
            self.end(ending, **self.trouble.get("result", {}))
        elif math.dist(self.pose[:2], way[-1][:2]) <= TOLERANCE:
            self.pose = (*self.pose[:2], way[-1][2] + self.trouble.get("askew", 0))
            self.end("succeed")
        elif self.pose[0] < self.trouble.get("blocked_at_x", math.inf):
            while len(way) > 1 and math.dist(self.pose[:2], way[0][:2]) < 2 * STEP:
                del way[0]
            x, y, _ = self.pose
            yaw = math.atan2(way[0][1] - y, way[0][0] - x)
            self.pose = x + STEP * math.cos(yaw), y + STEP * math.sin(yaw), yaw


def link(parent, child, x, y, yaw):
    stamped = TransformStamped(child_frame_id=child)
    stamped.header.frame_id = parent
    shift, turn = stamped.transform.translation, stamped.transform.rotation
    shift.x, shift.y, turn.z, turn.w = float(x), float(y), math.sin(yaw / 2), math.cos(yaw / 2)
    return stamped


if __name__ == "__main__":
    rclpy.init()
    rclpy.spin(Robot(*sys.argv[1:]))
