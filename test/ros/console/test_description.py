"""The API against its own description, and against the client that the manual prints."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("tornado", reason="needs the extra [console]")

from support.console import TOKEN, Client, port_in, serving, until
from support.ros import PATIENCE, PIPES

MANUAL = Path(__file__).parents[3] / "docs" / "api.md"
# The names of real things, so that it also gets past the planner's refusals.
NAMES = """
[dictionaries]
stations.values = ["A", "B", "C", "D", "island"]
agvs.values = ["c1", "s1"]
ids.values = ["T1", "T2", "T3"]
[parameters]
"body.source" = {dictionary = "stations", probability = 0.8}
"body.destination" = {dictionary = "stations", probability = 0.8}
"body.station" = {dictionary = "stations", probability = 0.8}
"body.carrier" = {dictionary = "agvs", probability = 0.8}
"body.agv" = {dictionary = "agvs", probability = 0.8}
"body.id" = {dictionary = "ids", probability = 0.5}
"path.id" = {dictionary = "ids", probability = 0.5}
"""


@pytest.mark.skipif(not shutil.which("schemathesis"), reason="needs schemathesis")
def test_schemathesis_finds_no_server_error_and_no_contradiction(rig, tmp_path):
    (tmp_path / "schemathesis.toml").write_text(NAMES)
    rig.planner()
    with serving(rig) as client:
        assert client.post("tasks", {"id": "T1", "source": "C", "destination": "D"}).status == 201
        command = ["schemathesis", "run", f"{client.url}api/openapi.json", "--seed", "1"]
        command += ["--max-examples", "10", "--phases", "coverage,fuzzing", "--checks", "all"]
        # What fits a schema may still name no station. The stream of events has no end.
        command += ["--exclude-checks", "positive_data_acceptance", "--exclude-path", "/api/events"]
        command += ["--suppress-health-check", "all", "--request-timeout", "60"]
        done = subprocess.run(command, cwd=tmp_path, timeout=10 * PATIENCE, **PIPES)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_printed_client_sees_its_orders_through_restarts(rig, tmp_path, monkeypatch):
    (script,) = re.findall(r"^```python\n(.*?)^```", MANUAL.read_text(), re.DOTALL | re.MULTILINE)
    (file := tmp_path / "client.py").write_text(script)
    monkeypatch.setenv("AHASP_TOKEN", TOKEN)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    console = rig.start("console", port=0)
    client = Client(port := port_in(rig.output), TOKEN)
    orders = [
        f'{{"id": "T{n}", "source": "C", "destination": "{to}"}}' for n, to in enumerate("DAZ")
    ]
    with subprocess.Popen([sys.executable, file, client.url, *orders], **PIPES) as process:
        try:
            planner = rig.planner()
            until(lambda: client.get("/api/tasks?status=open").body.get("total") == 2)
            console.kill()
            rig.start("console", port=port)
            rig.start("simulated_fleet", speed_up=10)
            rig.until(
                lambda: any(
                    task.status >= task.ATTACHED for task in rig.tasks.values() if task.carrier
                )
            )
            planner.kill()
            rig.planner()
            output, errors = process.communicate(timeout=PATIENCE)
        finally:
            process.kill()
    assert (process.returncode, errors) == (0, "")
    assert sorted(line.split(":")[0] for line in output.splitlines()) == [
        "T0 DONE",
        "T1 DONE",
        "T2 UNKNOWN_STATION",
    ]
    outcomes = until(
        lambda: (it := client.get("/api/history?kind=outcome").body["entries"])[1:] and it
    )
    assert sorted(entry["task"] for entry in outcomes) == ["T0", "T1"]
