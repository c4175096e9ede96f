"""`prove`: the kernel's verdicts, with every counterexample replayed in the oracle."""

from __future__ import annotations

import shlex
from dataclasses import dataclass, replace
from typing import Any

from repaircert.checks import oracle
from repaircert.model import limits
from repaircert.model.errors import InternalError, NoRowError
from repaircert.model.points import Node, show
from repaircert.proofs.kernel import Counterexample, Finding, Verdict, decide, worst
from repaircert.proofs.obligations import STATEMENTS, Obligation
from repaircert.proofs.session import Session
from repaircert.selectors.plan import Plan
from repaircert.selectors.selector import Selector
from repaircert.selectors.table import Table


@dataclass(frozen=True)
class Witness:
    """A placement on which a table fails."""

    family: str
    n: int
    faults: tuple[Node, ...]
    reason: str
    table: str  # As a command takes it.
    row: str | None
    obligation: str
    least: bool = True  # False if an undecided query leaves room for a smaller n.
    replayed: bool = True  # False if n is past the oracle's limit.

    @property
    def replay(self) -> str:
        """The command that shows the plan."""
        placement = f'{self.family} {self.n} --faults "{show(*self.faults)}"'
        return f"repaircert select {placement} --table {shlex.quote(self.table)}"

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "faults": [list(fault) for fault in self.faults], "replay": self.replay}


@dataclass(frozen=True)
class ObligationResult:
    name: Obligation
    verdict: Verdict
    witness: Witness | None

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name.value,
            "statement": STATEMENTS[self.name],
            "verdict": self.verdict.value,
            "witness": self.witness and self.witness.to_dict(),
        }


def _least(results: list[ObligationResult]) -> Witness | None:
    witnesses = [result.witness for result in results if result.witness]
    if not witnesses:
        return None
    first = min(witnesses, key=lambda witness: witness.n)
    certain = all(w.least for w in witnesses) and all(r.verdict is not Verdict.UNKNOWN for r in results)
    return replace(first, least=certain)


@dataclass(frozen=True)
class RowResult:
    name: str
    obligations: list[ObligationResult]

    @property
    def verdict(self) -> Verdict:
        return worst(result.verdict for result in self.obligations)

    @property
    def witness(self) -> Witness | None:
        return _least(self.obligations)

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "verdict": self.verdict.value,
            "obligations": [result.to_dict() for result in self.obligations],
            "witness": self.witness and self.witness.to_dict(),
        }


@dataclass(frozen=True)
class ProofResult:
    table: Table
    covered: ObligationResult
    rows: list[RowResult]
    solvers: dict[str, str]  # Name and version.
    undecided: list[str]  # The files of the queries that got `unknown`.

    @property
    def _results(self) -> list[ObligationResult]:
        return [*(result for row in self.rows for result in row.obligations), self.covered]

    @property
    def verdict(self) -> Verdict:
        return worst(result.verdict for result in self._results)

    @property
    def witness(self) -> Witness | None:
        """A failure at the least n."""
        return _least(self._results)

    def to_dict(self) -> dict[str, Any]:
        return {
            "table": self.table.name,
            "verdict": self.verdict.value,
            "rows": [row.to_dict() for row in self.rows],
            "witness": self.witness and self.witness.to_dict(),
            "covered": self.covered.to_dict(),
            "family": self.table.family.name,
            "from": self.table.least,
            "sizes": list(self.table.sizes),
            "sha256": self.table.digest,
            "solvers": self.solvers,
            "undecided": self.undecided,
        }


def replay(selector: Selector, row: str | None, obligation: Obligation, found: Counterexample) -> Witness:
    """Run the table on a counterexample, and have the oracle confirm that very failure."""
    table, n, faults = selector.table, found.n, found.faults
    try:
        plan = selector.select(n, faults, Plan)
    except NoRowError:
        plan = None
    replayed = plan is None or n <= limits.ORACLE_N
    reason: str | None
    if (plan and plan.case) != row:
        reason = None
    elif plan is None:
        reason = "no row fits these faults"
    elif replayed:
        reason = oracle.check(plan).failures.get(obligation)
    else:
        reason = (
            f"the solver finds that '{obligation}' fails; this witness was not replayed, "
            f"because it is too large for the oracle's limit of {limits.ORACLE_N}"
        )
    if reason is None:
        raise InternalError(
            f"the prover finds that '{obligation}' fails in row {row!r} at n = {n}, faults "
            f"{show(*faults)}, but the oracle does not"
        )
    return Witness(
        table.family.name, n, faults, reason, table.origin, row, obligation.value, found.least, replayed
    )


def certify(table: Table, session: Session) -> ProofResult:
    selector = Selector(table)
    already = len(session.undecided)

    def result(finding: Finding) -> ObligationResult:
        found = finding.counterexample
        witness = replay(selector, finding.row, finding.obligation, found) if found else None
        return ObligationResult(finding.obligation, finding.verdict, witness)

    covered, *findings = decide(table, session)
    rows = [RowResult(row.name, [result(f) for f in findings if f.row == row.name]) for row in table.rows]
    undecided = [str(path) for path in session.undecided[already:]]
    return ProofResult(table, result(covered), rows, session.versions, undecided)
