"""Steps at a station. Each is an order of one node, for a stitched node's action may run again."""

from collections.abc import Sequence

from ahasp_planner.execution.effects import Command
from ahasp_planner.vda5050 import writing
from ahasp_planner.vda5050.body import Body
from ahasp_planner.vda5050.config import ActionSpec
from ahasp_planner.vda5050.job import Job
from ahasp_planner.vda5050.link import Link
from ahasp_planner.vda5050.order import Failed, Forgotten, Order
from ahasp_planner.vda5050.outbox import PATIENCE
from ahasp_planner.vda5050.reading import with_errors


class _AtStation(Job):
    def __init__(self, link: Link, body: Body, command: Command) -> None:
        super().__init__(link, body, command)
        self.command = command
        self.spec: ActionSpec | None = link.vehicle.actions[command.type.name.lower()]
        self._began = link.now
        if body.is_carried:  # riding is no event to it, so its last state may be from far away
            link.refresh()

    @property
    def hint(self) -> str:
        action = self.link.state.actions.get(self.order.id) if self.order else None
        if action and action.status == "WAITING" and self.link.now - self._began > PATIENCE:
            return "it has taken the order, but does not begin the action: see vary_sequence_id"
        return ""

    def _write(self, order: Order) -> bool:
        """False while its position is in doubt."""
        assert self.spec
        link, name, pose = self.link, self.command.station, self.link.pose
        station = self.body.plant.site.stations.get(name)
        if station is None:
            raise Failed(f"the bridge's plant file has no station {name!r}")
        x, y, is_elsewhere = station.x, station.y, self._is_elsewhere()
        if self.is_misplaced(is_elsewhere):
            raise Failed(f"it says that it is {self.body.distance_to(x, y):.2f} m from {name}")
        if is_elsewhere:
            return False
        if pose and not self.body.is_at(station):
            x, y = pose.x, pose.y  # inside the chamber
        node = writing.Node(link.vehicle.node_id(name), name, x, y, pose.theta if pose else 0.0)
        action = writing.action(self.spec, order.id, self.command)
        order.write([node._replace(actions=(action,))], 0, 1)
        return True

    def _is_elsewhere(self) -> bool:
        station = self.body.plant.site.stations.get(self.command.station)
        return bool(station and not self.body.is_at(station) and self.body.station() != station)

    def _status(self) -> str:
        """Of the action, or nothing if the state does not list it. Raises `Failed`."""
        assert self.order and self.spec
        state, id = self.link.state, self.order.id
        action = state.actions.get(id)
        if action and action.status in ("FAILED", "RETRIABLE"):
            errors = [str(error) for error in state.errors if ("actionid", id) in error.references]
            cause = action.result or "; ".join(errors) or "no reason given"
            raise Failed(f"{self.spec.type} failed: {cause}")
        return action.status if action else ""


class Handle(_AtStation):
    """ATTACH, LOAD, DETACH or UNLOAD. None is sent anew while it may have happened."""

    def __init__(self, link: Link, body: Body, command: Command) -> None:
        super().__init__(link, body, command)
        memory = body.memory
        self._gaps = link.gaps
        is_same = (memory.step, memory.task) == (command.type, command.task_id)
        if is_same and not memory.reported and self.spec:
            # The bridge has restarted. Under its old id the order cannot be run a second time.
            self.order, self._gaps = Order(link, memory.action_id, memory.order_before), -1

    def follow(self) -> None:
        if self.order and self.spec:
            self._follow(self.order)
        elif (self.spec is None or self.body.shows(self.command.type)) and self._is_located():
            self._note(action_id="", reported=True)
            self.body.finish(self.command.type, self.command.station)
            self.commands = []

    def lead(self, preview: Sequence[Command]) -> None:
        link = self.link
        if not self.commands or not link.takes_new_order:
            return
        if not self.spec or (not self.order and self.body.shows(self.command.type)):
            return  # only its position is awaited
        order = self.order or self.new_order()
        if order.update < 0 and order.shown < 0 and not self._write(order):
            return
        if not self.order:
            self.order, self._gaps = order, link.gaps
            self._note(action_id=order.id, order_before=link.state.order_id, reported=False)
        order.deliver()

    def _is_located(self) -> bool:
        """The planner looks for a shuttle's new station in the report of its DETACH."""
        if not self.body.is_carried:
            return True
        is_elsewhere = self._is_elsewhere()
        return self.link.is_fresh and (self.is_misplaced(is_elsewhere) or not is_elsewhere)

    def _follow(self, order: Order) -> None:
        link, body, status = self.link, self.body, self._status()
        if body.memory.finished:
            if not (link.is_busy and link.state.order_id == order.id):
                self.commands = []
            return
        try:
            order.check()
        except Forgotten:
            is_unknown = not status
        else:
            # With no order to show, it may have done this one and restarted, all of it unheard.
            is_blank = link.is_fresh and not link.state.order_id and link.gaps != self._gaps
            is_unknown = not status and (is_blank or (order.shown >= 0 and not link.is_busy))
        if is_unknown:
            if not body.shows(self.command.type):
                raise Failed("it has lost the order, so see whether the step has happened")
            self.commands = []

    def _note(self, **changes: object) -> None:
        command = self.command
        step = {"step": int(command.type), "task": command.task_id, "finished": False}
        self.body.remember(**step, partner=command.partner or self.body.memory.partner, **changes)


class Charge(_AtStation):
    """It lasts until it is withdrawn or the vehicle stops charging, and ends fit to drive."""

    def __init__(self, link: Link, body: Body, command: Command) -> None:
        super().__init__(link, body, command)
        self._has_begun = self._is_withdrawn = False

    @property
    def awaits_news(self) -> bool:
        return self._is_withdrawn or not self._has_begun

    def withdraw(self) -> None:
        self._is_withdrawn = True

    def follow(self) -> None:
        link, state = self.link, self.link.state
        is_starting = False
        if self.order and not self._has_begun:
            is_starting = self._status() != "FINISHED"
            self.order.check()
        self._has_begun |= state.charging
        if (state.battery or 0.0) >= 1.0:
            self._is_withdrawn = True
        is_ending = self._is_withdrawn or (self._has_begun and not state.charging)
        if is_ending and not (is_starting or link.is_busy or is_held_by_charger(link, self.body)):
            self.body.remember(charging=False)
            self.commands = []

    def lead(self, preview: Sequence[Command]) -> None:
        link = self.link
        if not self.commands:
            return
        if self._is_withdrawn:
            if cause := stop_charging(link, self.body, self.command):
                raise Failed(cause)
        elif not self._has_begun and not self.order and self.spec:
            if not link.takes_new_order:
                return
            if self._write(order := self.new_order()):
                self.order = order
                self.body.remember(charging=True)
        if self.order and not self._has_begun:
            self.order.deliver()


def is_held_by_charger(link: Link, body: Body) -> bool:
    """A vehicle that charges of its own accord also ends that itself."""
    can_be_stopped = link.vehicle.actions["stop_charging"] is not None
    return link.state.charging and body.memory.charging and can_be_stopped


def stop_charging(link: Link, body: Body, command: Command) -> str:
    """As an instant action, for a vehicle need take no order while it charges.

    Returns why that is hopeless, or nothing.
    """
    spec = link.vehicle.actions["stop_charging"]
    if spec and link.is_able and is_held_by_charger(link, body) and not link.urge(spec, command):
        return with_errors(f"it does not obey {spec.type}", link.state.errors)
    return ""
