"""`audit`: a verdict on each claim of the paper, or of a table."""

from __future__ import annotations

from collections.abc import Sequence

from repaircert.checks import theorems
from repaircert.checks.audit import own, paper
from repaircert.checks.audit.bench import Bench, Examined
from repaircert.checks.audit.result import AuditResult, NewTheorem, Status
from repaircert.proofs.session import Session
from repaircert.selectors.table import Table


def audit_paper(session: Session, ids: Sequence[str] = ()) -> AuditResult:
    """Every claim of the paper and the theorems beyond it, or only the claims with these ids."""
    asked, bench = paper.chosen(ids), Bench(session)
    claims = tuple(paper.decide(asked, bench))
    beyond = () if ids else tuple(_listed(theorem, bench.session) for theorem in theorems.THEOREMS)
    return AuditResult(paper.PAPER, claims, beyond, None, session.versions, _undecided(session))


def audit_table(table: Table, session: Session) -> AuditResult:
    claims = tuple(own.decide(Examined(table, session, tightness=True)))
    return AuditResult(table.name, claims, (), table.origin, session.versions, _undecided(session))


def _listed(theorem: theorems.Theorem, session: Session) -> NewTheorem:
    verdict = Status(theorems.decide(theorem, session)) if theorem.quick else None
    return NewTheorem(theorem.id, theorem.statement, theorem.paper, theorem.command, verdict)


def _undecided(session: Session) -> tuple[str, ...]:
    return tuple(map(str, session.undecided))
