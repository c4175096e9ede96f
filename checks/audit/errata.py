"""The paper's distinct errors and gaps: those of errata.toml that an audit's verdicts bear out."""

from __future__ import annotations

import tomllib
from collections.abc import Callable
from functools import cache
from pathlib import Path

import msgspec

from repaircert.checks.audit.result import HOLDS, AuditResult, Cause, Claim, Status, worst
from repaircert.checks.audit.rows import Placement


class Item(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    says: str
    place: str
    fix: str
    claims: tuple[str, ...]  # The first one's correction is the fix.
    witness: str = ""
    at: Placement | None = None  # The witness that those words describe.


@cache
def items() -> dict[str, list[Item]]:
    given = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return msgspec.convert(given, dict[str, list[Item]])


def _witness(item: Item, claims: list[Claim]) -> str:
    """The item's own words, as long as they are about the witness that this run has found."""
    found = [w for c in claims for w in (c.witness, *(reading.witness for reading in c.readings)) if w]
    if not item.at or not found or any((w.n, set(w.faults)) == (item.at[0], set(item.at[1])) for w in found):
        return item.witness
    return f"{found[0].place}: {found[0].reason}."


def _fix_verdict(claims: list[Claim]) -> Status | None:
    """That of the first claim's correction, unless another's fails. A reading that holds is its own fix."""
    first, fixes = claims[0], [claim.correction.verdict for claim in claims if claim.correction]
    if fixes and worst(fixes) not in HOLDS:
        return worst(fixes)
    return first.correction.verdict if first.correction else first.verdict if first.verdict in HOLDS else None


def _borne_out(kind: str, result: AuditResult, shows: Callable[[Claim], bool]) -> tuple[Cause, ...]:
    leaves, causes = {leaf.id: leaf for leaf in result.leaves}, []
    for item in items()[kind]:
        if claims := [leaves[id] for id in item.claims if id in leaves and shows(leaves[id])]:
            ids, witness = tuple(claim.id for claim in claims), _witness(item, claims)
            causes.append(Cause(item.says, ids, item.place, witness, item.fix, _fix_verdict(claims)))
    return tuple(causes)


def errors(result: AuditResult) -> tuple[Cause, ...]:
    """In order of harm."""
    return _borne_out("error", result, lambda claim: claim.verdict is Status.REFUTED)


def gaps(result: AuditResult) -> tuple[Cause, ...]:
    """Where one reading holds and another fails."""

    def divided(claim: Claim) -> bool:
        fails = any(reading.verdict is Status.REFUTED for reading in claim.readings)
        return fails and claim.verdict in (*HOLDS, Status.UNDERSPECIFIED)

    return _borne_out("gap", result, divided)
