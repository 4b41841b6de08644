import signal

import pytest

from support.ros import PATIENCE


def test_ctrl_c_comes_only_once_rclpy_has_handed_back(rig):
    finished = []

    def interrupted():
        signal.raise_signal(signal.SIGINT)
        finished.append(True)

    rig.node.create_guard_condition(interrupted).trigger()
    with pytest.raises(KeyboardInterrupt):
        rig.remote.wait(lambda: False, PATIENCE)
    assert finished
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
