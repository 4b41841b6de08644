"""Keeps a node off Fast DDS's shared memory.

A process that is killed can leave that transport broken, so that after a restart it hears nothing
from the other nodes on its machine (eProsima/Fast-DDS 5053 and 5469). UDP keeps no such state.
"""

import os

from rclpy.utilities import get_rmw_implementation_identifier

from ahasp_planner.resources import SHARE

_PROFILES = ("FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE")
_RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"


def avoid_shared_memory() -> None:
    """Call it before `rclpy.init`. An integrator's own choice of transports or peers stands."""
    env = os.environ
    own = (*_PROFILES, "FASTDDS_BUILTIN_TRANSPORTS", "ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER")
    if "fastrtps" not in get_rmw_implementation_identifier() or any(map(env.get, own)):
        return
    env["FASTDDS_BUILTIN_TRANSPORTS"] = "UDPv4"
    profile = SHARE / "config" / "localhost_udp.xml"
    # With this range the middleware adds shared memory regardless, so a profile takes its place.
    if env.get(_RANGE) == "LOCALHOST" and profile.is_file():
        env.update(dict.fromkeys(_PROFILES, str(profile)))
        env[_RANGE] = "SYSTEM_DEFAULT"
