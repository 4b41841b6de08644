"""One order and its updates. Each is sent until the state shows it, and only then the next."""

import math
import re
from collections import Counter
from collections.abc import Sequence

from ahasp_planner.vda5050 import writing
from ahasp_planner.vda5050.link import Link
from ahasp_planner.vda5050.reading import Error

# Error types without case or underscores, so that 2.x and 3.0 read alike.
_NO_ROUTE = re.compile("noroute|nodeunreachable")
_REFUSAL = re.compile("^(validation|order)(update)?(error|failure)$|noroute")


class Failed(Exception):
    """The step cannot be done, for the reason given."""


class Forgotten(Exception):
    """The vehicle has restarted or been taken over, and no longer has the order."""


class Order:
    def __init__(self, link: Link, id: str, before: str) -> None:
        """`before` is the vehicle's order when this one is first sent."""
        self.id, self.update = id, -1
        self.shown = -1  # the last update that a state has shown
        self._link, self._before = link, before
        self._clearings = link.clearings
        self._body: writing.Json = {}
        self._sent = -math.inf
        self._old_errors = Counter(link.state.errors)  # errors linger
        pose = link.pose
        self._map_id = link.vehicle.map_id or (pose.map_id if pose else "map")

    @property
    def is_delivered(self) -> bool:
        return self.shown >= self.update

    def write(self, nodes: Sequence[writing.Node], first: int, base: int) -> int:
        """Make the next update, of as many nodes as a message may hold. Returns their number."""
        link = self._link
        for node in nodes[:base]:
            if not link.limits.allows(node.id):
                raise Failed(f"its factsheet rules out the node id {node.id!r}: see node_ids")
        self.update += 1
        self._sent = -math.inf
        for size in range(len(nodes), min(2, len(nodes)) - 1, -1):
            graph = writing.graph(
                link.vehicle, link.limits, self._map_id, nodes[:size], first, base
            )
            self._body = {"orderId": self.id, "orderUpdateId": self.update} | graph
            if len(writing.encode(link.vehicle, 2**32, 0, self._body)) <= link.limits.message_bytes:
                return size
        raise Failed(f"its factsheet allows a message only {link.limits.message_bytes} bytes")

    def check(self) -> None:
        """Take in the state. Raises `Forgotten` or `Failed`: there is no "order failed"."""
        link, state = self._link, self._link.state
        if link.clearings != self._clearings:
            raise Forgotten
        if state.order_id == self.id:
            self.shown = max(self.shown, state.order_update_id)
        elif self.shown >= 0 or state.order_id != self._before:
            raise Forgotten
        errors = Counter(state.errors)
        for error in errors - self._old_errors:
            if self.is_delivered:
                stuck = _NO_ROUTE.search(_plain(error)) and self._is_named(error)
                if error.level == "CRITICAL" or (stuck and not state.driving):
                    raise Failed(f"it cannot go on: {error}")
            elif not link.is_able:  # it was refused for a reason that will pass
                self._old_errors[error] = errors[error]
            elif self._is_refusal(error):
                raise Failed(f"it refused the order: {error}")
        self._old_errors &= errors

    def deliver(self) -> None:
        link = self._link
        is_due = link.now.steady - self._sent >= link.vehicle.resend_after
        if not self.is_delivered and is_due and link.takes_orders:
            self._sent = link.now.steady
            link.send_order(self._body)

    def _is_named(self, error: Error) -> bool:
        actions = [action for node in self._body.get("nodes", ()) for action in node["actions"]]
        names = {("orderId", self.id), *(("actionId", action["actionId"]) for action in actions)}
        return bool(names & error.references)

    def _is_refusal(self, error: Error) -> bool:
        keys = dict(error.references)
        if keys.get("orderUpdateId", str(self.update)) != str(self.update):
            return False
        if "orderId" in keys or "actionId" in keys:
            is_first = self.shown < 0  # later, a mere warning may name the order that it is on
            return self._is_named(error) and (
                is_first or "orderUpdateId" in keys or bool(_REFUSAL.search(_plain(error)))
            )
        is_other = error.level == "CRITICAL" or _REFUSAL.search(_plain(error))
        return bool(is_other) and keys.get("topic", "order") == "order"


def _plain(error: Error) -> str:
    return error.type.replace("_", "").lower()
