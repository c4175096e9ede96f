"""The verdict of `prove --optimal` on mutants, held against exact search on every small placement."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from random import Random

import repaircert
from benchmarks.mutation.judge import DISAGREEMENT
from benchmarks.mutation.mutants import cut, mutants
from benchmarks.mutation.tables import as_toml
from repaircert.checks import oracle
from repaircert.checks.certify import certify
from repaircert.checks.optimum import least_depth
from repaircert.model.errors import InputError, InternalError, NoRowError
from repaircert.model.family import Size, parts, size_of
from repaircert.model.network import Network
from repaircert.model.places import off_tree
from repaircert.model.points import Fault, split
from repaircert.proofs.kernel import REPAIRING
from repaircert.proofs.session import Session
from repaircert.selectors.loader import shipped_names
from repaircert.selectors.plan import Plan
from repaircert.selectors.selector import Selector
from repaircert.selectors.table import Table

TABLES = [name for name in shipped_names() if name.endswith(("-corrected", "-pinwheel", "-mixed"))]
PLACEMENTS = 1500  # Exact search tries each size that has no more than so many, roughly.


def _sizes(table: Table) -> Iterator[Network]:
    family = table.family
    ranges = [range(unknown.low or 1, (unknown.low or 1) + 8) for unknown in family.unknowns(table.least)]
    for n in map(size_of, product(*ranges)):
        if family.admits(n) is True:
            faults = family.order(n) * (1 + family.degree // 2 * table.links)
            if faults ** max(table.sizes) <= PLACEMENTS * max(table.sizes) ** 3:
                yield Network(family, n)


def _placements(table: Table, network: Network) -> Iterator[tuple[Fault, ...]]:
    nodes = list(network.nodes())
    links = sorted({(a, b) for a in nodes for b in network.neighbours(a) if a < b}) if table.links else []
    every: list[Fault] = [*nodes[1:], *links]
    for faults in (faults for size in table.sizes for faults in combinations(every, size)):
        dead, cut_links = split(faults)
        if not any(end in dead for link in cut_links for end in link):
            yield faults


def _beaten(selector: Selector, n: Size, faults: tuple[Fault, ...]) -> bool:
    try:
        plan = selector.select(n, faults, Plan)
    except NoRowError:
        return False
    report, best = oracle.check(plan), least_depth(plan.network, plan.tree, plan.faults, plan.links)
    return best is not None and (any(name in report.failures for name in REPAIRING) or best < report.depth)


def _order(selector: Selector, n: Size, faults: Sequence[Fault]) -> tuple[int, ...]:
    """As a witness is least. The ends of a dead link outside the tree are no part of that."""
    signature, values = selector.dispatch.locate(faults)
    in_tree = len(signature) - signature.count(off_tree(selector.table.family))
    return *parts(n), len(signature), *signature, *values[: 2 * in_tree]


def judge(table: Table, session: Session) -> str:
    """The verdict, if its witness replays and exact search beats no plan before it."""
    try:
        result = certify(table, session, optimal=True).optimal
    except InputError:
        return "refused, as a point may be too far out"
    except InternalError as error:
        return f"{DISAGREEMENT}: {error}"
    assert result is not None
    selector, witness = Selector(table), result.witness
    last = witness and _order(selector, witness.n, [*witness.faults, *witness.links])
    for network in _sizes(table):
        for faults in (
            _placements(table, network) if not witness or parts(network.n) <= parts(witness.n) else ()
        ):
            if (not last or _order(selector, network.n, faults) < last) and _beaten(
                selector, network.n, faults
            ):
                return f"{DISAGREEMENT}: {result.verdict}, but search does better at {network.size}, {faults}"
    if witness is None:
        return result.verdict.value
    return (
        "refuted, by a shallower repair" if witness.depth is not None else "refuted, as a plan is no repair"
    )


def optimal_trials(
    count: int, rng: Random, session: Session, sizes: Sequence[int] = (1, 1, 1, 1, 2)
) -> Iterator[tuple[str, str, str]]:
    """Each mutant also starts at a random size, so that the smallest networks do not hide the rest."""
    while count:
        name, size = rng.choice(TABLES), rng.choice(sizes)
        mutant = rng.choice([m for m in mutants(cut(name, size)) if m.kind != "bound"])  # No plan has those.
        least = mutant.data["from"] + rng.choice((0, 0, 1, 2))
        try:
            table = repaircert.loads(as_toml(mutant.data | {"from": least}), name)
        except InputError:
            continue
        count -= 1
        yield "optimality", f"{name}, size {size}, from {least}, {mutant.where}", judge(table, session)
