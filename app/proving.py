"""`repaircert.prove`. The solver is loaded only when it is called."""

from __future__ import annotations

from typing import TYPE_CHECKING

from repaircert.selectors.loader import TableLike, load

if TYPE_CHECKING:
    from repaircert.checks.certify import ProofResult


def prove(
    table: TableLike,
    *,
    solver: str = "z3",
    timeout: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> ProofResult:
    """Prove a table for all n and all placements, or refute it. `timeout` is seconds a query."""
    from repaircert.checks.certify import certify
    from repaircert.proofs.session import open_session

    loaded = load(table)
    with open_session(solver, timeout, jobs, scheduler) as session:
        return certify(loaded, session)
