"""The planner alone, for a fleet that runs elsewhere."""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import FindPackageShare

from launch import LaunchDescription

# Launch arguments that, unless empty, win over the parameter file.
OVERRIDES = {
    "plant_file": (str, "The problem file that describes the site and the fleet"),
    "journal_file": (str, "The journal; by default under ROS_HOME"),
    "use_sim_time": (bool, "Take the time from /clock"),
    "autostart": (bool, "false leaves the lifecycle to a manager"),
}


def planner(context):
    if not Path(params_file := context.launch_configurations["params_file"]).is_file():
        raise RuntimeError(f"params_file: no such file: {params_file}")  # launch would only warn
    overrides = {
        name: ParameterValue(LaunchConfiguration(name), value_type=kind)
        for name, (kind, _) in OVERRIDES.items()
        if context.launch_configurations[name]
    }
    node = Node(
        package="ahasp_planner",
        executable="planner",
        # With no name the overrides would be for `/**`, which any other key in a file can beat.
        name="ahasp_planner",
        namespace=LaunchConfiguration("namespace"),
        parameters=[LaunchConfiguration("params_file"), *([overrides] if overrides else [])],
        output="screen",
    )
    return [node]


def console():
    """Its other parameters are under `ahasp_console` in the parameter file."""
    port = ParameterValue(LaunchConfiguration("console_port"), value_type=int)
    return [
        DeclareLaunchArgument("console", default_value="false", description="Serve the console"),
        DeclareLaunchArgument("console_port", default_value="8080", description="Its TCP port"),
        Node(
            package="ahasp_planner",
            executable="console",
            name="ahasp_console",
            namespace=LaunchConfiguration("namespace"),
            parameters=[LaunchConfiguration("params_file"), {"port": port}],
            condition=IfCondition(LaunchConfiguration("console")),
            output="screen",
        ),
    ]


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
            *console(),
        ]
    )
