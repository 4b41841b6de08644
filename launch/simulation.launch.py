"""The planner on simulated time with a journal that is thrown away, and the plant file's tasks.

It is the half that demo.launch.py and gazebo.launch.py share; they add the AGVs and the clock.
All of them stay on this machine and in a domain of their own, so that no real fleet gets the tasks.
"""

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
from launch.substitutions import LaunchConfiguration
from launch_ros.substitutions import ExecutableInPackage

from launch import LaunchDescription


def planner_and_tasks(context):
    given = context.launch_configurations
    folder = tempfile.mkdtemp(prefix="ahasp-")
    planner = IncludeLaunchDescription(
        PythonLaunchDescriptionSource(str(Path(__file__).with_name("planner.launch.py"))),
        launch_arguments=[("use_sim_time", "true"), ("journal_file", f"{folder}/journal.db")],
    )
    submit = ExecuteProcess(
        cmd=[
            ExecutableInPackage("ahasp", "ahasp_planner"),
            *("submit", given["plant_file"], "--wait", "--timeout", "120"),
            f"--namespace=/{given['namespace'].strip('/')}",
        ],
        name="submit",
        output="screen",
        on_exit=[] if given["keep_running"] == "true" else [Shutdown()],
    )
    tidy = OnShutdown(on_shutdown=lambda *_: shutil.rmtree(folder, ignore_errors=True))
    return [RegisterEventHandler(tidy), planner, submit]


def generate_launch_description():
    example = Path(__file__).parents[1] / "config" / "battery_plant.yaml"
    return LaunchDescription(
        [
            DeclareLaunchArgument("namespace", default_value="", description="One for each fleet"),
            DeclareLaunchArgument(
                "plant_file", default_value=str(example), description="The plant and its tasks"
            ),
            DeclareLaunchArgument(
                "keep_running",
                default_value="false",
                choices=["true", "false"],
                description="Stay up for more tasks when the file's have ended",
            ),
            DeclareLaunchArgument("domain_id", default_value="60", description="The ROS domain"),
            SetEnvironmentVariable("ROS_DOMAIN_ID", LaunchConfiguration("domain_id")),
            SetEnvironmentVariable("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST"),
            SetEnvironmentVariable("ROS_STATIC_PEERS", ""),
            SetEnvironmentVariable("ROS_DISCOVERY_SERVER", ""),
            OpaqueFunction(function=planner_and_tasks),
        ]
    )
