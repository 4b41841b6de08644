import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from hypothesis import given

from ahasp_planner.formats.net import write_net
from ahasp_planner.model import InputError
from ahasp_planner.petri import DeadlockError, PetriNet, firing_sequence
from support.problems import random_routes, random_team_problem, seeds
from support.schedules import AWKWARD

STUCK = PetriNet({"c1": ["0", "1", "2", "3"], "s1": ["0", "2", "1", "3"]})
NAMES = [AWKWARD, 'say "hi"\\', r"\N\n", "&amp;", "é→", "]]>", "p0"]
needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")


def cycle_of(net):
    with pytest.raises(DeadlockError) as caught:
        firing_sequence(net)
    return caught.value.cycle


def written_pnml(net, folder, cycle=()):
    write_net(net, folder / "net.pnml", cycle)
    return ElementTree.parse(folder / "net.pnml").find("{*}net")


def names(pnml, tag):
    return {it.get("id"): it.findtext("{*}name/{*}text") for it in pnml.iterfind(f"*/{{*}}{tag}")}


def drawn(net, folder, cycle=()):
    write_net(net, folder / "net.dot", cycle)
    done = subprocess.run(["dot", "-Tsvg", folder / "net.dot"], capture_output=True, check=True)
    assert not done.stderr
    return ElementTree.fromstring(done.stdout)


@given(seeds)
def test_the_pnml_alone_fires_to_its_final_marking(tmp_path, seed):
    routes = random_routes(random_team_problem(seed), seed)
    pnml = written_pnml(PetriNet(routes), tmp_path)
    arcs = [(arc.get("source"), arc.get("target")) for arc in pnml.iterfind("*/{*}arc")]
    marking = {place.get("id") for place in pnml.iterfind("*/{*}place/{*}initialMarking/..")}
    waiting = names(pnml, "transition")
    assert len(waiting) == 6
    while waiting:
        inputs = {it: {source for source, target in arcs if target == it} for it in waiting}
        fired = next(it for it in waiting if inputs[it] <= marking)
        assert len(inputs[fired]) == sum(waiting[fired] in route for route in routes.values())
        marking = marking - inputs[fired] | {target for source, target in arcs if source == fired}
        del waiting[fired]
    assert marking == {it.get("idref") for it in pnml.iterfind("{*}finalmarkings/*/{*}place")}
    assert {names(pnml, "place")[it] for it in marking} == {f"{agv} depot" for agv in routes}
    spots = [(it.get("x"), it.get("y")) for it in pnml.iterfind(".//{*}position")]
    assert len(set(spots)) == len(spots)


def test_the_pnml_marks_the_cycle_and_nothing_else(tmp_path):
    pnml = written_pnml(STUCK, tmp_path, cycle_of(STUCK))
    labels = names(pnml, "place") | names(pnml, "transition")
    marked = pnml.findall("*/*/{*}toolspecific/{*}deadlock/../..")
    assert marked == pnml.findall("*/*/{*}graphics/{*}line/../..")
    ring = ["1", "c1 before 2", "2", "s1 before 1"]
    assert {labels[it.get("id")] for it in marked if not it.get("source")} == set(ring)
    arcs = {labels[it.get("source")]: labels[it.get("target")] for it in marked if it.get("source")}
    assert arcs == dict(zip(ring, [*ring[1:], ring[0]], strict=True))


def test_names_stay_text_in_pnml(tmp_path):
    pnml = written_pnml(PetriNet({AWKWARD: [*NAMES, "\uffff"]}), tmp_path)
    assert list(names(pnml, "transition").values()) == [*NAMES, "\ufffd"]


def test_the_dot_marks_the_cycle_and_the_tokens(tmp_path):
    write_net(STUCK, tmp_path / "net.GV", cycle_of(STUCK))
    lines = (tmp_path / "net.GV").read_text("utf-8").splitlines()
    marked = {line.partition("[")[0].strip() for line in lines if "deadlock" in line}
    assert marked == {"t1", "p2", "t2", "p7", "t1 -> p2", "p2 -> t2", "t2 -> p7", "p7 -> t1"}
    assert [line.split()[0] for line in lines if "●" in line] == ["p0", "p5"]


@needs_graphviz
def test_graphviz_draws_the_cycle_and_names_as_they_are(tmp_path):
    texts = {it.text for it in drawn(PetriNet({AWKWARD: NAMES}), tmp_path).iterfind(".//{*}text")}
    assert texts == {*NAMES, AWKWARD, f"● {AWKWARD}"}
    groups = drawn(STUCK, tmp_path, cycle_of(STUCK)).iterfind(".//{*}g")
    assert sum("deadlock" in group.get("class", "") for group in groups) == 8


def test_another_suffix_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"net\.png: must end in \.pnml"):
        write_net(STUCK, tmp_path / "net.png")
    assert not list(tmp_path.iterdir())
