"""The planner and a simulated fleet, until the plant file's tasks are done."""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node, SetRemap
from launch_ros.parameter_descriptions import ParameterValue

from ahasp_planner.ros.launching.arguments import overriding
from launch import LaunchDescription


def fleet(context):
    values = {
        name: ParameterValue(LaunchConfiguration(name), value_type=kind).evaluate(context)
        for name, kind in (("plant_file", str), ("speed_up", None))
    }
    node = Node(
        package="ahasp_planner",
        executable="simulated_fleet",
        name="simulated_fleet",
        namespace=LaunchConfiguration("namespace"),
        arguments=overriding(values | {"max_lag": 1.0}),
        output="screen",
    )
    return [node]


def generate_launch_description():
    simulation = Path(__file__).with_name("simulation.launch.py")
    example = Path(__file__).parents[1] / "config" / "battery_floor.yaml"
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "speed_up", default_value="50", description="Simulated seconds for each real one"
            ),
            DeclareLaunchArgument(
                "plant_file", default_value=str(example), description="The plant and its tasks"
            ),
            SetRemap("/clock", "clock"),  # so that fleets in two namespaces have a clock each
            IncludeLaunchDescription(PythonLaunchDescriptionSource(str(simulation))),
            OpaqueFunction(function=fleet),
        ]
    )
