import math

import pytest

from ahasp_planner import InputError
from ahasp_planner.formats.maps import parse_map, read_map
from ahasp_planner.model.site import Marks

MODEL = """\
<?xml version="1.0" encoding="UTF-8"?>
<model version="6.0.0" name="hall">
  <point name="A" positionX="0" positionY="0" vehicleOrientationAngle="NaN" type="PARK_POSITION"/>
  <point name="B" positionX="4000" positionY="0" vehicleOrientationAngle="90.0"/>
  <point name="C" positionX="4000" positionY="3000" type="HALT_POSITION"/>
  <path name="AB" sourcePoint="A" destinationPoint="B" length="1" maxVelocity="1000"
        maxReverseVelocity="250" locked="false"/>
  <path name="BC" sourcePoint="B" destinationPoint="C" length="3500" maxVelocity="500"
        maxReverseVelocity="0"/>
  <path name="AC" sourcePoint="A" destinationPoint="C" maxVelocity="0" maxReverseVelocity="800"/>
  <locationType name="power"><allowedOperation name="CHARGE"/></locationType>
  <locationType name="chute"><allowedOperation name="Discharge load"/></locationType>
  <location name="Säule" type="power"><link point="A"/></location>
  <location name="R &amp; D" type="chute"><link point="C"/></location>
  <block name="door" type="SINGLE_VEHICLE_ONLY"><member name="BC"/></block>
</model>
"""


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "model").write_bytes(text.encode(encoding))
        return parse_map(read_map(tmp_path / "model"), top_speed=1.2)

    return read


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (MODEL, "utf-8"),
        (MODEL.replace("positionX", "xPosition").replace("positionY", "yPosition"), "utf-8-sig"),
        ("\n" + MODEL.replace("UTF-8", "ISO-8859-1"), "latin-1"),
        (MODEL.replace("UTF-8", "GB18030"), "gb18030"),
        (MODEL, "utf-16"),
    ],
    ids=range(5),
)
def test_a_model_is_read_in_metres_and_radians(read, text, encoding, caplog):
    site = read(text, encoding)
    assert [(lane.start, lane.end, lane.length, lane.speed) for lane in site.lanes] == [
        ("A", "B", 4, 1),
        ("B", "A", 4, 0.25),
        ("B", "C", 3.5, 0.5),
        ("C", "A", 5, 0.8),
    ]
    assert (site.stations["A"].yaw, site.stations["B"].yaw) == (None, math.pi / 2)
    assert site.distance("Säule", "R & D") == 7.5
    assert site.marks == Marks(("A",), ("A",), (("B", "C"),))
    assert not caplog.messages


def test_a_locked_path_is_left_out(read, caplog):
    assert len(read(MODEL.replace('locked="false"', 'locked="true"')).lanes) == 2
    assert "locked paths" in caplog.text


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<model ", '<!DOCTYPE model [<!ENTITY a "b">]><model ', ":2: has a DOCTYPE"),
        ("<model ", '<!DOCTYPE model SYSTEM "model.dtd"><model ', ":2: has a DOCTYPE"),
        ("&amp;", "&and;", ":14: is not valid XML: undefined entity"),
        ("</model>", "", "is not valid XML"),
        ("</model>", "<a>" * 40, "nested deeper than the limit"),
        ('point="C"', 'point="D"', ":14: .*there is no node 'D'"),
        ('<member name="BC"', '<member name="CB"', ":15: .*no point, path or location 'CB'"),
        ('<point name="C"', '<point name="A"', ":5: .*'A' is repeated"),
        ('positionY="3000"', "", ":5: .*positionY: is missing"),
        ("model", "sdf", "is not a Nav2 route graph, .*openTCS plant model"),
    ],
)
def test_a_broken_model_is_refused_with_its_line(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(MODEL.replace(old, new))
