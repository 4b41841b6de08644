"""The planner on simulated time with a journal that is thrown away, and the plant file's tasks.

It is the half that demo.launch.py and gazebo.launch.py share; they add the AGVs and the clock.
All of them stay on this machine and in a domain of their own, so that no real fleet gets the tasks.
"""

import atexit
from pathlib import Path
from tempfile import TemporaryDirectory

from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.substitutions import ExecutableInPackage

from ahasp_planner.ros.launching.isolation import WAYS_OUT, confinement
from launch import LaunchDescription, actions


def confine(context):
    settings = confinement(context.launch_configurations["domain_id"])
    return [
        *(actions.UnsetEnvironmentVariable(name) for name in WAYS_OUT),
        *(actions.SetEnvironmentVariable(name, value) for name, value in settings.items()),
    ]


def planner_and_tasks(context):
    given, scratch = context.launch_configurations, TemporaryDirectory(prefix="ahasp-")
    atexit.register(scratch.cleanup)  # at the launch's shutdown, the planner still writes there
    planner = actions.IncludeLaunchDescription(
        PythonLaunchDescriptionSource(str(Path(__file__).with_name("planner.launch.py"))),
        launch_arguments=[("use_sim_time", "true"), ("journal_file", f"{scratch.name}/journal.db")],
    )
    namespace = given["namespace"]
    if not namespace.startswith("/"):  # it lies within any that a parent has pushed
        namespace = f"{given.get('ros_namespace', '')}/{namespace}"
    submit = actions.ExecuteProcess(
        cmd=[
            ExecutableInPackage("ahasp", "ahasp_planner"),
            *("submit", given["plant_file"], "--wait", "--timeout", "120"),
            f"--namespace=/{namespace.strip('/')}",
        ],
        name="submit",
        output="screen",
        # launch takes an empty list here, and then fails when the process ends.
        on_exit=None if given["keep_running"] == "true" else [actions.Shutdown()],
    )
    return [actions.SetLaunchConfiguration("ahasp_scratch", scratch.name), planner, submit]


def generate_launch_description():
    example = Path(__file__).parents[1] / "config" / "battery_plant.yaml"
    return LaunchDescription(
        [
            actions.DeclareLaunchArgument(
                "namespace", default_value="", description="One for each fleet"
            ),
            actions.DeclareLaunchArgument(
                "plant_file", default_value=str(example), description="The plant and its tasks"
            ),
            actions.DeclareLaunchArgument(
                "keep_running",
                default_value="false",
                choices=["true", "false"],
                description="Stay up for more tasks when the file's have ended",
            ),
            actions.DeclareLaunchArgument(
                "domain_id", default_value="60", description="The ROS domain"
            ),
            actions.OpaqueFunction(function=confine),
            actions.OpaqueFunction(function=planner_and_tasks),
        ]
    )
