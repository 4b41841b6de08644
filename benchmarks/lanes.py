"""Time and memory for `ahasp lanes` on a map of 1,000 by 1,700 cells with 40 stations.

    python -m benchmarks.lanes [FOLDER]

Times are CPU seconds of the whole command. The yardstick for the ways is the shortest that the map
allows. A FOLDER keeps the plants and the pictures.
"""

import contextlib
import io
import json
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

from ahasp_planner import read_problem
from ahasp_planner.cli.main import main as ahasp
from benchmarks.grid import RADIUS, RESOLUTION, warehouse
from benchmarks.memory import peak_megabytes

STATIONS = 40
MAPS = ("drawn", "ragged", "specked", "turned")


def floor(name: str, rng: np.random.Generator) -> np.ndarray:
    """Which cells are blocked. The turned map is the ragged one, in a larger image."""
    blocked = warehouse(rng, scanned=name == "specked")
    if name in ("ragged", "turned"):
        edges = ndimage.binary_dilation(blocked, iterations=3)
        blocked |= edges & (rng.random(blocked.shape) < 0.1)
    return ndimage.rotate(blocked, 20, order=0, cval=True) if name == "turned" else blocked


def write_plant(folder: Path, name: str) -> None:
    """The stations stand by the racks and walls."""
    rng = np.random.default_rng(0)
    blocked = floor(name, rng)
    room = ndimage.distance_transform_edt(~blocked) * RESOLUTION
    labels, _ = ndimage.label(room > RADIUS + 0.1)
    hall = labels == np.bincount(labels[labels > 0]).argmax()
    places: list[np.ndarray] = []
    for place in rng.permutation(np.argwhere(hall & (room < RADIUS + 0.25))) * RESOLUTION:
        if len(places) == STATIONS:
            break
        if all(np.hypot(*(place - other)) > 3 for other in places):
            places.append(place + RESOLUTION / 2)
    Image.fromarray(np.where(blocked, 0, 254).astype(np.uint8)[::-1]).save(folder / f"{name}.pgm")
    header = {"image": f"{name}.pgm", "resolution": RESOLUTION, "origin": [0, 0, 0], "negate": 0}
    header |= {"free_thresh": 0.196, "occupied_thresh": 0.65}
    (folder / f"{name}.yaml").write_text(json.dumps(header))
    stations = {f"S{index}": {"x": x, "y": y} for index, (y, x) in enumerate(places)}
    site = {"map": f"{name}.yaml", "robot_radius": RADIUS, "stations": stations}
    fleet = {"carriers": {f"c{n}": f"S{n}" for n in range(6)}, "shuttles": {"shuttle": "S6"}}
    (folder / f"{name}_open.json").write_text(json.dumps({"site": site, "fleet": fleet}))
    plant = {"site": site, "fleet": fleet, "traffic": {"radius": RADIUS}}
    (folder / f"{name}.json").write_text(json.dumps(plant))


def measure(plant: Path, output: Path) -> tuple[int, float, float]:
    with contextlib.redirect_stdout(io.StringIO()):
        status = ahasp(["lanes", str(plant), "--output", str(output)])
    return status, time.process_time(), peak_megabytes()


def main(folder: Path) -> None:
    print("map      status  seconds  peak MB  lanes  one-way share  ways against the shortest")
    for name in MAPS:
        laned = folder / f"{name}_laned.yaml"
        with ProcessPoolExecutor(1) as pool:  # so that the peak is the command's alone
            pool.submit(write_plant, folder, name).result()
        with ProcessPoolExecutor(1) as pool:
            status, seconds, peak = pool.submit(measure, folder / f"{name}.json", laned).result()
        site, free = read_problem(laned).site, read_problem(folder / f"{name}_open.json").site
        ways = {(lane.start, lane.end) for lane in site.lanes}
        metres = {
            frozenset(way): (
                site.stations[way[0]].line_to(site.stations[way[1]]),
                way[::-1] in ways,
            )
            for way in ways
        }
        lengths, two_way = np.array(list(metres.values())).T
        names = list(free.stations)
        print(
            f"{name:8} {status:6} {seconds:8.1f} {peak:8.0f} {len(metres):6} "
            f"{1 - np.average(two_way, weights=lengths):14.2f} "
            f"{site.distances(names).sum() / free.distances(names).sum():26.2f}"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch))
