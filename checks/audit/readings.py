"""Whether a refutation survives the readings that the paper leaves open.

Each reading lets the paper choose anew for every placement, which is more than any table can do.
So one placement that no choice repairs refutes every table of that kind.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, permutations, product

from repaircert.checks import oracle
from repaircert.checks.audit import search
from repaircert.checks.audit.result import Reading, Status
from repaircert.checks.certify import Witness
from repaircert.model.network import Network
from repaircert.model.points import Node, Point
from repaircert.model.symmetry import images
from repaircert.model.terms import as_int
from repaircert.model.trees import all_trees
from repaircert.selectors.instance import Binding
from repaircert.selectors.plan import Plan
from repaircert.selectors.selector import Selector
from repaircert.selectors.table import RowClaim, Table

FURTHER = 2  # How many sizes past the least witness are searched.


@dataclass(frozen=True)
class Latitude:
    text: str
    any_tree: bool
    any_edge: bool


_FREELY = "with the edges in any order and direction, and any list left out"
_ANY_TREE = "Any normalisation that fits, on any sector tree that has the piece and keeps the bound on c."
LATITUDES = (
    Latitude(f"Any normalisation that fits, {_FREELY}.", False, False),
    Latitude(f"Any sector tree and normalisation, {_FREELY}.", True, False),
    Latitude(
        "Any sector tree and normalisation, and a lenient First that takes any edge listed.", True, True
    ),
)


def _plans(selector: Selector, witness: Witness) -> Iterator[Plan]:
    """The row's plans, from the witness on."""
    yield selector.select(witness.n, witness.faults, Plan)
    for n in range(witness.n, witness.n + FURTHER + 1):
        for faults in search.placements(Network(selector.table.family, n), len(witness.faults)):
            if (plan := selector.select(n, faults, Plan)).case == witness.row:
                yield plan


def _rescued(text: str, selector: Selector, witness: Witness) -> Reading:
    sizes = f"{selector.table.family.letter} = {witness.n}..{witness.n + FURTHER}"
    return Reading(text, Status.CHECKED, f"Some choice works for each placement with {sizes}.")


def normalisations(table: Table, plan: Plan) -> list[Binding]:
    """Every way to lay the plan's row on its faults."""
    orders = list(permutations(Point(*fault) for fault in plan.faults))
    rules = [rule for rule in table.rules if rule.row == plan.case]
    tried = product(rules, images(table.family, table.symmetry), orders)
    return [b for rule, image, order in tried if (b := Binding(rule, image, plan.n, order)).fits is True]


def repairable(table: Table, plan: Plan, latitude: Latitude, depth: int | None = None) -> bool:
    """Whether some c - 1 of the row's lists give a spanning tree within the row's bounds, or this depth."""
    depth = plan.depth_bound if depth is None else depth
    return any(_spans(b, latitude, depth, plan.component_bound) for b in normalisations(table, plan))


def _spans(binding: Binding, latitude: Latitude, depth: int, components: int) -> bool:
    label = search.forest_of(binding).network.label
    lists = []
    for item in binding.items():
        links = [(label(o.outside.node), label(o.entry.node)) for o in item.options if o.used is True]
        lists.append(links if latitude.any_edge else links[:1])
    for tree in all_trees(binding.ball.family) if latitude.any_tree else [binding.forest.tree]:
        forest = search.forest_of(binding, tree.flags)
        if forest.components > components:
            continue
        crossing = [[(a, b) for a, b in links if forest.root[a] != forest.root[b]] for links in lists]
        for chosen in combinations(crossing, forest.components - 1):
            for depths in map(forest.depths, product(*chosen)):
                if len(depths) == len(forest.root) and max(depths.values()) <= depth:
                    return True
    return False


def of_row(selector: Selector, witness: Witness, latitudes: Sequence[Latitude] = LATITUDES) -> list[Reading]:
    """Each latitude includes the one before it, so the search goes on from where that one stopped."""
    failing = ((plan, why) for plan in _plans(selector, witness) if (why := oracle.check(plan).failures))
    current = next(failing, None)
    readings = []
    for latitude in latitudes:
        while current and repairable(selector.table, current[0], latitude):
            current = next(failing, None)
        if current is None:
            readings.append(_rescued(latitude.text, selector, witness))
            continue
        plan, why = current
        obligation, reason = next(iter(why.items()))
        stands = replace(
            witness, n=plan.n, faults=plan.faults, reason=reason, obligation=obligation, least=False
        )
        readings.append(Reading(latitude.text, Status.REFUTED, "No choice repairs this placement.", stands))
    return readings


def failure(selector: Selector, claims: Sequence[RowClaim], n: int, faults: Sequence[Node]) -> str:
    """Why the claims fail at this placement. It is empty if they do not."""
    binding = search.selected(selector.dispatch, n, faults)
    reasons = (search.judge(claim, binding, search.forest_of(binding))[1] for claim in claims)
    return next(filter(None, reasons), "")


def _saves(claims: Sequence[RowClaim], binding: Binding) -> bool:
    """Whether the claims pass under this normalisation: on the row's tree, or on one with their pieces."""
    scope = binding.scope()
    tested = [claim for claim in claims if search.judge(claim, binding, search.forest_of(binding))[0]]
    roots = [binding.image(scope.point(claim.piece)).node for claim in tested if claim.piece]
    for tree in (binding.forest.tree, *all_trees(binding.ball.family)):
        forest = search.forest_of(binding, tree.flags)
        if (
            all(forest.tree.parent[forest.network.label(root)] in forest.faulty for root in roots)
            and forest.components <= as_int(scope.number(binding.rule.components))
            and all(search.judge(claim, binding, forest) == (True, "") for claim in tested)
        ):
            return True
    return False


def of_step(selector: Selector, claims: Sequence[RowClaim], witness: Witness) -> Reading:
    for plan in _plans(selector, witness):
        if reason := failure(selector, claims, plan.n, plan.faults):
            here = replace(witness, n=plan.n, faults=plan.faults, reason=reason, least=False)
            if (reading := of_example(selector, claims, here)).witness:
                return reading
    return _rescued(_ANY_TREE, selector, witness)


def of_example(selector: Selector, claims: Sequence[RowClaim], witness: Witness) -> Reading:
    plan = selector.select(witness.n, witness.faults, Plan)
    if any(_saves(claims, binding) for binding in normalisations(selector.table, plan)):
        return Reading(_ANY_TREE, Status.CHECKED, "Some choice makes the claim hold here.")
    return Reading(_ANY_TREE, Status.REFUTED, "The claim fails here under each choice.", witness)
