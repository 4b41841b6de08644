"""The planner alone, for a fleet that runs elsewhere."""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import FindPackageShare

from ahasp_planner.ros.launching.arguments import overriding
from launch import LaunchDescription

# Launch arguments that, unless empty, win over the parameter file.
OVERRIDES = {
    "plant_file": (str, "The problem file that describes the site and the fleet"),
    "journal_file": (str, "The journal; by default under ROS_HOME"),
    "use_sim_time": (bool, "Take the time from /clock"),
    "autostart": (bool, "false leaves the lifecycle to a manager"),
}


def given(context, name, kind):
    return ParameterValue(LaunchConfiguration(name), value_type=kind).evaluate(context)


def node(executable, name, overrides):
    return Node(
        package="ahasp_planner",
        executable=executable,
        name=name,
        namespace=LaunchConfiguration("namespace"),
        parameters=[LaunchConfiguration("params_file")],
        arguments=overriding(overrides),
        output="screen",
    )


def planner(context):
    if not Path(params_file := context.launch_configurations["params_file"]).is_file():
        raise RuntimeError(f"params_file: no such file: {params_file}")  # launch would only warn
    overrides = {
        name: given(context, name, kind)
        for name, (kind, _) in OVERRIDES.items()
        if context.launch_configurations[name]
    }
    return [node("planner", "ahasp_planner", overrides)]


def console(context):
    """Its other parameters are under `ahasp_console` in the parameter file."""
    if not IfCondition(LaunchConfiguration("console")).evaluate(context):
        return []
    has_port = context.launch_configurations.get("console_port")
    overrides = {"port": given(context, "console_port", int)} if has_port else {}
    return [node("console", "ahasp_console", overrides)]


def generate_launch_description():
    params_file = PathJoinSubstitution(
        [FindPackageShare("ahasp_planner"), "config", "planner.yaml"]
    )
    return LaunchDescription(
        [
            DeclareLaunchArgument("namespace", default_value="", description="One for each fleet"),
            DeclareLaunchArgument(
                "params_file", default_value=params_file, description="The planner's parameters"
            ),
            *(
                DeclareLaunchArgument(name, default_value="", description=description)
                for name, (_, description) in OVERRIDES.items()
            ),
            OpaqueFunction(function=planner),
            DeclareLaunchArgument(
                "console", default_value="false", description="Serve the console"
            ),
            OpaqueFunction(function=console),  # before the port's default, which must not win
            DeclareLaunchArgument("console_port", default_value="8080", description="Its TCP port"),
        ]
    )
