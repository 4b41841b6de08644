"""One order and its updates. Each is sent until the state shows it, and only then the next."""

import re
from collections import Counter
from collections.abc import Sequence

from ahasp_planner.vda5050 import writing
from ahasp_planner.vda5050.link import Link
from ahasp_planner.vda5050.outbox import Backoff
from ahasp_planner.vda5050.reading import Error, plain, with_errors

# Error types, as `plain` spells them.
_NO_ROUTE = re.compile("noroute|nodeunreachable")
_REFUSAL = re.compile(
    "^(validation|order)(update)?(error|failure)$|noroute"  # 2.x, and makers' variants
    "|^(invalidorder(action)?|unsupportedparameter|outdatedorderupdate|orderupdatefollowingcancel"
    "|insufficientmemory|otherorderactive|startnodeoutofrange|mobilerobotnotavailable"
    "|unknownmapid)$"  # 3.0
)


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
        self._backoff = Backoff(link.vehicle.resend_after)
        self._old_errors = Counter(link.state.errors)  # errors linger
        self._new_errors: list[Error] = []  # and some show in a single state
        map_id = link.vehicle.map_id or (link.pose.map_id if link.pose else "map")
        self.style = writing.Style(link.vehicle, map_id, link.factsheet.support(link.vehicle))
        self.offset = 0  # the number of its first node

    @property
    def is_delivered(self) -> bool:
        return self.shown >= self.update

    def write(self, nodes: Sequence[writing.Node], first: int, base: int) -> int:
        """Make the next update, of as many nodes as a message may hold. Returns their number."""
        link, limits = self._link, self._link.factsheet.limits
        for node in nodes[:base]:
            if not limits.allows(node.id):
                raise Failed(f"its factsheet rules out the node id {node.id!r}: see node_ids")
        if self.update < 0 and link.vehicle.vary_sequence_id:
            last = link.state.last_node_id, link.state.last_node_sequence_id
            self.offset = int(last == (nodes[0].id, 0))
        self.update += 1
        self._backoff, self._new_errors = Backoff(link.vehicle.resend_after), []
        for size in range(len(nodes), min(2, len(nodes)) - 1, -1):
            graph = writing.graph(self.style, limits, nodes[:size], first + self.offset, base)
            self._body = {"orderId": self.id, "orderUpdateId": self.update} | graph
            # Some vehicles refuse a message that has the same edge twice.
            is_unique = len({edge["edgeId"] for edge in graph["edges"]}) == size - 1
            length = len(writing.encode(link.vehicle, 2**32, 0, self._body))
            if is_unique and length <= limits.message_bytes:
                return size
        raise Failed(f"its factsheet allows a message only {limits.message_bytes} bytes")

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
                stuck = _NO_ROUTE.search(plain(error.type)) and self._is_named(error)
                if error.level == "CRITICAL" or (stuck and not state.driving):
                    raise Failed(f"it cannot go on: {error}")
            elif self._is_refusal(error) and (link.is_able or error.level == "FATAL"):
                raise Failed(f"it refused the order: {error}")
            else:  # it is none, or for a reason that will pass
                self._old_errors[error] = errors[error]
                self._new_errors = [*self._new_errors[-2:], error]
        self._old_errors &= errors

    def deliver(self) -> None:
        """Raises `Failed` if a state that came after the last try still lacks it."""
        link, backoff = self._link, self._backoff
        if self.is_delivered or not link.takes_orders:
            return
        if self.shown >= 0 and link.state.driving:  # some read an update only at the base's end
            backoff.forgive()
        if link.heard >= backoff.deadline:
            errors = self._new_errors or link.state.errors
            raise Failed(with_errors("it does not take the order", errors))
        if link.now < backoff.deadline and backoff.take_turn(link.now):
            link.send_order(self._body)

    def _is_named(self, error: Error) -> bool:
        actions = [action for node in self._body.get("nodes", ()) for action in node["actions"]]
        names = {("orderid", self.id), *(("actionid", action["actionId"]) for action in actions)}
        return bool(names & error.references)

    def _is_refusal(self, error: Error) -> bool:
        keys, is_known = dict(error.references), bool(_REFUSAL.search(plain(error.type)))
        if keys.get("orderupdateid", str(self.update)) != str(self.update):
            return False
        if "orderid" in keys or "actionid" in keys:
            is_first = self.shown < 0  # later, a mere warning may name the order that it is on
            return self._is_named(error) and (is_first or "orderupdateid" in keys or is_known)
        return (error.level == "CRITICAL" or is_known) and keys.get("topic", "order") == "order"
