"""A signal as it is written: `coil 3`, `not holding 10.2`, or `ns=3;s=Door.Open`."""

import re

from ahasp_planner.formats.node import Node, fold
from ahasp_planner.plc.config import Address, Register, Signal, Table

_TABLES = {table.value: table for table in Table} | {
    "discreteinput": Table.DISCRETE,
    "holdingregister": Table.HOLDING,
    "inputregister": Table.INPUT,
}
_REGISTER = re.compile(r"([A-Za-z_ ]{1,30})[\s:]{0,9}(\d{1,9})(?:\.(\d{1,9}))?", re.ASCII)
_NODE_ID = re.compile(r"(ns=\d{1,4};|nsu=[^;]+;)?(i=\d{1,9}|[sb]=.+|g=[0-9a-fA-F-]{36})", re.ASCII)


class Signals:
    """Those of one PLC. What the bridge writes has one meaning, or it would answer itself."""

    def __init__(self, is_modbus: bool) -> None:
        self._is_modbus = is_modbus
        self._uses: dict[object, list[tuple[Address, Node, bool]]] = {}

    def input(self, node: Node, is_number: bool = False) -> Signal:
        return self._signal(node, is_number, is_output=False)

    def output(self, node: Node, is_number: bool = False) -> Signal:
        return self._signal(node, is_number, is_output=True)

    def _signal(self, node: Node, is_number: bool, is_output: bool) -> Signal:
        text = node.text()
        if inverted := text[:4].lower() == "not ":
            text = text[4:].lstrip()
        address = _register(text, node) if self._is_modbus else _node_id(text, node)
        if is_number and (inverted or (isinstance(address, Register) and address.is_bit)):
            raise node.error("must be a whole number, and this is a bit")
        is_writable = isinstance(address, str) or address.table in (Table.COIL, Table.HOLDING)
        if is_output and not is_writable:
            raise node.error("is written by the bridge, so it must be a coil or a holding register")
        uses = self._uses.setdefault(address if isinstance(address, str) else address[:2], [])
        for other, user, is_written in uses:
            if (is_output or is_written) and _overlap(address, other):
                cause = f"{other} is used on line {user.line} too, and the bridge writes to it"
                raise node.error(cause)
            if is_output != is_written:
                raise node.error(
                    f"{other} on line {user.line} is in the same register, which the bridge "
                    "rewrites whole, so that it could undo what the PLC has set"
                )
        uses.append((address, node, is_output))
        return Signal(address, inverted)


def _overlap(one: Address, other: Address) -> bool:
    """For two addresses of the same register or node."""
    bits = [address.bit if isinstance(address, Register) else None for address in (one, other)]
    return None in bits or bits[0] == bits[1]


def _register(text: str, node: Node) -> Register:
    found = _REGISTER.fullmatch(text)
    if not found or fold(found[1]) not in _TABLES:
        raise node.error(
            f"must be coil, discrete, holding or input and a number from 0, not {text[:60]!r}: "
            "a manual's 40001 is `holding 0`"
        )
    bit = int(found[3]) if found[3] else None
    register = Register(_TABLES[fold(found[1])], int(found[2]), bit)
    if register.number > 65535:
        raise node.error(f"Modbus counts from 0 to 65535, not to {register.number}")
    if register.bit is not None and (register.table.has_bits or register.bit > 15):
        raise node.error("only a register has bits, and they count from 0 to 15")
    return register


def _node_id(text: str, node: Node) -> str:
    if not _NODE_ID.fullmatch(text) or not text.isprintable():
        raise node.error(f"must be a node id like ns=3;s=Door.Open or ns=2;i=7, not {text[:60]!r}")
    return text
