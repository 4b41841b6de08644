import pytest

from ahasp_planner.ros.launching.isolation import private_domain


@pytest.fixture
def rig(tmp_path):
    from ahasp_planner.ros.remote.connection import connect
    from support.ros import PATIENCE, Rig

    with private_domain(), pytest.MonkeyPatch.context() as patch:
        patch.setenv("ROS_HOME", str(tmp_path / "ros_home"))
        with connect("/hall/fleet", PATIENCE) as remote:
            rig = Rig(remote, tmp_path)
            with rig.stack:
                yield rig
    rig.check_log()
