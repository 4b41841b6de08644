"""The jobs to be done. Times are in seconds."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

from ahasp_planner.model.checks import InputError, check_name, check_number


@dataclass(frozen=True)
class _Job:
    id: str
    _: KW_ONLY
    due: float | None = None
    release: float = 0.0
    weight: float = 1.0

    def __post_init__(self) -> None:
        check_name(self.id, "id")
        check_number(self.due or 0.0, "due")
        check_number(self.release, "release")
        check_number(self.weight, "weight")

    def tardiness(self, done: float) -> float:
        """The weighted seconds by which ending at `done` is late."""
        return 0.0 if self.due is None else self.weight * max(0.0, done - self.due)


@dataclass(frozen=True)
class Task(_Job):
    """A load to take from `source` to `destination`.

    `release` is the earliest start of loading, and `due` is on the end of unloading.
    With no `unload_time` the fleet's applies.
    """

    source: str
    destination: str
    _: KW_ONLY
    unload_time: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number(self.unload_time or 0.0, "unload_time")

    @property
    def stations(self) -> dict[str, str]:
        """The stations that the task uses, by the key that names them."""
        return {"source": self.source, "destination": self.destination}


@dataclass(frozen=True)
class TeamTask(_Job):
    """Work `at` one station that `needs` so many robots of each type at the same time."""

    at: str
    needs: Mapping[str, int]
    _: KW_ONLY
    duration: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number(self.duration, "duration")
        for kind, count in self.needs.items():
            check_number(count, "needs", kind)
        if not any(self.needs.values()):
            raise InputError("must ask for at least one robot", ("needs",))

    @property
    def stations(self) -> dict[str, str]:
        """The stations that the task uses, by the key that names them."""
        return {"at": self.at}
