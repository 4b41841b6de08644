"""Lets messages and calls stay in their DDS queues, which need neither a copy nor a limit here."""

from collections.abc import Callable

from rclpy.callback_groups import MutuallyExclusiveCallbackGroup


class Deferred(MutuallyExclusiveCallbackGroup):
    """Its members are out of the executor's wait set for as long as `waits` says."""

    def __init__(self, waits: Callable[[], bool]) -> None:
        super().__init__()
        self._waits = waits

    def can_execute(self, entity: object) -> bool:
        return not self._waits() and super().can_execute(entity)
