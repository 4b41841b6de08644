"""The demo launch file runs its 40 tasks. It is kept up, as a launch must outlast its tests."""

import os
import unittest
from contextlib import ExitStack

import pytest

launch_testing = pytest.importorskip("launch_testing", reason="needs launch, which has no wheels")

from ament_index_python import get_package_share_path  # noqa: E402
from launch.actions import IncludeLaunchDescription, RegisterEventHandler  # noqa: E402
from launch.event_handlers import OnShutdown  # noqa: E402
from launch.launch_description_sources import PythonLaunchDescriptionSource  # noqa: E402

from ahasp_planner.ros.launching.isolation import private_domain  # noqa: E402
from launch import LaunchDescription  # noqa: E402


@pytest.mark.launch_test
def generate_test_description():
    isolation = ExitStack()
    isolation.enter_context(private_domain())
    launch_file = get_package_share_path("ahasp_planner") / "launch" / "demo.launch.py"
    return LaunchDescription(
        [
            RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: isolation.close())),
            IncludeLaunchDescription(
                PythonLaunchDescriptionSource(str(launch_file)),
                launch_arguments=[
                    ("namespace", "hall"),
                    ("speed_up", "500"),
                    ("keep_running", "true"),
                    ("domain_id", os.environ["ROS_DOMAIN_ID"]),
                ],
            ),
            launch_testing.actions.ReadyToTest(),
        ]
    )


class TestRun(unittest.TestCase):
    def test_all_tasks_are_done(self, proc_output):
        proc_output.assertWaitFor("40 of 40 tasks done", timeout=300, stream="stdout")

    def test_the_tasks_sender_ends_by_itself(self, proc_info):
        proc_info.assertWaitForShutdown("submit", timeout=300)


@launch_testing.post_shutdown_test()
class TestEnd(unittest.TestCase):
    def test_every_process_ends_cleanly(self, proc_info):
        launch_testing.asserts.assertExitCodes(proc_info)
