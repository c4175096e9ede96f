import random
from dataclasses import replace
from itertools import combinations

import pytest

import repaircert
from repaircert.checks import oracle
from repaircert.checks.optimum import improvable, least_depth
from repaircert.checks.theorems import GAUSSIAN_HARD_TRIPLES, THEOREMS, decide
from repaircert.model.family import GAUSSIAN, family_named
from repaircert.model.network import Network

BY_ID = {theorem.id: theorem for theorem in THEOREMS}


def altered(name, **changes):
    return replace(BY_ID[name], content=replace(BY_ID[name].content, **changes))


def test_the_quick_theorems_are_proved(cli):
    quick = [theorem.id for theorem in THEOREMS if theorem.quick]
    status, out, _ = cli("theorems", *quick)
    assert (status, out.splitlines()[::2]) == (0, [f"{name}: proved" for name in quick])


@pytest.mark.parametrize(
    "theorem",
    [
        altered("gaussian-lower", excess=3),
        altered("ej-lower", excess=2),
        altered("gaussian-two", changes=5),
        altered("ej-two", depth=lambda t, _: t + 1),
    ],
    ids=lambda theorem: theorem.id,
)
def test_a_stronger_statement_is_not_proved(theorem, session):
    assert decide(theorem, session) == "refuted"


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
    for k in range(4, 10):
        assert all(least_depth(Network(GAUSSIAN, k), (0,) * 4, f) > k + 4 for f in GAUSSIAN_HARD_TRIPLES)
