"""Orders and outcomes in words."""

from typing import NamedTuple

from ahasp_planner.execution import events
from ahasp_planner.execution.effects import TaskState, TaskStatus
from ahasp_planner.execution.events import Order


class Deed(NamedTuple):
    """What an order asks for, and whom it concerns."""

    words: str
    task_id: str = ""
    agv: str = ""


def deed(order: Order) -> Deed:
    match order:
        case events.Request(id, source, destination):
            return Deed(f"Task {id}, from {source} to {destination}", id)
        case events.Update(id, changes):
            shown = (
                f"{key} to {value}" if key in ("source", "destination", "weight") else key
                for key, value in changes.items()
            )
            return Deed(f"Change {id} ({', '.join(shown)})", id)
        case events.Cancel(id):
            return Deed(f"Cancel {id}", id)
        case events.Resolve(id, action):
            return Deed(f"Resolve {id} with {action.name.lower().replace('_', '-')}", id)
        case events.SetAvailable(agv, available):
            words = f"Put {agv} in service" if available else f"Take {agv} out of service"
            return Deed(words, agv=agv)
        case events.Remove(carrier):
            return Deed(f"Declare {carrier} off the lanes", agv=carrier)
        case events.Send(carrier, station):
            words = f"Send {carrier} to {station}" if station else f"Give {carrier} back"
            return Deed(words, agv=carrier)
        case events.Charge(carrier, charger):
            return Deed(f"Charge {carrier}{charger and f' at {charger}'}", agv=carrier)
        case events.SetClosed(station, other_end, closed):
            place = f"lane between {station} and {other_end}" if other_end else f"station {station}"
            return Deed(f"{'Close' if closed else 'Open'} the {place}")
        case events.SetByHand(name, by_hand):
            return Deed(f"See to {name} by hand" if by_hand else f"Set {name} to automatic")
        case events.Evacuate(reason):
            return Deed(f"Evacuate{reason and f' ({reason})'}")
        case events.Pause(paused):
            return Deed("Pause" if paused else "Resume")


def outcome(state: TaskState) -> str:
    if state.status is not TaskStatus.DONE:
        return f"{state.id} is {state.status.name.lower()}"
    late = f", {duration(state.tardiness)} late" if state.tardiness >= 1 else ""
    return f"{state.id} is done by {state.carrier} and {state.shuttle}{late}"


def duration(seconds: float) -> str:
    if round(seconds) < 60:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
