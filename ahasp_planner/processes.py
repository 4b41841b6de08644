"""Child processes that cannot outlive their parent."""

import ctypes
import signal
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

_PR_SET_PDEATHSIG = 1
GRACE = 5.0  # seconds for a process to end by itself


@contextmanager
def child_process(
    command: Sequence[str],
    log: Path,
    environment: Mapping[str, str] | None = None,
    piped: bool = False,
    last_signal: int = signal.SIGTERM,
) -> Iterator["subprocess.Popen[bytes]"]:
    """Its output is appended to `log`. If `piped`, only its errors are."""
    prctl = ctypes.CDLL(None).prctl
    with log.open("ab") as output:
        process = subprocess.Popen(
            command,
            bufsize=0,
            stdin=subprocess.PIPE if piped else subprocess.DEVNULL,
            stdout=subprocess.PIPE if piped else output,
            stderr=output,
            env=environment,
            start_new_session=True,  # Ctrl-C is for the parent, which then ends them in order
            preexec_fn=lambda: prctl(_PR_SET_PDEATHSIG, last_signal),
        )
    with process:
        try:
            yield process
        finally:
            process.send_signal(last_signal)
            try:
                process.wait(GRACE)
            except subprocess.TimeoutExpired:
                process.kill()
