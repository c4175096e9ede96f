"""A table's whole proof as data: its cases, its routes, the statement's bounds, and the certificates."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from repaircert.model.symmetry import Image
from repaircert.proofs.coq import bounds
from repaircert.proofs.coq.bounds import Bound
from repaircert.proofs.coq.cases import NoCertificateError, situation
from repaircert.proofs.coq.dispatching import Key, Route, dispatched, route, turned_back
from repaircert.proofs.coq.layout import Layout
from repaircert.proofs.coq.linear import Formula, Linear, at_most, implies, leaves, picked
from repaircert.proofs.coq.obligations import Case, obligation
from repaircert.proofs.coq.search import Certificate, certify
from repaircert.selectors.dispatch import Dispatch
from repaircert.selectors.syntax import Expression
from repaircert.selectors.table import Rule, Table


class Certified(NamedTuple):
    key: Key
    case: Case
    width: int
    certificate: Certificate


@dataclass(frozen=True)
class Proof:
    layout: Layout
    cases: list[Certified]
    routes: list[tuple[Route, Certificate]]
    depth: dict[int, Bound]  # For each number of faults.
    changes: dict[int, Bound | None]

    @property
    def table(self) -> Table:
        return self.layout.dispatch.table

    @property
    def trees(self) -> list[tuple[int, ...]]:
        uses = (use for route, _ in self.routes for use in leaves(route.uses) if use)
        return sorted({Image(self.table.family, use.turns).flags(use.case.tree) for use in uses})


def _certify(formula: Formula, width: int) -> Certificate:
    if (certificate := certify(formula, width)) is None:
        raise NoCertificateError
    return certificate


def find(table: Table, on_case: Callable[[], object] = lambda: None) -> Proof:
    """Raises `NoCertificateError` if a plan is no repair, or is not within its row's depth and changes."""
    dispatch = Dispatch(table)
    claims = {
        (rule, e): bounds.of_the_size(dispatch, rule, e)
        for rule in table.rules
        for e in (rule.depth, rule.changes)
    }
    layout = Layout(dispatch, [dispatch.ball.diameter, *(bound.term for bound in claims.values() if bound)])
    signatures = [signature for size in table.sizes for signature in dispatch.signatures(size)]

    situations, cases = {}, []
    for signature in signatures:
        attempts = dispatch.attempts(signature)
        for index, attempt in enumerate(attempts):
            if attempt.turn.turns == 0 and (found := situation(layout, signature, attempts[: index + 1])):
                key, _ = turned_back(signature, attempt)
                situations[key], width = found, found.space.width
                for case in leaves(found.cases):
                    certificate = _certify(obligation(layout.geometry, case), width + 2)
                    cases.append(Certified(key, case, width, certificate))
                    on_case()

    def covering(
        size: int, claim: Callable[[Rule], Expression | None], own: Callable[[Case], Linear | None]
    ) -> Bound | None:
        limited = [(c, limit) for c in cases if len(c.case.faults) == size if (limit := own(c.case))]
        if len(limited) < sum(len(c.case.faults) == size for c in cases):
            return None
        candidates = [bound for c, _ in limited if (bound := claims[c.key.rule, claim(c.key.rule)])]
        return bounds.covering(candidates, dispatch.ball.diameter, lambda b: _covers(layout, b, limited))

    depth = {
        q: b for q in table.sizes if (b := covering(q, lambda rule: rule.depth, lambda case: case.depth))
    }
    changes = {q: covering(q, lambda rule: rule.changes, lambda case: case.changes) for q in table.sizes}
    choices = {
        q: (layout.of_size(depth[q].term), layout.of_size(most.term) if (most := changes[q]) else None)
        for q in table.sizes
    }
    routes = [route(layout, signature, situations.get) for signature in signatures]
    certified = [
        (r, _certify(dispatched(layout, r, *choices[len(r.signature)]), r.space.width)) for r in routes
    ]
    return Proof(layout, cases, certified, depth, changes)


def _covers(layout: Layout, bound: Bound, limited: Sequence[tuple[Certified, Linear]]) -> bool:
    choice = layout.of_size(bound.term)
    return all(
        certify(implies(c.case.guard, picked(partial(at_most, limit), choice)), c.width) is not None
        for c, limit in limited
    )
