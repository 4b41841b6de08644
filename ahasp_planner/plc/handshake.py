"""One door's or station's handshake. It has no I/O, and reads the phase off the PLC's own values.

So either side may restart. All that the bridge must remember is which request it has raised.
"""

from typing import NamedTuple

from ahasp_planner.plc.config import Handshake, Signal, Wiring
from ahasp_planner.plc.link import Refused, Values, value_of

HIGHEST_NUMBER = 32767  # what fits a PLC's INT


class Wanted(NamedTuple):
    id: int = 0
    purpose: int = 0


class Turn(NamedTuple):
    """`raised` must be on disk before the `writes` are made, in their order."""

    raised: Wanted
    granted_id: int = 0
    writes: tuple[tuple[Signal, int], ...] = ()
    waits_for: str = ""  # if not for the grant


def next_turn(wiring: Wiring, wanted: Wanted, raised: Wanted, values: Values) -> Turn:
    """Raises `Refused` if one of the signals could not be read, or is of the wrong type."""
    now = {role: value_of(signal, values) for role, signal in wiring.signals.items()}
    is_number = wiring.handshake is Handshake.NUMBER
    for role in ("request", "grant") if is_number else ():
        if isinstance(now[role], bool):
            signal = wiring.signals[role]
            raise Refused(f"{signal} is a Boolean, and `handshake: number` needs a whole number")
    token = (wanted.id - 1) % HIGHEST_NUMBER + 1 if is_number else 1
    granting = now["grant"] == token if is_number else bool(now["grant"])

    def writes(**targets: int) -> tuple[tuple[Signal, int], ...]:
        differing = (role for role, value in targets.items() if now.get(role, value) != value)
        return tuple((wiring.signals[role], targets[role]) for role in differing)

    asking, resting = writes(purpose=wanted.purpose, request=token), writes(request=0, purpose=0)
    if not wanted.id:
        return Turn(wanted, writes=resting)
    if wiring.handshake is Handshake.LEVEL or (now["request"] and raised == wanted):
        return Turn(wanted, wanted.id if granting and not asking else 0, asking)
    if now["request"]:  # that is an earlier one, and so is any grant
        return Turn(Wanted(), writes=resting)
    if granting:
        return Turn(wanted, waits_for=f"{wiring.grant} must fall before a request is raised")
    return Turn(wanted, writes=asking)
