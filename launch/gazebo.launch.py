"""The planner, Gazebo Harmonic and the cmd_vel driver, until the plant file's tasks are done."""

import shutil
import tempfile
from pathlib import Path

from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    IncludeLaunchDescription,
    OpaqueFunction,
    RegisterEventHandler,
    SetEnvironmentVariable,
    Shutdown,
)
from launch.event_handlers import OnShutdown
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import ExecutableInPackage

from launch import LaunchDescription


def gazebo(context):
    given = context.launch_configurations
    folder = tempfile.mkdtemp(prefix="ahasp-")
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
    tidy = OnShutdown(on_shutdown=lambda *_: shutil.rmtree(folder, ignore_errors=True))
    return [RegisterEventHandler(tidy), write_world]


def generate_launch_description():
    if not shutil.which("gz"):
        raise RuntimeError("Gazebo is missing: install ros_gz, which brings Gazebo and the bridge")
    simulation = Path(__file__).with_name("simulation.launch.py")
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "gui", default_value="true", choices=["true", "false"], description="Show Gazebo"
            ),
            SetEnvironmentVariable("GZ_IP", "127.0.0.1"),
            IncludeLaunchDescription(PythonLaunchDescriptionSource(str(simulation))),
            OpaqueFunction(function=gazebo),
        ]
    )
