"""The planner and a simulated fleet, until the plant file's tasks are done."""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node, SetRemap
from launch_ros.parameter_descriptions import ParameterValue

from launch import LaunchDescription


def generate_launch_description():
    simulation = Path(__file__).with_name("simulation.launch.py")
    example = Path(__file__).parents[1] / "config" / "battery_floor.yaml"
    parameters = {
        "plant_file": ParameterValue(LaunchConfiguration("plant_file"), value_type=str),
        "speed_up": LaunchConfiguration("speed_up"),
    }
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
            Node(
                package="ahasp_planner",
                executable="simulated_fleet",
                name="simulated_fleet",
                namespace=LaunchConfiguration("namespace"),
                parameters=[parameters],
                output="screen",
            ),
        ]
    )
