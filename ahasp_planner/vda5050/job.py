"""What a vehicle is doing for the planner."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from ahasp_planner.execution.effects import Command
from ahasp_planner.vda5050.body import Body
from ahasp_planner.vda5050.link import Link
from ahasp_planner.vda5050.order import Failed, Order


class Job(ABC):
    def __init__(self, link: Link, body: Body, command: Command) -> None:
        self.link, self.body = link, body
        self.commands = [command]  # started, and not yet complete
        self.order: Order | None = None

    @property
    def is_over(self) -> bool:
        return not self.commands

    @property
    def awaits_news(self) -> bool:
        return bool(self.commands or (self.order and not self.order.is_delivered))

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
        return Order(self.link, self.link.new_id(), self.link.state.order_id)
