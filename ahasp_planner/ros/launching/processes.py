"""Node executables as child processes."""

import json
import subprocess
import sys
from collections.abc import Mapping
from contextlib import AbstractContextManager
from pathlib import Path

from ahasp_planner.processes import child_process

__all__ = ["child_process", "node_process"]


def node_process(
    executable: str, parameters: Mapping[str, object], log: Path, namespace: str = "/"
) -> AbstractContextManager["subprocess.Popen[bytes]"]:
    """Run a node of this package, with its output appended to `log`."""
    command = [sys.executable, "-m", "ahasp_planner.ros.main", executable, "--ros-args"]
    command += ["--disable-external-lib-logs", "-r", f"__ns:={namespace}"]
    for name, value in parameters.items():
        command += ["-p", f"{name}:={json.dumps(value, default=str, ensure_ascii=False)}"]
    return child_process(command, log)
