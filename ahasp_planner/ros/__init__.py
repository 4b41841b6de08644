"""All that touches ROS. On a robot, `AgvClient` needs only rclpy and this package's messages."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ahasp_planner.ros.equipment.client import EquipmentClient
    from ahasp_planner.ros.robots.client import AgvClient, Observation

__all__ = ["AgvClient", "EquipmentClient", "Observation"]


def __getattr__(name: str) -> Any:
    """Import on first use, as `overlay` must be importable before the messages exist."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    side = "equipment" if name == "EquipmentClient" else "robots"
    return getattr(import_module(f"{__name__}.{side}.client"), name)
