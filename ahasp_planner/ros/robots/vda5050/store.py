"""The bridge's memory on disk: a row for each AGV."""

from pathlib import Path

from ahasp_planner.model import InputError
from ahasp_planner.ros.memory import Kind, MemoryFile
from ahasp_planner.vda5050.body import Memory

KIND = Kind(0x56444135, 1, "agvs", "agv")  # "VDA5"


class Store(MemoryFile):
    def __init__(self, path: Path) -> None:
        super().__init__(path, KIND)
        try:
            self.memories = {agv: Memory(**fields) for agv, fields in self.saved.items()}
        except TypeError as error:
            raise InputError(f"cannot be the bridge's memory: {error}", file=str(path)) from None

    def save(self, key: str, value: Memory) -> None:
        super().save(key, value._asdict())
