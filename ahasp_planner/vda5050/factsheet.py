"""What a vehicle says that it can take and do."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from ahasp_planner.model import Problem
from ahasp_planner.vda5050.config import MAX_NODES, OPTIONAL_FIELDS, Support, Vehicle
from ahasp_planner.vda5050.reading import MAX_BYTES, Fields, Unreadable, parse

# Optional in the standard, but sent whenever there is something to put in them.
_ALWAYS_SENT = ("nodeposition", "actionparameters", "x", "y", "mapid")


class Limits(NamedTuple):
    nodes: int = MAX_NODES
    message_bytes: int = MAX_BYTES
    id_length: int = MAX_BYTES
    numerical_ids: bool = False
    order_interval: float = 0.0

    def allows(self, id: str) -> bool:
        return len(id) <= self.id_length and (id.isdigit() or not self.numerical_ids)


class Offer(NamedTuple):
    """An action that the vehicle has."""

    scopes: tuple[str, ...]
    needs: tuple[str, ...]  # the parameters that are not optional


class Factsheet(NamedTuple):
    """Many makers leave a list empty, so an empty one is taken to say nothing."""

    limits: Limits = Limits()
    fields: Mapping[str, Support] = {}  # the optional ones that it lists, by their full names
    actions: Mapping[str, Offer] = {}

    def support(self, vehicle: Vehicle) -> dict[str, Support]:
        """For each of the `OPTIONAL_FIELDS`. The configuration outranks the factsheet."""
        listed = {_last_name(name): support for name, support in self.fields.items()}
        unlisted = Support.UNSUPPORTED if listed else Support.SUPPORTED
        stated = {name: listed.get(name.lower(), unlisted) for name in OPTIONAL_FIELDS}
        sent = {"allowedDeviationXY": Support.REQUIRED} if vehicle.send_tolerance else {}
        return stated | sent | dict(vehicle.optional_fields)

    def shortfalls(self, vehicle: Vehicle, plant: Problem) -> Iterator[str]:
        """What the orders will lack because of it, unless the configuration has settled that."""
        fillable = [*_ALWAYS_SENT, *map(str.lower, OPTIONAL_FIELDS)]
        for name, support in self.fields.items():
            if support is Support.REQUIRED and _last_name(name) not in fillable:
                yield f"its factsheet requires {name}, which the bridge cannot send"
        if plant.kinds[vehicle.name] != "carrier":
            return
        supports, stations = self.support(vehicle), plant.site.stations.values()
        has_yaws = vehicle.positions and any(station.yaw is not None for station in stations)
        for name, what, is_used in (
            ("maxSpeed", "lanes' speed limits", any(lane.speed for lane in plant.site.lanes)),
            ("theta", "stations' yaws", has_yaws),
        ):
            is_lost = supports[name] is Support.UNSUPPORTED and name not in vehicle.optional_fields
            if is_used and is_lost:
                yield f"its factsheet lacks {name}, so {what} are not sent: see optional_fields"


def read_factsheet(payload: bytes) -> Factsheet:
    document = parse(payload)
    sheet = Factsheet(_limits(document.child("protocolLimits")))
    with suppress(Unreadable):  # the limits hold even so
        features = document.child("protocolFeatures")
        sheet = sheet._replace(fields=dict(_fields(features)))
        offers = features.children("agvActions", "mobileRobotActions")
        sheet = sheet._replace(actions={o.text("actionType"): _offer(o) for o in offers})
    return sheet


def _limits(limits: Fields) -> Limits:
    default = Limits()
    texts = limits.child("maxStringLens", "maximumStringLengths")
    lists = limits.child("maxArrayLens", "maximumArrayLengths")

    def least(most: int, *stated: float) -> int:
        return int(min([most, *(limit for limit in stated if limit >= 1)]))  # 0 means no limit

    edges = lists.number("order.edges")
    nodes = lists.number("order.nodes"), lists.number("state.nodeStates"), edges and edges + 1
    return Limits(
        max(2, least(default.nodes, *nodes)),
        least(default.message_bytes, texts.number("msgLen", "maximumMessageLength")),
        least(default.id_length, texts.number("idLen", "maximumIdLength")),
        bool(texts.get(bool, "idNumericalOnly")),
        limits.child("timing").number("minOrderInterval", "minimumOrderInterval"),
    )


def _fields(features: Fields) -> Iterator[tuple[str, Support]]:
    for entry in features.children("optionalParameters"):
        name, is_required = entry.text("parameter"), entry.text("support").upper() == "REQUIRED"
        if name and not name.lower().startswith(("state.", "visualization.", "factsheet.")):
            yield name, Support.REQUIRED if is_required else Support.SUPPORTED


def _last_name(name: str) -> str:
    """In lower case, and as 2.x has it."""
    return name.rpartition(".")[2].strip().lower().replace("maximum", "max")


def _offer(action: Fields) -> Offer:
    scopes = (str(scope).upper() for scope in action.get(list, "actionScopes") or ())
    parameters = action.children("actionParameters")
    needs = (entry.text("key") for entry in parameters if entry.get(bool, "isOptional") is False)
    return Offer(tuple(scopes), tuple(needs))
