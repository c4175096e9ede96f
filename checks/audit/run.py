"""`audit`: a verdict on each claim of the paper, or of a table."""

from __future__ import annotations

import re

from repaircert.checks.audit.diff import row_diff
from repaircert.checks.audit.result import AuditResult, Claim, Correction, Status, whole
from repaircert.checks.certify import ProofResult, certify
from repaircert.proofs.session import Session
from repaircert.selectors.loader import shipped
from repaircert.selectors.table import Table

PAPER = "arXiv:2606.21132v1"


def _rows(id: str, proof: ProofResult, fixed: ProofResult | None = None) -> Claim:
    parts = []
    for index, (row, result) in enumerate(zip(proof.table.rows, proof.rows, strict=True)):
        correction = None
        if fixed and result.witness:
            diff = row_diff(proof.table, fixed.table, row.name)
            change, verdict = fixed.table.rows[index].change, Status(fixed.rows[index].verdict)
            correction = Correction(change, verdict, diff, fixed.table.origin)
        parts.append(
            Claim(
                f"{id}/{re.sub(r'[^a-z0-9]+', '-', row.name.lower())}",
                f"The row '{row.name}' repairs each of its placements within its bounds.",
                Status(result.verdict),
                row.reading,
                tuple(f"{o.name}: {o.verdict}." for o in result.obligations),
                result.witness,
                correction=correction,
                row=(proof.table.origin, row.name),
            )
        )
    return whole(id, "Each row of the table is a correct repair.", parts)


def audit(table: Table | None, session: Session) -> AuditResult:
    """Audit a table, or the paper if none is given."""
    if table:
        claims = (_rows("rows", certify(table, session)),)
        return AuditResult(table.name, claims, table=table.origin, solvers=session.versions)
    wholes = [
        _rows(id, *(certify(shipped(f"{family}-{kind}"), session) for kind in ("printed", "corrected")))
        for id, family in (("table-2", "gaussian"), ("table-4", "ej"))
    ]
    return AuditResult(PAPER, tuple(wholes), solvers=session.versions)
