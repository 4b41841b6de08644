"""Sets Fast DDS up for a fleet: deep histories, many participants, and no shared memory.

A process that is killed can leave shared memory broken, so that after a restart it hears nothing
from the other nodes on its machine (eProsima/Fast-DDS 5053 and 5469). UDP keeps no such state.
The profiles in `config/` say what else they are for.
"""

import os

from rclpy.utilities import get_rmw_implementation_identifier

from ahasp_planner.resources import SHARE

_PROFILES = ("FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE")
_OWN_WAYS = ("FASTDDS_BUILTIN_TRANSPORTS", "ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER")
_RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"


def configure_transport() -> None:
    """Call it before the process's first `rclpy.init`.

    An integrator's own profile stands, and so does their choice of transports or peers.
    """
    env = os.environ
    if "fastrtps" not in get_rmw_implementation_identifier() or any(map(env.get, _PROFILES)):
        return
    profile, changes = "deep_history.xml", {}
    if not any(map(env.get, _OWN_WAYS)):
        env["FASTDDS_BUILTIN_TRANSPORTS"] = "UDPv4"
        # With either setting the middleware adds shared memory regardless, so a profile takes
        # the setting's place.
        if env.get("ROS_LOCALHOST_ONLY") == "1":
            profile, changes = "loopback_udp.xml", {_RANGE: "SYSTEM_DEFAULT"}
        elif env.get(_RANGE) == "LOCALHOST":
            profile, changes = "localhost_udp.xml", {_RANGE: "SYSTEM_DEFAULT"}
    if (path := SHARE / "config" / profile).is_file():
        env.update(dict.fromkeys(_PROFILES, str(path)), **changes)
        if changes:
            env.pop("ROS_LOCALHOST_ONLY", None)
