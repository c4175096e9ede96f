"""`hunt`: a region for each refuted obligation of a proof, and the tightness of each bound."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from repaircert.checks.certify import ProofResult, RowResult, Witness, certify
from repaircert.checks.hunting.regions import Part, Region, find_region
from repaircert.checks.hunting.sites import Site, gap_site, row_site
from repaircert.checks.hunting.tightness import BOUNDS, Tightness, attained
from repaircert.model.terms import and_, any_of
from repaircert.proofs.kernel import Verdict
from repaircert.proofs.obligations import (
    STATEMENTS,
    Obligation,
    all_placements,
    failures,
    situations_by_row,
)
from repaircert.proofs.session import Query, Session
from repaircert.selectors.dispatch import Dispatch
from repaircert.selectors.table import Table


@dataclass(frozen=True)
class Failure:
    row: str | None  # Coverage belongs to no row.
    obligation: str
    where: Region
    witness: Witness | None  # A row that no placement reaches has none.

    @property
    def region(self) -> str:
        return str(self.where)

    @property
    def exact(self) -> bool:
        return self.where.exact

    def to_dict(self) -> dict[str, Any]:
        return {
            "row": self.row,
            "obligation": self.obligation,
            "region": self.region,
            "exact": self.exact,
            "parts": [{**vars(part), "faults": list(part.faults)} for part in self.where.parts],
            "witness": self.witness and self.witness.to_dict(),
        }


@dataclass(frozen=True)
class HuntResult:
    proof: ProofResult
    failures: list[Failure]
    tightness: list[Tightness]
    undecided: list[str]  # The files of the queries that got `unknown`.

    def to_dict(self) -> dict[str, Any]:
        return {
            "table": self.proof.table.name,
            "verdict": self.proof.verdict.value,
            "failures": [failure.to_dict() for failure in self.failures],
            "tightness": [bound.to_dict() for bound in self.tightness],
            "undecided": self.undecided,
        }


def hunt(
    table: Table, session: Session, proof: ProofResult | None = None, *, tightness: bool = True
) -> HuntResult:
    """Every way the table fails. `proof` saves proving this same table again."""
    proof = proof or certify(table, session)
    if proof.table.digest != table.digest:
        raise ValueError(f"the proof is of {proof.table.origin}, not of {table.origin}")
    already = len(session.undecided)
    survey = _Survey(proof, session)
    failures, bounds = list(survey.failures()), list(survey.tightness() if tightness else ())
    return HuntResult(proof, failures, bounds, [*proof.undecided, *map(str, session.undecided[already:])])


class _Survey:
    def __init__(self, proof: ProofResult, session: Session) -> None:
        self.proof, self.session = proof, session
        self.everywhere = all_placements(Dispatch(proof.table))
        self.instance = cache(lambda situation: situation.attempt.instance())
        # The kernel calls a plan right, or a witness least, only if it has proved the closed forms.
        results = [proof.covered, *(result for row in proof.rows for result in row.obligations)]
        self.founded = any(
            r.witness.least if r.witness else r.verdict is Verdict.PROVED
            for r in results
            if r.name is not Obligation.REACHABLE
        )
        # A rotated attempt gives the row's names the same values, and the plan is only turned.
        self.situations = situations_by_row(self.everywhere)

    def failures(self) -> Iterator[Failure]:
        for row in self.proof.rows:
            if row.verdict is Verdict.VACUOUS:
                yield Failure(row.name, Obligation.REACHABLE.value, Region((Part((), "false", True),)), None)
            elif row.witness:
                yield from self._of_row(row)
        if witness := self.proof.covered.witness:
            patterns: dict[tuple[str, ...], list[Site]] = defaultdict(list)
            claim = f"If unsat: {STATEMENTS[Obligation.COVERED]}."
            queries = ((site, Query(claim, site.fails)) for site in map(gap_site, self.everywhere))
            for site, answer in self.session.ask(queries):
                cleared = replace(site, fails=False) if answer.status == "unsat" else site
                patterns[tuple(site.views[0].names)].append(cleared)
            region = find_region(patterns, "no row fits", self.session)
            yield Failure(None, Obligation.COVERED.value, region, witness)

    def _of_row(self, row: RowResult) -> Iterator[Failure]:
        refuted = [result for result in row.obligations if result.witness]
        failing = {s: failures(self.instance(s)) for s in self.situations[row.name]}
        # Most situations have no failure. Once that is proved, later queries need not carry them.
        claim = f"if unsat: {'; '.join(STATEMENTS[result.name] for result in refuted)}."
        queries = (
            (s, Query(f"For {s}, {claim}", and_(s.selected, any_of(f.get(r.name, False) for r in refuted))))
            for s, f in failing.items()
        )
        failing |= {s: {} for s, answer in self.session.ask(queries) if answer.status == "unsat"}
        for result in refuted:
            patterns: dict[tuple[str, ...], list[Site]] = defaultdict(list)
            for situation, fails in failing.items():
                faults = tuple(fault.text for fault in situation.attempt.rule.pattern.faults)
                patterns[faults].append(row_site(situation, fails.get(result.name, False)))
            if self.founded:
                region = find_region(patterns, f"'{result.name}' fails in row '{row.name}'", self.session)
            else:
                region = Region(tuple(Part(faults, "false", False) for faults in patterns))
            yield Failure(row.name, result.name.value, region, result.witness)

    def tightness(self) -> Iterator[Tightness]:
        for row, results in zip(self.proof.table.rows, self.proof.rows, strict=True):
            for result in results.obligations:
                if result.name not in BOUNDS or result.verdict is Verdict.VACUOUS:
                    continue
                texts = (bound.text for rule in row.rules if (bound := getattr(rule, result.name)))
                bound = " or ".join(dict.fromkeys(texts))
                asked = Tightness(row.name, result.name.value, bound, result.verdict is Verdict.REFUTED)
                if result.verdict is Verdict.PROVED:
                    yield attained(asked, self.situations[row.name], self.instance, self.session)
                else:
                    yield asked
