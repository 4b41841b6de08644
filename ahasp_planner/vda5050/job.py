"""What a vehicle is doing for the planner."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

from ahasp_planner.execution.effects import Command
from ahasp_planner.vda5050.body import Body
from ahasp_planner.vda5050.link import Link
from ahasp_planner.vda5050.order import Failed, Order

SETTLING = 5.0  # seconds by which a position may be older than the state that brings it


class Job(ABC):
    def __init__(self, link: Link, body: Body, command: Command) -> None:
        self.link, self.body = link, body
        self.commands = [command]  # started, and not yet complete
        self.order: Order | None = None
        self._doubted = math.inf

    @property
    def is_over(self) -> bool:
        return not self.commands

    @property
    def awaits_news(self) -> bool:
        return bool(self.commands or (self.order and not self.order.is_delivered))

    @property
    def hint(self) -> str:
        """For an operator, if it stands still though the vehicle has no fault."""
        return ""

    @abstractmethod
    def follow(self) -> None:
        """Take in the state, and drop the commands that it completes.

        Raises `Failed` or `Forgotten`.
        """

    @abstractmethod
    def lead(self, preview: Sequence[Command]) -> None:
        """Send what is due. Raises `Failed`."""

    def extend(self, command: Command) -> bool:
        """Take on the next command too, if that can be."""
        return False

    def withdraw(self) -> None:
        """The planner no longer wants it. Raises `Failed` to have the order cancelled."""
        raise Failed("it was withdrawn")

    def new_order(self) -> Order:
        return Order(self.link, self.link.outbox.new_id(), self.link.state.order_id)

    def is_misplaced(self, seems_so: bool) -> bool:
        """Whether the vehicle is not where it should be, by more than one state."""
        if not seems_so:
            self._doubted = math.inf
        elif self._doubted == math.inf:
            self._doubted = self.link.now
            self.link.refresh()
        return self.link.heard >= self._doubted + SETTLING
