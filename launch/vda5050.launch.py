"""The bridge between a planner in the same namespace and AGVs that speak VDA 5050."""

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from ahasp_planner.ros.launching.arguments import overriding
from launch import LaunchDescription

# Each parameter's type, default and description. With no default it must be given.
PARAMETERS = {
    "plant_file": (str, None, "The problem file that the planner has too"),
    "config_file": (str, None, "The broker and the AGVs, as in config/vda5050.yaml"),
    "memory_file": (str, "", "Where couplings are remembered; by default under ROS_HOME"),
    "frame_id": (str, "map", "The frame of the plant's coordinates"),
    "use_sim_time": (bool, "false", "Stamp the reports with the time from /clock"),
}


def bridge(context):
    values = {
        name: ParameterValue(LaunchConfiguration(name), value_type=kind).evaluate(context)
        for name, (kind, _, _) in PARAMETERS.items()
        if context.launch_configurations.get(name)
    }
    node = Node(
        package="ahasp_planner",
        executable="vda5050_bridge",
        namespace=LaunchConfiguration("namespace"),
        arguments=overriding(values),
        output="screen",
    )
    return [node]


def generate_launch_description():
    required, optional = [], []
    for name, (_, default, description) in PARAMETERS.items():
        argument = DeclareLaunchArgument(name, default_value=default, description=description)
        (required if default is None else optional).append(argument)
    namespace = DeclareLaunchArgument("namespace", default_value="", description="The planner's")
    # The defaults come last, as they must not win over what a parent has set.
    return LaunchDescription([namespace, *required, OpaqueFunction(function=bridge), *optional])
