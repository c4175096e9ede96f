"""The prover's verdict on a table, held against the oracle."""

from functools import lru_cache
from itertools import combinations

from benchmarks.mutation import lemmas
from repaircert.checks import oracle
from repaircert.checks.certify import certify
from repaircert.model.errors import InputError, InternalError, NoRowError
from repaircert.model.network import Network
from repaircert.proofs.session import Session
from repaircert.selectors.plan import Plan
from repaircert.selectors.selector import Selector
from repaircert.selectors.table import Table

DISAGREEMENT = "DISAGREEMENT"
# The oracle tries every placement up to this n, by family and number of faults.
REACH = {("gaussian", 1): 12, ("ej", 1): 10, ("gaussian", 2): 7, ("ej", 2): 5}


@lru_cache(maxsize=1 << 16)
def _passes(plan: Plan) -> bool:
    return oracle.check(plan).ok


def _first_failure(table: Table, last: int, one_tree: tuple[int, ...] | None) -> str | None:
    selector = Selector(table)
    for n in range(table.least, last + 1):
        for faults in combinations(list(Network(table.family, n).nodes())[1:], *table.sizes):
            try:
                plan = selector.select(n, faults, Plan)
            except NoRowError as error:
                if table.partial:
                    continue
                return str(error)
            if not _passes(plan):
                return f"the oracle fails n = {n}, faults {faults}"
            if one_tree not in (None, plan.tree):
                return f"the tree is not fixed: n = {n}, faults {faults} has {plan.tree}"
    return None


def judge(table: Table, session: Session) -> str:
    """The verdict, if each witness replays and the oracle finds no failure that the prover denies."""
    try:
        result = certify(table, session)
        witness, trees = result.witness, result.trees
        if witness and not witness.replayed:
            return "refuted, too large to replay"
        found = [lemmas.missed(table, *pair) for pair in zip(table.lemmas, result.lemmas, strict=True)]
        if trees:
            last = REACH[table.family.name, *table.sizes]
            last = min(last, witness.n - 1) if witness else last
            found.append(_first_failure(table, last, trees.flags if trees.fixed else None))
        missed = next(filter(None, found), None)
    except InputError:
        return "refused, as a point may be too far out"
    except InternalError as error:
        return f"{DISAGREEMENT}: {error}"
    return f"{DISAGREEMENT}: {result.verdict}, but {missed}" if missed else result.verdict.value
