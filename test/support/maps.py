"""A small map of each format, all of one floor: A (0, 0), B (4, 0) and C (4, 3) in a ring."""

import json

import numpy as np
import yaml
from PIL import Image

PLACES = {"A": (0, 0), "B": (4, 0), "C": (4, 3)}
RING = [(0, 1), (1, 2), (2, 0)]


def nav2_node(id, x, y, **properties):
    geometry = {"type": "Point", "coordinates": [x, y]}
    return {"properties": {"id": id, **properties}, "geometry": geometry}


def nav2_edge(start, end, **properties):
    geometry = {"type": "MultiLineString", "coordinates": [[[0, 0], [99, 99]]]}
    ends = {"id": 50, "startid": start, "endid": end}
    return {"properties": ends | properties, "geometry": geometry}


def nav2():
    nodes = [nav2_node(id, *place, name=name) for id, (name, place) in enumerate(PLACES.items())]
    return {"type": "FeatureCollection", "features": [nav2_edge(*ends) for ends in RING] + nodes}


def rmf():
    vertices = [[*place, {"name": name}] for name, place in PLACES.items()]
    lanes = [[*ends, {"speed_limit": 0}] for ends in RING]
    return {"building_name": "hall", "levels": {"L1": {"lanes": lanes, "vertices": vertices}}}


def rmf_with_marks():
    """Two more stations are marked for parking."""
    graph = rmf()
    level = graph["levels"]["L1"]
    for index, (name, y) in enumerate({"pantry": -4, "store": 7}.items()):
        level["vertices"].append([4, y, {"name": name, "is_parking_spot": True}])
        level["lanes"] += [[1 + index, 3 + index, {}], [3 + index, 1 + index, {}]]
    return graph


def lif():
    nodes = [
        {
            "nodeId": f"0{id}",
            "nodeName": name,
            "nodePosition": {"x": x, "y": str(y)},
            "vehicleTypeNodeProperties": [{"vehicleTypeId": "agv"}],
        }
        for id, (name, (x, y)) in enumerate(PLACES.items())
    ]
    edges = [
        {
            "startNodeId": f"0{start}",
            "endNodeId": f"0{end}",
            "vehicleTypeEdgeProperties": [{"vehicleTypeId": "agv"}],
        }
        for start, end in RING
    ]
    return {"layouts": [{"layoutId": "hall", "nodes": nodes, "edges": edges}]}


def occupancy(folder, pixels=None, image="floor.pgm", **header):
    """Write an image, by default with a wall between A and B, and return the map's header."""
    if pixels is None:
        pixels = np.full((60, 60), 254, np.uint8)
        pixels[30:, 29:31] = 0
    Image.fromarray(pixels).save(folder / image)
    defaults = {"image": image, "resolution": 0.1, "origin": [-1, -1, 0], "negate": 0}
    return defaults | {"free_thresh": 0.196, "occupied_thresh": 0.65} | header


def write_plant(folder, document, **site):
    """Write the map, and beside its folder a problem on it. The names give no format away."""
    (folder / "maps").mkdir(exist_ok=True)
    text = json.dumps(document) if "features" in document else yaml.safe_dump(document)
    (folder / "maps" / "floor.map").write_text(text)
    problem = {
        "site": {"map": "maps/floor.map", **site},
        "fleet": {"carriers": {"carrier": "A"}, "shuttles": {"one": "A", "two": "A"}},
        "tasks": [
            {"id": "T1", "source": "A", "destination": "B"},
            {"id": "T2", "source": "C", "destination": "A"},
        ],
    }
    (folder / "plant.yaml").write_text(yaml.safe_dump(problem))
    return folder / "plant.yaml"
