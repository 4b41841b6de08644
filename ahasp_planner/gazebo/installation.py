"""Finds a Gazebo, and a Python that has its bindings.

As a program, it succeeds if there is one, and else prints the folder in which to make one.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

RELAY = str(Path(__file__).with_name("relay.py"))
OLDEST = 8  # Harmonic
PATIENCE = 120.0
MISSING = (
    "this needs Gazebo Harmonic or later, with its Python bindings (gz-harmonic has both).\n"
    "Or install micromamba, and scripts/demo --gazebo fetches it: 0.8 GB, and 3 GB on disk."
)
_OURS = ("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH", "GZ_CONFIG_PATH")


class GazeboError(RuntimeError):
    """Gazebo is not there, or has stopped working. The message says what to do about it."""


class Installation(NamedTuple):
    gz: str
    python: str
    version: str
    environment: dict[str, str]

    @property
    def relay(self) -> list[str]:
        return [self.python, RELAY]


def cache() -> Path:
    """The conda environment that `scripts/demo` makes. All clones share it."""
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return home / "ahasp_planner" / "gazebo-harmonic"


def find() -> Installation:
    """The one on the PATH if it will do, or else the cache's."""
    for gz, pythons, environment in _candidates():
        version = (_output([gz, "sim", "--versions"], environment) or "").partition("\n")[0]
        major = version.partition(".")[0]
        if major.isdigit() and int(major) >= OLDEST:
            for python in pythons:
                found = Installation(gz, python, version, environment)
                if _output(found.relay, environment) is not None:
                    return found
    raise GazeboError(MISSING)


def _candidates() -> Iterator[tuple[str, list[str], dict[str, str]]]:
    if gz := shutil.which("gz"):
        pythons = [str(Path(gz).with_name("python3")), sys.executable, "/usr/bin/python3"]
        yield gz, pythons, dict(os.environ)
    prefix = cache()
    environment = {name: value for name, value in os.environ.items() if name not in _OURS}
    environment |= {  # what activating it would set
        "CONDA_PREFIX": str(prefix),
        "PATH": os.pathsep.join([str(prefix / "bin"), *os.get_exec_path()]),
        "OGRE2_RESOURCE_PATH": str(prefix / "lib" / "OGRE-Next"),
    }
    yield str(prefix / "bin" / "gz"), [str(prefix / "bin" / "python3")], environment


def _output(command: list[str], environment: dict[str, str]) -> str | None:
    """None if it fails."""
    try:
        done = subprocess.run(
            command, input="", env=environment, capture_output=True, text=True, timeout=PATIENCE
        )
    except (OSError, subprocess.TimeoutExpired):
        return None
    return None if done.returncode else done.stdout


if __name__ == "__main__":
    try:
        find()
    except GazeboError:
        print(cache())
        sys.exit(1)
