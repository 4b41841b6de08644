"""The bridge between a planner in the same namespace and the plant's PLCs."""

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch_ros.actions import Node

from ahasp_planner.ros.launching.arguments import overriding
from launch import LaunchDescription

FILES = {
    "plant_file": (None, "The problem file that the planner has too"),
    "config_file": (None, "The PLCs and their signals, as in config/plc.yaml"),
    "memory_file": ("", "For requests and presses; by default under ROS_HOME"),
}


def bridge(context):
    given = context.launch_configurations
    files = {name: given[name] for name in FILES if given[name]}
    where = {"namespace": given["namespace"], "output": "screen"}
    return [
        Node(package="ahasp_planner", executable="plc_bridge", arguments=overriding(files), **where)
    ]


def generate_launch_description():
    arguments = (
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in {**FILES, "namespace": ("", "The planner's")}.items()
    )
    return LaunchDescription([*arguments, OpaqueFunction(function=bridge)])
