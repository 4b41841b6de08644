import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from support.ros import PATIENCE

# isort: split

from rclpy.utilities import get_rmw_implementation_identifier

pytestmark = pytest.mark.skipif(
    "fastrtps" not in get_rmw_implementation_identifier(), reason="for Fast DDS"
)

BURST = """
import time, rclpy
from ahasp_planner import msg
from ahasp_planner.ros import topics
from ahasp_planner.ros.launching.transport import configure_transport

configure_transport()
rclpy.init()
node = rclpy.create_node("burst")
publisher, state = topics.TASK_STATES.publisher(node), msg.TaskState()
for _ in range(6000):
    publisher.publish(state)
late = topics.TASK_STATES.subscribe(node, print)
while not publisher.get_subscription_count():
    time.sleep(0.01)
publisher.wait_for_all_acked(rclpy.duration.Duration(seconds=30))
print(len(list(topics.queued(late, topics.DEEP))))
"""


@pytest.mark.parametrize("setting", [{}, {"ROS_LOCALHOST_ONLY": "1"}])
def test_the_node_uses_neither_shared_memory_nor_multicast_on_localhost(rig, setting):
    with pytest.MonkeyPatch.context() as patch:
        for name, value in setting.items():
            patch.setenv(name, value)
        process = Path(f"/proc/{rig.planner().pid}")
    rig.submit("T")
    assert "/dev/shm/fast" not in (process / "maps").read_text()
    sockets = {os.readlink(path) for path in (process / "fd").iterdir()}
    rows = [line.split() for line in (process / "net" / "udp").read_text().splitlines()[1:]]
    bound = [row[1].split(":") for row in rows if f"socket:[{row[9]}]" in sockets]
    multicast = 7400 + 250 * int(os.environ["ROS_DOMAIN_ID"])
    assert bound and multicast not in {int(port, 16) for _, port in bound}
    if setting:
        assert {address for address, _ in bound} == {"0100007F"}


def test_the_node_looks_for_participants_far_beyond_the_32nd(rig):
    with socket.socket(type=socket.SOCK_DGRAM) as hundredth:
        hundredth.bind(("127.0.0.1", 7410 + 250 * int(os.environ["ROS_DOMAIN_ID"]) + 2 * 100))
        hundredth.settimeout(PATIENCE)
        rig.planner()
        assert hundredth.recv(4) == b"RTPS"


@pytest.mark.parametrize("setting", [{}, {"ROS_STATIC_PEERS": "127.0.0.1"}])
def test_a_history_is_as_deep_as_it_was_asked_to_be(rig, setting):
    """By default it holds 400 samples from Fast DDS 2.14.6 on, and a reader's 5,000 before."""
    command = [sys.executable, "-c", BURST]
    done = subprocess.run(command, env=os.environ | setting, capture_output=True, text=True)
    assert done.stdout.split() == ["6000"], done.stderr
