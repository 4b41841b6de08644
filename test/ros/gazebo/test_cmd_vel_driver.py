"""`cmd_vel_driver` in the world that `ahasp gazebo` writes, with the topics of its `bridge.yaml`.

`ros_gz_bridge` has no wheels, so here the test carries those topics between ROS and Gazebo.
"""

import math
import os
import time

import pytest
import yaml

from support.gazebo import GAZEBO
from support.ros import PATIENCE

# isort: split

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Empty, Float64

from ahasp_planner import read_problem
from ahasp_planner.gazebo import topics
from ahasp_planner.gazebo.link import PERIOD, Link
from ahasp_planner.gazebo.world import world
from ahasp_planner.msg import Command
from ahasp_planner.ros import conversions, geometry
from support.orders import Orders

PLANT = """
version: 1
site: {stations: {A: {x: 0, y: 0}, B: {x: 6, y: 0}, C: {x: 0, y: 5}}}
fleet: {carriers: {c1: A, c2: C}, shuttles: {s1: A, s2: A, s3: B}}
"""
VALUES = {
    "geometry_msgs/msg/Twist": (Twist, lambda it: (it.linear.x, it.linear.y, it.angular.z)),
    "std_msgs/msg/Float64": (Float64, lambda it: it.data),
    "std_msgs/msg/Empty": (Empty, lambda it: None),
}


class Bridge:
    def __init__(self, rig):
        rig.plant.write_text(PLANT)
        self.rig, plant, self.orders, self.blind = rig, read_problem(rig.plant), {}, False
        (path := rig.folder / "world.sdf").write_text(world(plant, 10, PERIOD, shown=False))
        self.link = Link(GAZEBO, plant, path, f"test-{os.getpid()}", PATIENCE, gui=False)
        rig.stack.callback(self.link.close)
        self.clock = rig.node.create_publisher(Clock, "/clock", 1)
        self.odometry = {
            name: rig.node.create_publisher(Odometry, f"agvs/{name}/odometry", 1)
            for name in plant.starts
        }
        entries = {entry["gz_topic_name"]: entry for entry in yaml.safe_load(topics.bridge(plant))}
        for wire in topics.controls(plant):
            kind, value = VALUES[entries[wire.gz]["ros_type_name"]]

            def note(message, wire=wire, value=value):
                self.orders[wire] = value(message)

            rig.node.create_subscription(kind, entries[wire.gz]["ros_topic_name"], note, 10)
        for _ in range(20):  # as in the launch file, the world runs before the driver does
            self.step()

    def step(self):
        self.link.step(list(self.orders.items()))
        self.orders.clear()
        frame, clock = self.link.frames()[-1], Clock()
        self.agvs = frame.agvs
        conversions.set_time(clock.clock, frame.time)
        self.clock.publish(clock)
        for name, seen in () if self.blind else frame.agvs.items():
            odometry = Odometry(child_frame_id=f"{name}/{'load' if name[0] == 's' else 'base'}")
            odometry.header.stamp = clock.clock
            geometry.set_pose(odometry.pose.pose, seen.x, seen.y, seen.yaw)
            odometry.pose.pose.position.z = seen.height
            self.odometry[name].publish(odometry)

    def run(self, until):
        deadline = time.monotonic() + PATIENCE
        while not until():
            assert time.monotonic() < deadline, (self.agvs, self.rig.output())
            self.step()
            self.rig.remote.wait(lambda: topics.cmd_vel("c1") in self.orders, 0.5)


def test_a_shuttle_is_lifted_found_again_after_a_restart_and_carried(rig):
    bridge, carrier, shuttle = Bridge(rig), Orders(rig, "c1"), Orders(rig, "s1")

    def start():
        carrier.released, shuttle.released = [], []
        boots = {its.state and its.state.boot_id for its in (carrier, shuttle)}
        driver = rig.start("cmd_vel_driver", use_sim_time=True, odometry_timeout=2)
        bridge.run(
            lambda: all(
                its.state and its.state.boot_id not in boots and its.state.station
                for its in (carrier, shuttle)
            )
        )
        return driver

    def finish(agv, id):
        bridge.run(lambda: agv.state.last_completed_id == id)

    driver = start()
    carrier.send(Command.ATTACH, station="A", partner="s3")
    bridge.run(lambda: carrier.state.error == "s3 is not here")
    carrier.withdraw()
    finish(carrier, carrier.move("A", (0.04, 0), (0.04, 0.04)))  # within reach, but off centre
    yaw = bridge.agvs["c1"].yaw
    gripping = carrier.send(Command.ATTACH, station="A", partner="s1")
    finish(shuttle, shuttle.send(Command.ATTACH, station="A", partner="c1"))
    finish(carrier, gripping)
    assert math.dist(bridge.agvs["c1"].point, bridge.agvs["s1"].point) < 0.015
    assert bridge.agvs["c1"].yaw == pytest.approx(yaw, abs=0.06)
    finish(shuttle, shuttle.send(Command.LOAD, station="A", partner="c1"))
    assert bridge.agvs["s1"].height == pytest.approx(0.23, abs=0.005)

    driver.kill()
    driver.wait()
    start()
    assert (carrier.state.attached_to, shuttle.state.attached_to) == ("s1", "c1")
    assert shuttle.state.loaded

    moving = carrier.move("A", "B")
    bridge.run(lambda: bridge.agvs["c1"].x > 4.7)
    bridge.blind = True  # at full speed, and just before it has to brake
    later = bridge.agvs["c1"].time + 4
    bridge.run(lambda: bridge.agvs["c1"].time > later)
    assert 5.5 < bridge.agvs["c1"].x < 6.05
    bridge.blind = False
    finish(carrier, moving)
    finish(carrier, carrier.send(Command.DETACH, station="B", partner="s1"))
    finish(carrier, carrier.move("B", (4, 0)))
    places = {name: (round(seen.x, 1), round(seen.y, 1)) for name, seen in bridge.agvs.items()}
    assert places == {"c1": (4, 0), "c2": (0, 5), "s1": (6, 0), "s2": (0, 0), "s3": (6, 0)}
