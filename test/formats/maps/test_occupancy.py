import json

import numpy as np
import pytest

from ahasp_planner import InputError, read_problem
from ahasp_planner.formats.document import parse_document
from ahasp_planner.formats.maps import parse_map, read_map
from support import maps
from support.libraries import needs_plain_pgm


def read(folder, header):
    return parse_map(parse_document(json.dumps(header), str(folder / "floor.yaml"))).grid


@pytest.mark.parametrize(
    ("header", "free"),
    [
        ({}, [254, 255]),
        ({"free_thresh": 0.25}, [204, 205, 254, 255]),
        ({"free_thresh": 0.2}, [204, 205, 254, 255]),
        ({"free_thresh": 0}, [255]),
        ({"negate": True}, [0, 40]),
        ({"mode": "Scale"}, [254, 255]),
        ({"mode": "raw", "negate": 1}, [0]),
    ],
)
def test_which_grey_levels_are_free(tmp_path, header, free, caplog):
    pixels = np.array([[0, 40, 204, 205, 254, 255]], np.uint8)
    grid = read(tmp_path, maps.occupancy(tmp_path, pixels, **header))
    assert pixels[grid.free].tolist() == free
    assert ("degrees of occupancy" in caplog.text) == ("mode" in header)


@pytest.mark.parametrize(
    ("image", "pixels"),
    [
        ("deep.png", np.array([[65535, 30000, 300]], np.uint16)),
        ("colour.png", np.array([[[255, 255, 250], [255, 0, 0], [0, 0, 0]]], np.uint8)),
        ("clear.png", np.array([[[255] * 4, [255, 255, 255, 254], [255, 255, 255, 0]]], np.uint8)),
        ("bits.bmp", np.array([[True, False, False]])),
    ],
)
def test_other_kinds_of_image(tmp_path, image, pixels):
    grid = read(tmp_path, maps.occupancy(tmp_path, pixels, image))
    assert grid.free.tolist() == [[True, False, False]]


@pytest.mark.parametrize(
    "data",
    [
        b"P5\n# a comment\n2 1\n255\n\xfe\x00",
        pytest.param(b"P2 2 1 15\n15 7\n", marks=needs_plain_pgm),
        b"P5 2 1 65535\n\xff\x00\x01\xff",
    ],
)
def test_each_kind_of_pgm(tmp_path, data):
    header = maps.occupancy(tmp_path)
    (tmp_path / "floor.pgm").write_bytes(data)
    assert read(tmp_path, header).free.tolist() == [[True, False]]


def test_the_first_image_row_is_the_top_and_the_radius_is_kept(tmp_path):
    (tmp_path / "maps").mkdir()
    header = maps.occupancy(tmp_path / "maps")
    stations = {name: {"x": x, "y": y} for name, (x, y) in maps.PLACES.items()}
    site = read_problem(
        maps.write_plant(tmp_path, header, robot_radius=0.5, stations=stations)
    ).site
    path = site.path("A", "B")
    assert 2.5 <= max(point.y for point in path) <= 2.6  # the wall ends at y = 2
    assert len(path) <= 6
    with pytest.raises(InputError, match=r"plant.yaml:\d+: site.robot_radius: is missing"):
        read_problem(maps.write_plant(tmp_path, header, stations=stations))
    with pytest.raises(InputError, match=r"plant.yaml:\d+: site.stations.A: is within"):
        read_problem(maps.write_plant(tmp_path, header, robot_radius=2, stations=stations))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"origin": [0, 0]}, "origin: must be x, y and yaw"),
        ({"resolution": 0}, "resolution: must be a finite number from"),
        ({"negate": None}, "negate: is missing"),
        ({"free_thresh": 25}, "free_thresh: must be a finite number from 0 to 1"),
        ({"free_thresh": 0.7}, "occupied_thresh: must be a finite number from 0.7"),
        ({"mode": "ternary"}, "did you mean 'trinary'"),
        ({"image": "gone.pgm"}, "gone.pgm cannot be read as an image: No such file"),
    ],
)
def test_a_bad_header_is_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=rf"floor.yaml:1: .*{message}"):
        read(tmp_path, maps.occupancy(tmp_path) | change)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"P5 9 9 255\n\xfe", "cannot be read as an image"),
        (b"no image", "cannot be read as an image"),
        (b"P5 4001 4000 255\n", "limit of 16,000,000 pixels"),
        (b"P5 90000 90000 255\n", "limit of 16,000,000 pixels"),
    ],
)
def test_a_bad_image_is_refused(tmp_path, data, message):
    header = maps.occupancy(tmp_path)
    (tmp_path / "floor.pgm").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read(tmp_path, header)


@pytest.mark.parametrize("yaw", [0.5, "-nan", ".NaN"])
def test_the_origins_yaw_is_ignored_as_in_nav2(tmp_path, yaw, caplog):
    assert read(tmp_path, maps.occupancy(tmp_path, origin=[1, 2, yaw])).origin == (1, 2, 0)
    assert f"ignores the origin's yaw of {yaw}" in caplog.text


@pytest.mark.parametrize(("threshold", "free"), [(0.25, True), (0.196, False)])
def test_unknown_grey_that_counts_as_free_gets_a_warning(tmp_path, threshold, free, caplog):
    pixels = np.array([[254, 205, 205]], np.uint8)
    grid = read(tmp_path, maps.occupancy(tmp_path, pixels, free_thresh=threshold))
    assert grid.free.tolist() == [[True, free, free]]
    assert ("free_thresh: makes 2 cells of grey 205 free" in caplog.text) == free


@pytest.mark.parametrize("folder", ["/home/robot/maps/", "C:\\maps\\", "../maps/"])
def test_an_image_that_has_moved_with_its_map_is_found(tmp_path, folder, caplog):
    header = maps.occupancy(tmp_path) | {"image": f"{folder}floor.pgm"}
    assert read(tmp_path, header).free.shape == (60, 60)
    assert f"so {tmp_path / 'floor.pgm'} was read" in caplog.text


@pytest.mark.parametrize("image", ["floor.pgm", "floor.png", "floor.bmp", "floor.jpg"])
def test_an_image_is_not_a_map(tmp_path, image):
    maps.occupancy(tmp_path, image=image)
    with pytest.raises(InputError, match="is an image: give the map's YAML file"):
        read_map(tmp_path / image)
