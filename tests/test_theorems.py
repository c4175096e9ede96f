import random
import re
from ast import literal_eval
from dataclasses import replace
from itertools import combinations, product

import pytest
from small_tables import table

import repaircert
from repaircert.checks import oracle, theorems
from repaircert.checks.optimum import improvable, least_depth
from repaircert.checks.theorems import THEOREMS, Hard, decide, obstacle
from repaircert.model.network import Network
from repaircert.selectors.families import EJ, GAUSSIAN, family_named

BY_ID = {theorem.id: theorem for theorem in THEOREMS}
(CORNER,) = BY_ID["ej-two"].content.hard


def altered(name, **changes):
    return replace(BY_ID[name], content=replace(BY_ID[name].content, **changes))


def test_the_quick_theorems_are_proved(cli):
    quick = [theorem.id for theorem in THEOREMS if theorem.quick]
    status, out, _ = cli("theorems", *quick)
    assert (status, out.splitlines()[::2]) == (0, [f"{name}: proved" for name in quick])


@pytest.mark.parametrize(
    ("theorem", "reason"),
    [
        (altered("gaussian-lower", depth="k + 3"), "as deep as the bound"),
        (altered("gaussian-lower", layer="k - 1"), "as deep as the bound"),
        (altered("ej-lower", depth="t + 2"), "as deep as the bound"),
        (replace(BY_ID["ej-lower"], least=1), "such a fault at every size"),
        (replace(BY_ID["ej-lower"], faults=(1, 2)), "about one fault"),
        (altered("gaussian-two", changes=5), "within the theorem's"),
        (altered("gaussian-two", depth="k + 1"), "within the theorem's"),
        (altered("ej-two", hard=(replace(CORNER, depth="t + 1"), CORNER)), "within the theorem's"),
        (altered("ej-two", hard=()), "within the theorem's"),
        (altered("ej-two", hard=(replace(CORNER, when="t = 4"),)), "within the theorem's"),
        (altered("ej-two", hard=(Hard((((1, 0), (0, 2)),), "t = 3", "t + 2"),)), "within the theorem's"),
    ],
    ids=lambda value: getattr(value, "id", ""),
)
def test_a_stronger_statement_reads_differently_and_is_not_proved(theorem, reason, session):
    assert theorem.statement != BY_ID[theorem.id].statement
    assert reason in obstacle(theorem, session)


@pytest.mark.parametrize("name", ["gaussian-two", "gaussian-lower"])
@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"family": EJ}, "is for the network ej"),
        ({"least": 50}, "does not hold from k ="),
        ({"sizes": (2,)}, "does not cover 1 "),
        ({"partial": True}, "it is partial"),
        ({"symmetry": "dihedral"}, "does not keep to the pinwheel tree"),
        ({"rows": table('"x-first"', "[1, 1, 1, 1]").rows}, "does not keep to the pinwheel tree"),
    ],
)
def test_a_table_that_claims_something_else_cannot_prove_a_theorem(name, change, reason, session):
    theorem = replace(BY_ID[name], table=replace(repaircert.load("gaussian-pinwheel"), **change))
    assert reason in obstacle(theorem, session)
    assert decide(theorem, session) == "unknown"


def test_a_lower_bound_needs_a_tree_that_is_the_same_around_each_ray(session):
    unturned = table('"rotations"', '"none"')
    theorem = replace(BY_ID["gaussian-lower"], tree="x-first", table=unturned)
    assert "a rotation does not keep the tree" in obstacle(theorem, session)


def test_a_refuted_table_proves_nothing_and_the_command_says_why(cli, monkeypatch):
    greedy = table('"k + 2"', '"k + 1"', text=repaircert.load("gaussian-pinwheel").text)
    greedy = replace(greedy, sizes=(1,), rows=greedy.rows[:1])
    monkeypatch.setattr(theorems, "THEOREMS", [replace(BY_ID["gaussian-two"], faults=(1,), table=greedy)])
    status, out, _ = cli("theorems")
    assert (status, out.splitlines()[0]) == (
        3,
        "gaussian-two: unknown (the verdict on table.toml is 'refuted')",
    )


def read(theorem):
    """The numbers of the English sentence, and not of the data."""
    least, counts = re.match(r"For every . >= (\d+) and \w+ ([\d or]+) faulty", theorem.statement).groups()
    excess = int(re.search(r"depth . \+ (\d)", theorem.statement)[1])
    return int(least), [int(count) for count in counts.split(" or ")], excess


