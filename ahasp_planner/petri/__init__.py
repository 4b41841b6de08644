"""The Petri net of a plan, FDD and BDS in plain Python: the compiled search's specification."""

from ahasp_planner.petri.bds import Position, dependencies, feasible_positions
from ahasp_planner.petri.fdd import DeadlockError, RoomWait, Wait, decode, firing_sequence
from ahasp_planner.petri.net import Marking, PetriNet, Place

__all__ = [
    "DeadlockError",
    "Marking",
    "PetriNet",
    "Place",
    "Position",
    "RoomWait",
    "Wait",
    "decode",
    "dependencies",
    "feasible_positions",
    "firing_sequence",
]
