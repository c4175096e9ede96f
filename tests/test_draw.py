import random
import re
import shlex
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest

import repaircert
from repaircert.checks import oracle
from repaircert.figures import style
from repaircert.figures.anatomy import Anatomy
from repaircert.figures.plans import Picture
from repaircert.figures.sheet import UNIT, Sheet
from repaircert.model import errors
from repaircert.model.network import Network
from repaircert.model.trees import all_trees
from repaircert.selectors.families import EJ, GAUSSIAN

pytestmark = pytest.mark.filterwarnings("ignore::repaircert.selecting.TableWarning")
HUGE = 10**18


def texts(svg):
    return [each.text for each in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def random_plan(chance, family, sound):
    """Any tree and up to four faults, with each piece entered anywhere."""
    network = Network(family, chance.randint(2, 9))
    flags = chance.choice(all_trees(family)).flags
    tree = oracle.broadcast(network, flags)
    near = [label for label, node in enumerate(tree.nodes) if label and min(node) >= -1]
    faulty = set(chance.sample(near, chance.randint(1, 4)))
    root = oracle.component_roots(tree, faulty)
    links = [(a, b) for a in root for b in tree.around(a) if b in root]
    connected, edges = {0}, []
    while ways := [(a, b) for a, b in links if root[a] in connected and root[b] not in connected]:
        edges.append(chance.choice(ways))
        connected.add(root[edges[-1][1]])
    if not sound:
        wrong = chance.choice([chance.choice(links), tuple(chance.choices(range(network.order), k=2))])
        index = chance.randint(0, len(edges))
        edges[index : index + chance.randint(0, 1)] = [wrong]
    faults = tuple(tree.nodes[label] for label in faulty)
    edges = tuple((tree.nodes[a], tree.nodes[b]) for a, b in edges)
    count = len(set(root.values()))
    return repaircert.Plan(family.name, network.n, faults, "t", "c", flags, edges, count, 999, 99, None)


@pytest.mark.parametrize("family", [GAUSSIAN, EJ])
def test_the_closed_forms_of_any_plan_agree_with_the_oracle(family):
    chance = random.Random(1)
    for index in range(90):
        plan = random_plan(chance, family, sound=index % 3)
        anatomy, report = Anatomy(plan), oracle.check(plan)
        assert anatomy.is_tree == report.ok
        assert len(anatomy.roots) + 1 == report.components
        parents = plan.parents()
        assert all(plan.parent(v) == parents.get(v) for v in plan.network.nodes() if v not in plan.faults)
        if report.ok:
            assert parents == {node: above for above, node in plan.to_networkx().edges}
            route = anatomy.route(anatomy.deepest)
            gaps = [(a[0] - b[0], a[1] - b[1]) for leg in route for a, b in pairwise(leg)]
            assert sum(map(plan.network.layer, gaps)) + len(route) - 1 == report.depth
            assert (anatomy.depth(anatomy.deepest), anatomy.changes) == (report.depth, report.changes)


@pytest.mark.parametrize("family", [GAUSSIAN, EJ])
def test_any_plan_can_be_drawn_whole_or_cropped(family):
    chance = random.Random(2)
    for index in range(6):
        plan = random_plan(chance, family, sound=index < 2)
        marks = Picture(plan).scene(crop=index % 2 == 1).marks
        alarmed = any(getattr(mark, "colour", None) == style.ALARM for mark in marks)
        assert alarmed != oracle.check(plan).ok


@pytest.mark.parametrize("family", [GAUSSIAN, EJ])
def test_the_ball_has_its_true_shape(family):
    sheet = Sheet(Network(family, 4))
    corners = sheet.region()
    assert [abs(sheet.at(direction)) for direction in family.directions] == pytest.approx(
        [UNIT] * family.degree
    )
    assert [abs(a - b) for a, b in pairwise(corners)] == pytest.approx(
        [abs(corners[0] - corners[-1])] * (family.degree - 1)
    )
    assert sheet.at((0, 1)).imag < 0 < sheet.at((1, 0)).real  # y is up and x is right.


def test_the_highlight_is_the_way_to_the_deepest_node():
    plan = repaircert.select("gaussian", 6, [(2, 0), (0, 3)], "gaussian-corrected")
    picture = Picture(plan)
    sheet, way = picture.paint(Sheet(plan.network)), [picture.anatomy.deepest]
    while above := plan.parent(way[-1]):
        way.append(above)
    band = {frozenset(mark.corners) for mark in sheet.marks if getattr(mark, "ink", None) == style.BAND}
    assert band == {frozenset(map(sheet.at, link)) for link in pairwise(way)}
    assert f"depth {oracle.check(plan).depth}, within the bound 8" in texts(plan._repr_svg_())


def test_a_broken_plan_says_what_is_broken():
    plan = repaircert.select("gaussian", 6, [(2, 0)], "gaussian-corrected")

    def key(**changes):
        return " ".join(texts(replace(plan, **changes)._repr_svg_()))

    good = plan.edges[0]
    assert "piece C2 at (3,0) gets no valid edge" in key(edges=())
    assert "edge 1: (0,1) → (3,0) is not a link" in key(edges=(((0, 1), (3, 0)),))
    assert "has a faulty end" in key(edges=(((2, 0), (3, 0)),))
    assert "has an end outside the ball" in key(edges=(((10**30, 0), (3, 0)),))
    assert "ends in the source's component" in key(edges=(good[::-1],))
    assert "enters C2 a second time" in key(edges=(good, good))
    assert "depth 8, past the bound 7" in key(depth_bound=7)
    assert "components 2, past the bound 1" in key(component_bound=1)
    assert "changed parents 1, past the bound 0" in key(change_bound=0)


def test_a_wraparound_edge_is_two_named_stubs():
    plan = repaircert.select("gaussian", 5, [(4, 0)], "gaussian-corrected")
    words = texts(replace(plan, edges=(((-1, 4), (5, 0)),))._repr_svg_())
    assert (words.count("1"), words.count("(−1,4)"), words.count("(5,0)")) == (2, 1, 2)


@pytest.mark.parametrize("family", ["gaussian", "ej"])
def test_a_huge_network_is_cropped_to_faults_that_are_far_apart(family):
    svg = repaircert.select(
        family, HUGE, [(HUGE - 1, 0), (-HUGE // 2, 7)], f"{family}-corrected"
    )._repr_svg_()
    letter = {"gaussian": "k", "ej": "t"}[family]
    assert {f"({letter}−1,0)", "f2", "1", "2", f"fault f2 (−{HUGE // 2},7)"} <= set(texts(svg))
    assert [text[0] for text in texts(svg) if ": around" in text][:2] == ["A", "B"]
    assert len(svg) < 60_000


def test_another_source_is_drawn_in_the_middle_with_true_addresses(cli, tmp_path):
    path = tmp_path / "plan.svg"
    assert cli("draw", "ej", 3, "--faults", "(2,1)", "--source", "(1,1)", "-o", path)[0] == 0
    assert {"source (1,1), in C1", "fault (2,1)"} <= set(texts(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(("name", "start"), [("a.svg", b"<svg"), ("a.pdf", b"%PDF"), ("a.PNG", b"\x89PNG")])
def test_each_format_takes_any_name_as_text(tmp_path, name, start):
    plan = replace(repaircert.select("ej", 2, [(1, 0)], "ej-corrected"), case="<b>$\\oops{$ & \x1b")
    plan.draw(tmp_path / name)
    data = (tmp_path / name).read_bytes()
    assert data.startswith(start)
    assert b"/Type3" not in data
    assert "ej-corrected, t = 2: <b>$\\oops{$ & \\x1b" in texts(plan._repr_svg_())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((6, "-o", "a.gif"), ".svg, .pdf or .png"),
        ((6, "-o", "a.pdf"), "[draw]"),
        ((6, "-o", "missing/a.svg"), "cannot write"),
        ((HUGE, "-o", "a.svg", "--whole"), "past the limit"),
    ],
)
def test_refusals(cli, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(errors, "find_spec", lambda _: None)
    status, _, err = cli("draw", "gaussian", *arguments)
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert cause in err


def test_the_readme_picture_is_what_its_command_draws(cli, tmp_path):
    docs = Path(__file__).parents[1] / "docs"
    command = re.search(
        r"repaircert (.*) docs/repair.svg", (docs / "pictures.md").read_text(encoding="utf-8")
    )
    assert cli(*shlex.split(command[1]), tmp_path / "repair.svg")[0] == 0
    assert texts((tmp_path / "repair.svg").read_bytes()) == texts((docs / "repair.svg").read_bytes())
