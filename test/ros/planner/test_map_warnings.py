import yaml

import support.ros  # noqa: F401  (skips this file without ROS)
from support import maps


def test_the_planner_says_at_its_start_what_the_parking_marks_take(rig, tmp_path):
    plant = yaml.safe_load(maps.write_plant(tmp_path, maps.rmf_with_marks()).read_text())
    rig.plant.write_text(yaml.safe_dump(plant | {"traffic": {"radius": 0.3}}))
    rig.planner()
    rig.until(lambda: "tasks cannot use pantry, store" in rig.output())
    (line,) = (line for line in rig.output().splitlines() if "pantry" in line)
    assert "[WARN]" in line
