"""A plant's tasks get done in Gazebo. The test is the one in docs/gazebo.md, as it is printed."""

import re
from pathlib import Path

import support.gazebo  # noqa: F401  (skips this file where there is no Gazebo)
from support.ros import CORRIDOR

MANUAL = Path(__file__).parents[3] / "docs" / "gazebo.md"
TASKS = """
tasks:
  - {id: T1, source: W, destination: E, due: 1}
  - {id: T2, source: E, destination: W, due: 1}
"""


def test_the_manuals_test_passes_on_a_corridor(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plant.yaml").write_text(CORRIDOR + TASKS)
    printed = {}
    exec(re.search(r"```python\n(.*?)```", MANUAL.read_text(), re.DOTALL)[1], printed)
    printed["test_my_plant_in_gazebo"](tmp_path)
    assert "T2" in (tmp_path / "report.html").read_text()
