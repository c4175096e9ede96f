"""What an audit finds. The terminal, JSON, Markdown and HTML reports are all made from this."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from repaircert.checks.certify import Witness
from repaircert.model.family import Family
from repaircert.model.points import Node


class Status(StrEnum):
    """A claim's verdict, from best to worst."""

    PROVED = "proved"  # For all n.
    CHECKED = "checked"  # A finite claim recomputed, or finite evidence.
    UNDERSPECIFIED = "underspecified"
    VACUOUS = "vacuous"  # No placement reaches the row, or meets the claim's condition.
    UNKNOWN = "unknown"
    REFUTED = "refuted"


def worst(verdicts: Iterable[str]) -> Status:
    return max(map(Status, verdicts), key=list(Status).index)


@dataclass(frozen=True)
class Aside(Witness):
    """A witness that is no plan of a table that a command can load, so its `table` is empty."""

    claim: str = ""
    spans: bool = False  # It is about a range of sizes from n on, which its reason names.

    @classmethod
    def at(cls, family: Family, n: int, reason: str, faults: tuple[Node, ...] = ()) -> Aside:
        return cls(family.name, n, faults, reason, "", None, "claim")

    @property
    def replay(self) -> str:
        return f"repaircert audit --claim {self.claim}"


@dataclass(frozen=True)
class Reading:
    """Another way to read a claim, and the verdict under it."""

    text: str
    verdict: Status
    evidence: str = ""
    witness: Witness | None = None
    formula: str = ""

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "witness": self.witness and self.witness.to_dict()}


@dataclass(frozen=True)
class Correction:
    text: str
    verdict: Status  # Of the corrected claim.
    diff: str = ""  # From the printed row to the corrected one. Lines start with "-", "+" or " ".
    table: str = ""  # The shipped table that has the correction, if one does.
    evidence: tuple[str, ...] = ()
    formula: str = ""


@dataclass(frozen=True)
class Claim:
    id: str  # "lemma-7", or "lemma-7/e1-eccentricity" for a part.
    statement: str
    verdict: Status
    reading: str = ""
    evidence: tuple[str, ...] = ()  # Sentences: how it was decided, regions, tightness.
    witness: Witness | None = None
    readings: tuple[Reading, ...] = ()  # The other readings that were tried.
    survives: bool | None = None  # For a refutation: whether it stands under every reading tried.
    error: str = ""  # For a refutation, what is wrong: "table", "proof step", "figure", "bound", ...
    correction: Correction | None = None
    row: tuple[str, str] | None = None  # (table, row), if this is the verdict on a row.
    corrected: Status | None = None  # For a printed row, the verdict on the corrected one.
    parts: tuple[Claim, ...] = ()
    formula: str = ""  # A step of the paper in the table language. The reports for readers leave it out.

    def to_dict(self) -> dict[str, Any]:
        fix = self.correction
        return {
            "id": self.id,
            "statement": self.statement,
            "verdict": self.verdict,
            "reading": self.reading,
            "witness": self.witness and self.witness.to_dict(),
            "correction": fix and fix.text,
            "correction_verdict": fix and fix.verdict,
            "correction_evidence": list(fix.evidence) if fix else [],
            "correction_formula": (fix and fix.formula) or None,
            "formula": self.formula or None,
            "diff": (fix and fix.diff) or None,
            "evidence": list(self.evidence),
            "readings": [reading.to_dict() for reading in self.readings],
            "survives": self.survives,
            "error": self.error or None,
            "table": self.row and self.row[0],
            "row": self.row and self.row[1],
            "corrected_row": self.corrected,
            "parts": [part.id for part in self.parts],
        }


def finding(verdict: str, *evidence: str, witness: Witness | None = None) -> Claim:
    """What a check finds. The claim that asked for it adds the id and the words."""
    return Claim("", "", Status(verdict), evidence=evidence, witness=witness)


def whole(id: str, statement: str, parts: Sequence[Claim], reading: str = "") -> Claim:
    """A claim made of parts. It has their worst verdict, and the first witness among them."""
    verdict = worst(part.verdict for part in parts)
    witness = next((part.witness for part in parts if part.witness), None)
    fixes = [part.correction for part in parts if part.correction]
    correction = None
    if fixes:
        text = " ".join(dict.fromkeys(fix.text for fix in fixes))
        correction = Correction(text, worst(fix.verdict for fix in fixes))
    refuted = [part for part in parts if part.verdict is Status.REFUTED]
    tried = [part.survives for part in refuted if part.survives is not None]
    return Claim(
        id,
        statement,
        verdict,
        reading,
        witness=witness,
        survives=any(tried) if tried else None,
        error=", ".join(dict.fromkeys(part.error for part in refuted if part.error)),
        correction=correction,
        parts=tuple(parts),
    )


@dataclass(frozen=True)
class NewTheorem:
    """A result that goes beyond the paper."""

    id: str
    statement: str
    paper: str  # What the paper has.
    command: str  # It proves the theorem.
    verdict: Status | None  # None if the proof is too slow to be part of an audit.


@dataclass(frozen=True)
class Cause:
    """One error of the paper, and the refuted claims that come from it."""

    says: str
    claims: tuple[str, ...]


@dataclass(frozen=True)
class AuditResult:
    subject: str  # The paper's arXiv number, or a table's name.
    claims: tuple[Claim, ...]  # The wholes. Each holds its parts.
    theorems: tuple[NewTheorem, ...] = ()
    table: str | None = None  # The audited table as a command takes it. None for the paper.
    solvers: dict[str, str] = field(default_factory=dict)
    undecided: tuple[str, ...] = ()  # The files of the queries that got `unknown`.
    causes: tuple[Cause, ...] | None = None  # Only an audit of the whole paper has them.

    @property
    def entries(self) -> list[Claim]:
        """Each whole, followed by its parts."""
        return [entry for claim in self.claims for entry in (claim, *claim.parts)]

    @property
    def leaves(self) -> list[Claim]:
        """The claims that were decided one by one: the parts, and the wholes that have none."""
        return [entry for entry in self.entries if not entry.parts]

    @property
    def counts(self) -> dict[Status, int]:
        """How many leaves have each verdict that occurs, from best to worst."""
        found = Counter(leaf.verdict for leaf in self.leaves)
        return {verdict: found[verdict] for verdict in Status if found[verdict]}

    @property
    def decided(self) -> bool:
        verdicts = [theorem.verdict for theorem in self.theorems]
        for leaf in self.leaves:
            verdicts += [leaf.verdict, *(reading.verdict for reading in leaf.readings)]
            verdicts += [leaf.correction.verdict] if leaf.correction else []
        return Status.UNKNOWN not in verdicts

    def __getitem__(self, id: str) -> Claim:
        return {entry.id: entry for entry in self.entries}[id]

    def to_dict(self) -> dict[str, Any]:
        return {
            "subject": self.subject,
            "claims": [entry.to_dict() for entry in self.entries],
            "counts": self.counts,
            "causes": [vars(cause) for cause in self.causes or ()],
            "theorems": [vars(theorem) for theorem in self.theorems],
            "solvers": self.solvers,
            "undecided": list(self.undecided),
        }
