"""The planner, Gazebo Harmonic and the cmd_vel driver, until the plant file's tasks are done."""

import shutil
from pathlib import Path

from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    IncludeLaunchDescription,
    OpaqueFunction,
    SetEnvironmentVariable,
    Shutdown,
    UnsetEnvironmentVariable,
)
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import ExecutableInPackage

from launch import LaunchDescription


def gazebo(context):
    given = context.launch_configurations
    folder = given["ahasp_scratch"]  # from simulation.launch.py
    plant = ParameterValue(given["plant_file"], value_type=str)
    server_only = [] if given["gui"] == "true" else ["-s"]
    simulation = [
        ExecuteProcess(
            cmd=["gz", "sim", "-r", *server_only, f"{folder}/world.sdf"],
            name="gazebo",
            output="screen",
            on_exit=[Shutdown()],
        ),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            namespace=given["namespace"],
            parameters=[{"config_file": f"{folder}/bridge.yaml"}],
            output="screen",
        ),
        Node(
            package="ahasp_planner",
            executable="cmd_vel_driver",
            name="cmd_vel_driver",
            namespace=given["namespace"],
            parameters=[{"plant_file": plant, "use_sim_time": True}],
            output="screen",
        ),
    ]
    write_world = ExecuteProcess(
        cmd=[
            ExecutableInPackage("ahasp", "ahasp_planner"),
            *("gazebo", given["plant_file"], "--output", folder),
        ],
        output="screen",
        on_exit=lambda event, _: [Shutdown()] if event.returncode else simulation,
    )
    # Gazebo's topics know no ROS domain, so two simulations would drive each other's AGVs.
    partition = given["partition"] or Path(folder).name
    return [SetEnvironmentVariable("GZ_PARTITION", partition), write_world]


def generate_launch_description():
    if not shutil.which("gz"):
        raise RuntimeError("Gazebo is missing: install ros_gz, which brings Gazebo and the bridge")
    simulation = Path(__file__).with_name("simulation.launch.py")
    example = Path(__file__).parents[1] / "config" / "battery_floor.yaml"  # which has traffic
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "plant_file", default_value=str(example), description="The plant and its tasks"
            ),
            DeclareLaunchArgument(
                "gui", default_value="true", choices=["true", "false"], description="Show Gazebo"
            ),
            DeclareLaunchArgument(
                "partition", default_value="", description="GZ_PARTITION; by default a new one"
            ),
            SetEnvironmentVariable("GZ_IP", "127.0.0.1"),
            UnsetEnvironmentVariable("GZ_RELAY"),  # which would send to other machines
            IncludeLaunchDescription(PythonLaunchDescriptionSource(str(simulation))),
            OpaqueFunction(function=gazebo),
        ]
    )
