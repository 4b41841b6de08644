"""A plant's tasks get done in Gazebo. Copy this file, and put your own plant in `PLANT`."""

import shutil
import tempfile
import unittest
from pathlib import Path

import pytest

launch_testing = pytest.importorskip("launch_testing", reason="needs launch, which has no wheels")

from ament_index_python import get_package_share_path, get_packages_with_prefixes  # noqa: E402
from launch.actions import IncludeLaunchDescription  # noqa: E402
from launch.launch_description_sources import PythonLaunchDescriptionSource  # noqa: E402

from launch import LaunchDescription  # noqa: E402

HAS_GAZEBO = shutil.which("gz") and "ros_gz_bridge" in get_packages_with_prefixes()

PLANT = """
version: 1
site:
  stations: {A: {x: 0, y: 0}, B: {x: 4, y: 0}, C: {x: 4, y: 3}}
fleet: {attach_time: 1, detach_time: 1, load_time: 1, carriers: {c1: A}, shuttles: {s1: B}}
tasks: [{id: T1, source: C, destination: A}, {id: T2, source: B, destination: C}]
"""


@pytest.mark.skipif(not HAS_GAZEBO, reason="needs Gazebo Harmonic and ros_gz_bridge")
@pytest.mark.launch_test
def generate_test_description():
    plant = Path(tempfile.mkdtemp(), "plant.yaml")
    plant.write_text(PLANT)
    launch_file = get_package_share_path("ahasp_planner") / "launch" / "gazebo.launch.py"
    return LaunchDescription(
        [
            IncludeLaunchDescription(
                PythonLaunchDescriptionSource(str(launch_file)),
                launch_arguments={
                    "plant_file": str(plant),
                    "gui": "false",
                    "keep_running": "true",
                }.items(),
            ),
            launch_testing.actions.ReadyToTest(),
        ]
    )


class TestRun(unittest.TestCase):
    def test_all_tasks_are_done(self, proc_output):
        proc_output.assertWaitFor("2 of 2 tasks done", timeout=300, stream="stdout")
