"""ROS occupancy maps: a YAML file and the image that it names, read as Nav2's map server does."""

import logging
import os
import re
import warnings

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ahasp_planner.formats.files import reason
from ahasp_planner.formats.limits import MAX_CELLS
from ahasp_planner.formats.node import Node
from ahasp_planner.model.cells import Grid
from ahasp_planner.model.checks import check_number, unknown

_logger = logging.getLogger(__name__)

_UNKNOWN = 205  # the grey that map savers write for unknown space
_MODES = ("trinary", "scale", "raw")
_IMAGE_FORMATS = ("PPM", "PNG", "BMP", "JPEG", "TIFF", "GIF")  # PPM takes in PGM

_Floats = NDArray[np.float32]


def parse_grid(document: Node, quiet: bool = False) -> tuple[Grid, set[str]]:
    """The grid, and what the planner ignores of it."""
    origin = document["origin"].elements()
    if len(origin) != 3:
        raise document["origin"].error(f"must be x, y and yaw, not {len(origin)} numbers")
    x, y, yaw = origin[0].number(), origin[1].number(), origin[2].text()
    resolution, levels = document["resolution"].number(), _levels(document)
    grey, values = _cells(document, levels)
    free, ignored = values == 0, set()
    if ((values > 0) & (values < 100)).any():
        ignored.add("degrees of occupancy (only free cells are driven on)")
    # Nav2's map server passes the yaw on, but its costmap and AMCL read only the position.
    if re.fullmatch(r"[+-]?\.?nan", yaw, re.IGNORECASE) or origin[2].number():
        ignored.add(f"the origin's yaw of {yaw}, as Nav2's costmap and AMCL do")
    if not quiet and (cells := int((free & (grey == _UNKNOWN)).sum())):
        cause = (
            f"makes {cells:,} cells of grey {_UNKNOWN} free, which map savers write for unknown "
            "space: set it to 0.196 to keep AGVs out of them"
        )
        _logger.warning("%s", document["free_thresh"].error(cause))
    with document.blame():
        return Grid(free, resolution, (x, y, 0.0)), ignored


def parse_values(document: Node) -> NDArray[np.int8]:
    """Each cell's occupancy from 0 to 100, or -1 if that is unknown, as a mask is read."""
    return _cells(document, _levels(document))[1].round().astype(np.int8)


def _cells(document: Node, levels: _Floats) -> tuple[NDArray[np.uint8], _Floats]:
    """Each cell's grey level and occupancy, with the image's bottom row first."""
    grey, opaque = _read_image(document["image"])
    values = levels[grey]
    if _mode(document) != "raw":
        values[~opaque] = -1
    return grey[::-1], values[::-1]


def _mode(document: Node) -> str:
    mode = document["mode"].text().lower() if document["mode"] else "trinary"
    if mode not in _MODES:
        raise document["mode"].error(unknown("mode", mode, _MODES))
    return mode


def _levels(document: Node) -> _Floats:
    """The occupancy of each of the 256 grey levels."""
    mode = _mode(document)
    low, high = document["free_thresh"].number(), document["occupied_thresh"].number()
    with document.blame():
        check_number(low, "free_thresh", high=1.0)
        check_number(high, "occupied_thresh", low=low, high=1.0)
    negate = document["negate"].flag()
    levels = np.arange(256, dtype=np.float32)  # Nav2's precision, which decides at a threshold
    if mode == "raw":
        return np.where(levels <= 100, levels, -1).astype(np.float32)
    shares = levels / 255 if negate else 1 - levels / 255
    between = 100 * (shares - low) / (high - low or 1) if mode == "scale" else -1
    return np.select([shares <= low, shares >= high], [0, 100], between).astype(np.float32)


def image_path(name: Node) -> str:
    """Map savers write the path that the image had on the robot."""
    path = name.path()
    beside = os.path.join(os.path.dirname(name.file), os.path.basename(path))
    if os.path.exists(path) or not os.path.isfile(beside):
        return path
    _logger.warning("%s", name.error(f"there is no file {path}, so {beside} was read"))
    return beside


def _read_image(name: Node) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
    """Each pixel's grey level, and whether it is opaque."""
    path = image_path(name)
    try:
        # Pillow warns of, or refuses, sizes far above our own limit.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            image = Image.open(path, formats=_IMAGE_FORMATS)
        with image:
            if image.width * image.height > MAX_CELLS:
                raise Image.DecompressionBombError
            if image.mode.startswith("I"):  # 16 bits, which `convert` would clip, not scale
                grey = (np.asarray(image) // 257).astype(np.uint8)
                return grey, np.ones(grey.shape, np.bool_)
            pixels = np.asarray(image.convert("RGBA").convert("LA"))
            return pixels[..., 0], pixels[..., 1] == 255
    except Image.DecompressionBombError:
        raise name.error(f"{path} has more than the limit of {MAX_CELLS:,} pixels") from None
    except (OSError, ValueError, SyntaxError) as error:
        raise name.error(f"{path} cannot be read as an image: {reason(error)}") from None
