"""The audit in the terminal: one screen for the paper, and the whole of any claim that is asked for."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

from repaircert.checks.audit.result import AuditResult, Claim, Status
from repaircert.report.opening import headline
from repaircert.report.phrases import findings, tally, witnessed
from repaircert.terminal import grid, say
from repaircert.verdicts import placement

_WIDTH = 100


def _paragraph(text: str, indent: str = "  ") -> None:
    for line in textwrap.wrap(
        text, _WIDTH, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    ):
        say(line)


def _listing(verdict: str, ids: Iterable[str]) -> None:
    margin = len(verdict) + 2
    first, *rest = textwrap.wrap(", ".join(ids), _WIDTH - margin, break_on_hyphens=False)
    say("", verdict, f": {first}")
    for line in rest:
        say(" " * margin + line)


def _footer(result: AuditResult) -> None:
    say(f"{tally(result)}.")
    if result.undecided:
        say(f"{len(result.undecided)} undecided queries are kept as files, from {result.undecided[0]} on.")


def say_paper(result: AuditResult) -> None:
    say(headline(result))
    rows = []
    for claim in result.leaves:
        if claim.row:
            witness = claim.witness
            fails = f"{placement(witness)} ({witness.obligation})" if witness else ""
            rows.append((claim.id, claim.verdict, claim.corrected or "", fails))
    grid(("Selector row", "Printed", "Corrected", "Least witness"), rows, f"Audit of {result.subject}")
    say()
    say("Each whole has the worst verdict of its parts.")
    for verdict in Status:
        if ids := [claim.id for claim in result.claims if claim.verdict is verdict]:
            _listing(verdict, ids)
    for status in dict.fromkeys(theorem.verdict for theorem in result.theorems):
        names = ", ".join(theorem.id for theorem in result.theorems if theorem.verdict is status)
        say(
            "Beyond the paper, ",
            status or "",
            f"{'' if status else 'left to `repaircert theorems`'}: {names}",
        )
    _footer(result)
    say("More: repaircert audit --claim table-2/o6, or --html FILE for the whole report.")


def say_claim(claim: Claim) -> None:
    say(f"{claim.id}: ", claim.verdict)
    _paragraph(claim.statement)
    if claim.witness:
        _paragraph(witnessed(claim.witness))
        say(f"  replay: {claim.witness.replay}")
    for label, text in findings(claim):
        _paragraph(f"{label}: {text}")
    if claim.formula:
        _paragraph(f"Formula: {claim.formula}")
    if claim.correction:
        if claim.correction.formula:
            _paragraph(f"Formula of the correction: {claim.correction.formula}")
        for line in claim.correction.diff.splitlines():
            say(f"    {line}")


def say_claims(result: AuditResult) -> None:
    for claim in result.leaves:
        say_claim(claim)
        say()
    _footer(result)


def say_table(result: AuditResult) -> None:
    """A line for each row, with its tightness and its own claims; then each failure in full."""
    for top in result.claims:
        say(f"{top.row[1] if top.row else top.id}: ", top.verdict)
        for part in top.parts:
            if part.verdict is not Status.PROVED or part.evidence:
                holds = part.verdict is Status.PROVED
                say(f"  {part.id.partition('/')[2]}: ", part.verdict, f". {' '.join(part.evidence)}" * holds)
    say()
    for claim in result.leaves:
        if claim.verdict is Status.REFUTED:
            say_claim(claim)
            say()
    _footer(result)