@pytest.mark.parametrize("theorem", [t for t in THEOREMS if "some c - 1" in t.statement], ids=lambda t: t.id)
def test_the_oracle_cannot_break_an_upper_bound_as_it_is_worded(theorem):
    least, counts, excess = read(theorem)
    changes = int(re.search(r"at most (\d+) parents", theorem.statement)[1])
    hard = re.search(
        r"the (\d+) rotations of (.*), where . (>?=) (\d), .* \+ (\d) instead", theorem.statement
    )
    for n in (least, 3, 4) if counts == [3] else range(least, 4):
        nodes = list(Network(theorem.family, n).nodes())[1:]
        placements = [faults for count in counts for faults in combinations(nodes, count)]
        if counts == [3]:  # The hardest triples have two adjacent neighbours of the source.
            pairs = [{theorem.family.direction(i), theorem.family.direction(i + 1)} for i in range(4)]
            placements = [faults for faults in placements if any(pair <= set(faults) for pair in pairs)]
        deeper = {}
        for faults in placements:
            plan = repaircert.select(theorem.network, n, faults)
            report = oracle.check(plan)
            assert (report.ok, any(plan.tree), report.changes <= changes) == (True, False, True)
            if report.depth > n + excess:
                deeper[frozenset(faults)] = report.depth - n
        if hard and (n == int(hard[4]) or (hard[3] == ">=" and n > int(hard[4]))):
            assert len(deeper) == int(hard[1])
            assert {frozenset(literal_eval(text)) for text in hard[2].split(" and ")} <= set(deeper)
            assert max(deeper.values()) <= int(hard[5])
        else:
            assert deeper == {}


@pytest.mark.parametrize(("name", "k", "pair"), [("gaussian-lower", 6, (3, 5)), ("ej-lower", 4, (3, 4))])
def test_the_search_cannot_break_a_lower_bound_as_it_is_worded(name, k, pair):
    theorem = BY_ID[name]
    least, counts, excess = read(theorem)
    margin = int(re.search(r"layer from 1 to . - (\d)", theorem.statement)[1])
    flags = (0,) * theorem.family.degree
    for n in range(least, 7):
        for (x, y), layer in product(theorem.family.directions, range(1, n - margin + 1)):
            assert least_depth(Network(theorem.family, n), flags, [(layer * x, layer * y)]) >= n + excess
    # A second fault can shorten the tail, so the sentence must rule it out.
    assert least_depth(Network(theorem.family, k), flags, [(x, 0) for x in pair]) < k + excess
    assert counts == [1]


@pytest.mark.parametrize("family", ["gaussian", "ej"])
def test_pinwheel_plans_have_the_least_possible_depth(family):
    for n in range(1, 5):
        network = Network(family_named(family), n)
        nodes = list(network.nodes())[1:]
        for faults in [*combinations(nodes, 1), *combinations(nodes, 2)]:
            plan = repaircert.select(family, n, faults)
            report = oracle.check(plan)
            assert (plan.table, report.ok, any(plan.tree)) == (f"{family}-pinwheel", True, False)
            assert not improvable(network, plan.tree, faults, report.depth)


@pytest.mark.parametrize(("family", "excess"), [("gaussian", 6), ("ej", 3)])
def test_three_fault_plans_pass_the_oracle(family, excess):
    rng = random.Random(3)
    for n in (1, 2, 3, 5, 9):
        nodes = list(Network(family_named(family), n).nodes())[1:]
        for _ in range(12):
            plan = repaircert.select(family, n, rng.sample(nodes, 3))
            report = oracle.check(plan)
            assert (plan.table, report.ok) == (f"{family}-pinwheel-3", True)
            assert report.depth <= n + excess


@pytest.mark.parametrize("family", ["gaussian", "ej"])
def test_the_three_fault_tables_hold_the_two_fault_rows_unchanged(family):
    two, three = (repaircert.load(f"{family}-pinwheel{suffix}") for suffix in ("", "-3"))
    assert two.text[two.text.index("symmetry =") :] in three.text


def test_the_exceptional_triples_cannot_meet_k_plus_4():
    (hard,) = BY_ID["gaussian-three"].content.hard
    for k in range(4, 10):
        assert all(least_depth(Network(GAUSSIAN, k), (0,) * 4, f) > k + 4 for f in hard.placements)
