"""Node executables as child processes that cannot outlive their parent."""

import ctypes
import json
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

_PR_SET_PDEATHSIG = 1
GRACE = 5.0  # seconds for a node to end by itself


def node_process(
    executable: str, parameters: Mapping[str, object], log: Path, namespace: str = "/"
) -> AbstractContextManager["subprocess.Popen[bytes]"]:
    """Run a node of this package, with its output appended to `log`."""
    command = [sys.executable, "-m", "ahasp_planner.ros.main", executable, "--ros-args"]
    command += ["--disable-external-lib-logs", "-r", f"__ns:={namespace}"]
    for name, value in parameters.items():
        command += ["-p", f"{name}:={json.dumps(value, default=str, ensure_ascii=False)}"]
    return child_process(command, log)


@contextmanager
def child_process(command: Sequence[str], log: Path) -> Iterator["subprocess.Popen[bytes]"]:
    prctl = ctypes.CDLL(None).prctl
    with log.open("ab") as output:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,  # Ctrl-C is for the parent, which then ends them in order
            preexec_fn=lambda: prctl(_PR_SET_PDEATHSIG, signal.SIGTERM),
        )
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(GRACE)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
