"""`synth`: one search for each row, in parallel, and then the proof that any table gets."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from repaircert.checks.certify import ProofResult, certify
from repaircert.checks.synthesis import writer
from repaircert.checks.synthesis.cover import Case, cover
from repaircert.checks.synthesis.goal import LEAST_N, Goal, Impossible
from repaircert.checks.synthesis.threshold import surveyed
from repaircert.model import limits, places
from repaircert.model.errors import InputError, InternalError
from repaircert.model.places import Signature
from repaircert.model.symmetry import images
from repaircert.model.terms import and_, any_of, variable
from repaircert.proofs.obligations import all_placements
from repaircert.proofs.session import Query, Session
from repaircert.selectors.dispatch import Dispatch
from repaircert.selectors.loader import loads
from repaircert.selectors.table import Table


@dataclass(frozen=True)
class Unfinished:
    left: list[str]  # The rows that were not found in time.
    found: int


def rows_needed(goal: Goal, base: Table | None = None) -> list[Signature]:
    """One way to place the faults from each class under the goal's symmetry."""
    _check(goal, base)
    turns = images(goal.family, goal.symmetry(base))
    return [
        signature
        for size in range(1, goal.size + 1)
        if base is None or size not in base.sizes
        for signature in places.signatures(goal.family, size)
        if all(signature <= tuple(sorted(map(turn.place, signature))) for turn in turns)
    ]


def _check(goal: Goal, base: Table | None) -> None:
    if goal.size < 1 or goal.least < 1:
        raise InputError("the number of faults and the least size must each be at least 1")
    limits.enforce("the number of faults", goal.size, limits.FAULTS)
    limits.enforce("the least size for synthesis", goal.least, LEAST_N)
    for text in (goal.depth, goal.aim):
        goal.bound(text, variable("n"))
    if base is None:
        return
    needs = {
        f"be for the {goal.family.name} family": base.family is goal.family,
        "not be partial": not base.partial,
        f"have the symmetry {' or '.join(map(repr, goal.groups))}": base.symmetry in goal.groups,
        f"use only the tree {list(goal.tree.flags)}": all(rule.tree == goal.tree for rule in base.rules),
        f"hold from {goal.least}": base.least <= goal.least,
        f"cover fewer than {goal.size} faults": base.sizes[-1] < goal.size,
    }
    for need, met in needs.items():
        if not met:
            raise InputError(f"to be extended, {base.origin} must {need}")


def _refuse_looser_claims(goal: Goal, base: Table | None, session: Session) -> None:
    """The proof is of the rows' own claims, so it shows the goal's depth only if none is looser."""
    n = variable("n", goal.least)
    looser = {f"the aim {goal.aim!r}": goal.bound(goal.aim, n) > goal.bound(goal.depth, n)}
    if base is not None:
        dispatch = Dispatch(replace(base, least=goal.least))
        looser[f"a row of {base.origin}"] = any_of(
            and_(situation.selected, situation.attempt.instance().depth > goal.bound(goal.depth, n))
            for placements in all_placements(dispatch)
            for situation in placements.situations()
        )
    for what, formula in looser.items():
        answer = session.one(Query(f"If unsat: {what} is within the depth bound.", formula, (n,)))
        if answer.status != "unsat":
            where = f"at n = {answer.model['n']}" if answer.model else "for all that the solver can tell"
            raise InputError(f"{what} is looser than the depth bound {goal.depth!r} {where}")


def synthesise(
    goal: Goal,
    session: Session,
    seconds: float,
    name: str,
    command: str,
    base: Table | None = None,
    on_row: Callable[[], None] = lambda: None,
) -> ProofResult | Impossible | Unfinished:
    """The proof of a new table, which holds its text. `base` supplies the rows for fewer faults."""
    deadline = time.time() + seconds
    rows: dict[Signature, list[Case]] = {}
    left: list[str] = []
    needed = rows_needed(goal, base)
    _refuse_looser_claims(goal, base, session)
    for size in sorted({len(signature) for signature in needed}):  # Fewer faults fail sooner.
        jobs = ((s, (goal, s, deadline)) for s in needed if len(s) == size)
        impossible = []
        for signature, outcome in session.workers.map(cover, jobs):
            if isinstance(outcome, Impossible):
                impossible.append(outcome)
            elif outcome is None:
                left.append(places.describe(goal.family, signature))
            else:
                rows[signature] = outcome
            on_row()
        if impossible:
            return surveyed(goal, needed, min(impossible, key=lambda placement: placement.n), deadline)
    if left:
        return Unfinished(left, len(rows))
    rows = {signature: cases for signature, cases in rows.items() if cases}
    proof = certify(loads(writer.write(goal, rows, name, command, base), name), session)
    for witness in filter(None, [proof.covered.witness, *(row.witness for row in proof.rows)]):
        if not (base and len(witness.faults) in base.sizes):
            raise InternalError(f"a synthesised row is refuted: {witness.reason}")
    return proof
