"""Node parameters, declared from a table so that each has a description and a range."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.exceptions import ParameterException
from rclpy.node import Node

from ahasp_planner.model import InputError


class Parameter(NamedTuple):
    name: str
    default: bool | int | float | str
    description: str
    range: tuple[float, float] | None = None
    live: bool = False  # a change takes effect at once

    def refusal(self, value: object) -> str:
        """Why the value will not do, or nothing. A whole number is as good as a real one."""
        kind = type(self.default)
        if type(value) is not kind and (type(value), kind) != (int, float):
            return f"must be of type {kind.__name__}, not {value!r}"
        if self.range and isinstance(value, int | float):
            low, high = self.range
            if not low <= value <= high:
                return f"must be from {low} to {high}, not {value}"
        return ""


PLANT_FILE = Parameter("plant_file", "", "The problem file that describes the site and the fleet")


class Parameters:
    """`in_use` says whether a change to a parameter that is not `live` would come too late."""

    def __init__(
        self, node: Node, table: Sequence[Parameter], in_use: Callable[[], bool] = lambda: True
    ) -> None:
        self._node, self._in_use = node, in_use
        self._table = {parameter.name: parameter for parameter in table}
        for parameter in table:
            try:
                declared = node.declare_parameter(
                    parameter.name, parameter.default, _descriptor(parameter)
                )
                refusal = parameter.refusal(declared.value)
            except ParameterException as error:
                refusal = str(error.args[0])
            if refusal:
                raise InputError(f"parameter {parameter.name}: {refusal}")
        node.add_on_set_parameters_callback(self._check)

    def __getitem__(self, name: str) -> Any:
        return type(self._table[name].default)(self._node.get_parameter(name).value)

    def _check(self, changes: Sequence[Any]) -> SetParametersResult:
        for change in changes:
            if parameter := self._table.get(change.name):
                too_late = "cannot change now" if self._in_use() and not parameter.live else ""
                if refusal := parameter.refusal(change.value) or too_late:
                    return SetParametersResult(successful=False, reason=f"{change.name} {refusal}")
        return SetParametersResult(successful=True)


def _descriptor(parameter: Parameter) -> ParameterDescriptor:
    # With a static type, rclpy would refuse 5 where 5.0 is meant.
    descriptor = ParameterDescriptor(description=parameter.description, dynamic_typing=True)
    if parameter.range:
        low, high = parameter.range
        if isinstance(parameter.default, float):
            span = FloatingPointRange(from_value=float(low), to_value=float(high))
            descriptor.floating_point_range = [span]
        else:
            descriptor.integer_range = [IntegerRange(from_value=low, to_value=high, step=1)]
    return descriptor
