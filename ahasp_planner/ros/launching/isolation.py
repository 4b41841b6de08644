"""An environment whose ROS traffic stays on this machine, and meets no other fleet."""

import os
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

# Above the domains that people pick by hand, and below those whose ports Linux hands out at random.
_DOMAINS = range(61, 101)
WAYS_OUT = (
    "CYCLONEDDS_URI",
    "FASTDDS_DEFAULT_PROFILES_FILE",
    "FASTRTPS_DEFAULT_PROFILES_FILE",
    "ROS_DISCOVERY_SERVER",
    "ROS_LOCALHOST_ONLY",
    "ROS_STATIC_PEERS",
)


def confinement(domain: str) -> dict[str, str]:
    """The variables that keep traffic on this machine, once the `WAYS_OUT` are unset."""
    settings = {"ROS_DOMAIN_ID": domain, "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
    if os.environ.get("ROS_DISTRO") == "humble":  # which knows no discovery range
        settings["ROS_LOCALHOST_ONLY"] = "1"
    return settings


@contextmanager
def private_domain() -> Iterator[None]:
    """Change this process's environment, for itself and its children, to an unused domain."""
    before = dict(os.environ)
    with ExitStack() as held:
        for name in WAYS_OUT:
            os.environ.pop(name, None)
        os.environ.update(confinement(str(_claim_domain(held))))
        try:
            yield
        finally:
            os.environ.clear()
            os.environ.update(before)


def _claim_domain(held: ExitStack) -> int:
    for domain in _DOMAINS:
        if str(domain) == os.environ.get("ROS_DOMAIN_ID"):
            continue
        claim = held.enter_context(socket.socket(socket.AF_UNIX))
        try:
            claim.bind(f"\0ahasp_planner domain {domain}")  # a name that dies with the process
            for participant in range(8):  # the discovery ports of any node in this domain
                with socket.socket(type=socket.SOCK_DGRAM) as probe:
                    probe.bind(("127.0.0.1", 7410 + 250 * domain + 2 * participant))
        except OSError:
            claim.close()
        else:
            return domain
    raise OSError("no free ROS domain")
