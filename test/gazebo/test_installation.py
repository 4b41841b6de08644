import pytest

from ahasp_planner.gazebo.installation import GazeboError, find


def test_with_no_gazebo_two_lines_say_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    with pytest.raises(GazeboError, match=r"^.*Gazebo Harmonic.*\n.*micromamba.*$"):
        find()
