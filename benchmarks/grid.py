"""Time and memory to read a 1,000 by 1,700 cell occupancy map and join 30 stations on it.

    python -m benchmarks.grid

The yardstick is SciPy's Dijkstra over all cells from each station, which gives no thinned paths.
Times are CPU seconds.
"""

import json
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import permutations
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra

from ahasp_planner import read_problem
from benchmarks.memory import peak_megabytes

ROWS, COLUMNS, STATIONS = 1000, 1700, 30
RESOLUTION, RADIUS = 0.05, 0.4


def warehouse(rng: np.random.Generator, scanned: bool) -> np.ndarray:
    """Rows of racks. A scanned map has ragged edges and specks, and so far more corners."""
    blocked = np.pad(np.zeros((ROWS - 8, COLUMNS - 8), bool), 4, constant_values=True)
    for row in range(80, ROWS - 80, 90):
        for column in range(80, COLUMNS - 250, 270):
            blocked[row : row + 24, column : column + rng.integers(150, 220)] = True
    if scanned:
        blocked |= ndimage.binary_dilation(blocked, iterations=3) & (
            rng.random(blocked.shape) < 0.1
        )
        blocked |= rng.random(blocked.shape) < 0.0004
    return blocked


def write_plant(folder: Path, scanned: bool) -> tuple[np.ndarray, np.ndarray]:
    """Write the map and a plant on it. Return the roomy cells, and the stations' cells."""
    rng = np.random.default_rng(0)
    blocked = warehouse(rng, scanned)
    roomy = ndimage.distance_transform_edt(~blocked) > RADIUS / RESOLUTION + 0.75
    labels, _ = ndimage.label(roomy)
    hall = np.bincount(labels[roomy]).argmax()
    cells = rng.choice(np.argwhere(labels == hall), STATIONS, replace=False)
    Image.fromarray(np.where(blocked, 0, 254).astype(np.uint8)[::-1]).save(folder / "map.pgm")
    header = {"image": "map.pgm", "resolution": RESOLUTION, "origin": [0, 0, 0], "negate": 0}
    header |= {"free_thresh": 0.196, "occupied_thresh": 0.65}
    (folder / "map.yaml").write_text(json.dumps(header))
    places = ((cells + 0.5) * RESOLUTION).tolist()
    stations = {f"S{index}": {"x": x, "y": y} for index, (y, x) in enumerate(places)}
    site = {"map": "map.yaml", "robot_radius": RADIUS, "stations": stations}
    fleet = {"carriers": {"carrier": "S0"}, "shuttles": {"shuttle": "S1"}}
    (folder / "plant.json").write_text(json.dumps({"site": site, "fleet": fleet}))
    return roomy, cells


def measure(plant: Path) -> tuple[float, float, float, float, np.ndarray]:
    """Seconds until ready, peak MB, mean ms for a path, mean waypoints, and the distances."""
    began = time.process_time()
    site = read_problem(plant).site
    distances = site.distances(list(site.stations))
    ready = time.process_time()
    sizes = [len(site.path(*pair)) for pair in permutations(site.stations, 2)]
    each = 1000 * (time.process_time() - ready) / len(sizes)
    peak = peak_megabytes()
    return ready - began, peak, each, float(np.mean(sizes)), distances


def cell_by_cell(roomy: np.ndarray, cells: np.ndarray) -> tuple[float, np.ndarray]:
    """Seconds for the yardstick, and its distances."""
    began = time.process_time()
    free = roomy.ravel()
    steps = [(1, 0), (0, COLUMNS), (1, COLUMNS), (-1, COLUMNS)]
    diagonals = []
    for across, up in steps:
        allowed = free & np.roll(free, -across) & np.roll(free, -up) & np.roll(free, -across - up)
        diagonals.append(allowed[: -across - up] * np.hypot(across, up / COLUMNS) * RESOLUTION)
    graph = sparse.diags(diagonals, [across + up for across, up in steps], format="csr")
    graph = graph + graph.T
    nodes = cells @ (COLUMNS, 1)
    distances = np.array([dijkstra(graph, indices=node)[nodes] for node in nodes])
    return time.process_time() - began, distances


def main() -> None:
    print("map      ready s  peak MB  path ms  waypoints  yardstick s  speed-up  length ratio")
    for name in ("drawn", "scanned"):
        with tempfile.TemporaryDirectory() as folder:
            roomy, cells = write_plant(Path(folder), name == "scanned")
            with ProcessPoolExecutor(1) as pool:  # so that the peak is this map's alone
                job = pool.submit(measure, Path(folder) / "plant.json")
                seconds, peak, each, waypoints, ours = job.result()
                slow, theirs = pool.submit(cell_by_cell, roomy, cells).result()
        print(
            f"{name:8} {seconds:7.2f} {peak:8.0f} {each:8.3f} {waypoints:10.1f} {slow:12.1f} "
            f"{slow / seconds:9.1f} {ours.sum() / theirs.sum():13.3f}"
        )


if __name__ == "__main__":
    main()
