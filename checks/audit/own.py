"""The claims of a user's table: its obligations, and those that its rows carry."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from repaircert.checks.audit import steps, wording
from repaircert.checks.audit.bench import Examined
from repaircert.checks.audit.result import Claim, Status, finding, whole
from repaircert.checks.certify import ObligationResult
from repaircert.proofs.obligations import STATEMENTS, Situation
from repaircert.selectors.table import RowClaim


def _ids(names: Iterable[str], taken: Iterable[str]) -> dict[str, str]:
    """A distinct id for each name."""
    ids, used = {}, set(taken)
    for name in names:
        id = stem = re.sub(r"\W+", "-", name.lower()).strip("-") or "unnamed"
        count = 1
        while id in used:
            id = f"{stem}-{(count := count + 1)}"
        used.add(id)
        ids[name] = id
    return ids


def _obligation(id: str, result: ObligationResult, name: str | None, examined: Examined) -> Claim:
    survey = examined.survey
    evidence = wording.regions(survey, name, result.name) + wording.tightness(survey, name, result.name)
    found = finding(result.verdict, *evidence, witness=result.witness)
    error = "table" * (found.verdict is Status.REFUTED)
    return replace(found, id=id, statement=wording.sentence(STATEMENTS[result.name]), error=error)


def _attached(examined: Examined) -> Iterator[tuple[str, RowClaim, Claim]]:
    """Each row's claims and the findings on them. Cases that use one name make one claim together."""
    named: dict[tuple[str, str], list[RowClaim]] = defaultdict(list)
    for rule in examined.table.rules:
        for claim in rule.claims:
            named[rule.row, claim.name].append(claim)
    pairs: dict[tuple[str, str], list[tuple[Situation, RowClaim]]] = {key: [] for key in named}
    for row in dict.fromkeys(row for row, _ in named):
        for situation in examined.situations[row]:
            for claim in situation.attempt.rule.claims:
                pairs[row, claim.name].append((situation, claim))
    for key, found in steps.decide_claims(pairs, examined.session).items():
        forms = dict.fromkeys(wording.sentence(wording.formula([claim])) for claim in named[key])
        error = "proof step" * (found.verdict is Status.REFUTED)
        yield key[0], named[key][0], replace(found, evidence=(*forms, *found.evidence), error=error)


def decide(examined: Examined) -> Iterator[Claim]:
    table, proof = examined.table, examined.proof
    attached = list(_attached(examined))
    row_ids = _ids((row.name for row in table.rows), ["covered"])
    for row, results in zip(table.rows, proof.rows, strict=True):
        top = row_ids[row.name]
        own = [(claim, found) for name, claim, found in attached if name == row.name]
        fixed = _ids((result.name for result in results.obligations), [])
        ids = _ids((claim.name for claim, _ in own), fixed.values())
        parts = [_obligation(f"{top}/{fixed[r.name]}", r, row.name, examined) for r in results.obligations]
        parts += [
            replace(found, id=f"{top}/{ids[c.name]}", statement=c.says or c.holds.text) for c, found in own
        ]
        parts = [replace(part, reading=row.reading) for part in parts]
        statement = f"The row '{row.name}' repairs each of its placements, and its claims hold."
        yield replace(whole(top, statement, parts, row.reading), row=(table.origin, row.name))
    yield _obligation("covered", proof.covered, None, examined)
