"""The tutorial's commands as they stand in the page, in one shell. Its quoted output must come."""

import os
import re
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from support.ros import PATIENCE

# isort: split

from ahasp_planner.ros.launching.broker import free_port
from ahasp_planner.ros.launching.isolation import private_domain

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "tutorial.md").read_text()


def blocks(language):
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE))


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_the_tutorial_can_be_followed(tmp_path):
    pytest.importorskip("tornado", reason="needs the extra [console]")
    (tmp_path / "config").symlink_to(ROOT / "config")
    script = re.sub(r"# ends with status (\d)", r"&& exit 9 || [ $? = \1 ]", blocks("sh"))
    log = tmp_path / "output"
    with private_domain(), log.open("w") as file:
        # Only the domain and the port differ, which another program may be using.
        script = re.sub(r"(?<=ROS_DOMAIN_ID=)\d+", os.environ["ROS_DOMAIN_ID"], script)
        script = script.replace("8080", str(free_port()))
        env = os.environ | {"ROS_HOME": str(tmp_path), "no_proxy": "127.0.0.1"}
        shell = subprocess.Popen(
            ["bash", "-ec", script],
            cwd=tmp_path,
            env=env,
            stdout=file,
            stderr=file,
            start_new_session=True,
        )
        try:
            shell.wait(3 * PATIENCE)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)
    output = log.read_text()
    assert shell.returncode == 0 and "Traceback" not in output, output
    assert not set(blocks("text").splitlines()) - set(output.splitlines()), output
    assert '"OK"' in output and "Recommended" in output
    assert all(
        "A-108" in (tmp_path / "hall" / page).read_text() for page in ("run.html", "shift.html")
    )
