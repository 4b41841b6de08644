"""All that touches ROS. On a robot, `AgvClient` needs only rclpy and this package's messages."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ahasp_planner.ros.robots.client import AgvClient, Observation

__all__ = ["AgvClient", "Observation"]


def __getattr__(name: str) -> Any:
    """Import on first use, as `overlay` must be importable before the messages exist."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from ahasp_planner.ros.robots import client

    return getattr(client, name)
