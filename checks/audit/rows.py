"""Checks of the paper's selector tables, and of the steps and examples that speak of their rows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias

from repaircert.checks import oracle
from repaircert.checks.audit import readings, search, steps, wording
from repaircert.checks.audit.bench import RANGES, Bench, Check, Examined
from repaircert.checks.audit.result import Aside, Claim, Status, finding, worst
from repaircert.checks.certify import Witness
from repaircert.model.errors import InternalError, NoRowError
from repaircert.model.points import Node
from repaircert.model.terms import any_of
from repaircert.proofs.obligations import failures
from repaircert.selectors.loader import loads
from repaircert.selectors.plan import Plan
from repaircert.selectors.syntax import Expression, parse
from repaircert.selectors.table import Row, RowClaim

Placement: TypeAlias = tuple[int, tuple[Node, ...]]  # n and the faults.


class OneRow(Check, frozen=True):
    """A row repairs each of its placements within its bounds."""

    name: str

    def run(self, bench: Bench) -> Claim:
        examined = self.examined(bench)
        result = examined.row(self.name)
        corrected = bench.table(self.family, "corrected")
        row, other = (each.definition(self.name) for each in (examined, corrected))
        fixed = Status(corrected.row(self.name).verdict)
        evidence = [wording.obligations(result)]
        if result.witness:
            evidence += wording.in_letter(self.networks.letter, wording.regions(examined.survey, self.name))
            if fixed is Status.PROVED and _bounds(row) == _bounds(other):
                evidence.append("The bounds are not at fault: the corrected row is proved to meet them.")
        return replace(
            finding(result.verdict, *evidence, witness=result.witness),
            reading=row.reading,
            readings=tuple(examined.readings(self.name)),
            row=(examined.table.origin, self.name),
            corrected=fixed,
        )


def _bounds(row: Row) -> set[tuple[str, str]]:
    return {(rule.depth.text, rule.components.text) for rule in row.rules}


class Rows(Check, frozen=True):
    """Several rows do, or all of a family's, which must then cover every placement."""

    names: tuple[str, ...] = ()
    tightness: bool = False
    finite: bool = False  # The claim is about the paper's range of sizes only.

    def run(self, bench: Bench) -> Claim:
        examined = self.examined(bench)
        table = examined.table
        results = [examined.row(name) for name in self.names or [row.name for row in table.rows]]
        covered = [] if self.names else [examined.proof.covered.verdict]
        verdict = worst([*(result.verdict for result in results), *covered])
        failed = {r.name: r.witness for r in results if r.witness}
        if self.finite:
            failed = {name: w for name, w in failed.items() if w.n in RANGES[self.family]}
            verdict = Status.CHECKED if verdict is Status.PROVED else verdict
            verdict = Status.UNKNOWN if verdict is Status.REFUTED and not failed else verdict
        if failed:
            # The witness is from the row whose failure stands under the most readings.
            def standing(name: str) -> int:
                return sum(reading.verdict is Status.REFUTED for reading in examined.readings(name))

            strongest = max(failed, key=standing)
            names = ", ".join(f"'{name}'" for name in failed)
            found = finding(verdict, f"Rows of {table.name} that fail: {names}.", witness=failed[strongest])
            return replace(found, readings=tuple(examined.readings(strongest)))
        scope = ", ".join(f"'{name}'" for name in self.names) + " of " if self.names else ""
        evidence = [f"The prover ran on {scope}{table.name}, for all {table.family.letter} >= {table.least}."]
        if self.finite:
            evidence = [f"This follows from the proof of {table.name} for all {table.family.letter}."]
        for result in results if self.tightness else ():
            evidence += wording.in_letter(
                table.family.letter, wording.tightness(examined.survey, result.name)
            )
        return finding(verdict, *evidence)


class Covered(Check, frozen=True):
    def run(self, bench: Bench) -> Claim:
        covered = self.examined(bench).proof.covered
        return finding(
            covered.verdict, "The solver looked for a placement that fits no row.", witness=covered.witness
        )


class Variant(Check, frozen=True):
    """Some rows, under a reading or a correction that changes the table's text from `old` to `new`."""

    row: str | tuple[str, ...]
    old: str
    new: str
    most_lenient: bool = False  # Allow every choice of tree, normalisation and edge as well.
    at: Placement | None = None  # A witness to try before the solver is asked.

    def run(self, bench: Bench) -> Claim:
        table = self.examined(bench).table
        names = self.row if isinstance(self.row, tuple) else (self.row,)
        if table.text.count(self.old) != 1:
            raise InternalError(f"{table.origin} should have {self.old!r} once")
        variant = Examined(loads(table.text.replace(self.old, self.new), table.origin), bench.session)
        witness = self.examined(bench).row(names[0]).witness if self.most_lenient else None
        if witness:
            (reading,) = readings.of_row(variant.selector, witness, readings.LATITUDES[-1:])
            found = reading.witness
            aside = found and Aside.at(table.family, found.n, "no choice of edges repairs this", found.faults)
            return finding(reading.verdict, *[reading.evidence] * (not found), witness=aside)
        if self.at and (failed := _refuted_at(variant, *self.at)):
            return failed

        def questions() -> Iterator[tuple[None, steps.Question]]:
            for situation in (each for name in names for each in variant.situations[name]):
                fails = any_of(failures(situation.attempt.instance()).values())
                yield None, steps.Question("every obligation holds", situation, True, fails)

        outcome = steps.settle(questions(), bench.session)[None]
        if isinstance(outcome, Status):
            listed = ", ".join(f"'{name}'" for name in names)
            return finding(outcome, f"The prover ran on {listed} of {table.name}, with this change.")
        if failed := _refuted_at(variant, outcome.n, outcome.faults):
            return failed
        raise InternalError(f"the oracle finds no failure at {outcome.faults} under a reading of {names}")


def _refuted_at(examined: Examined, n: int, faults: tuple[Node, ...]) -> Claim | None:
    try:
        reason = next(iter(oracle.check(examined.selector.select(n, faults, Plan)).failures.values()), "")
    except NoRowError:
        reason = "no row fits"
    witness = Aside.at(examined.table.family, n, reason, faults)
    return finding(Status.REFUTED, witness=witness) if reason else None


class _AboutRow(Check, frozen=True, kw_only=True):
    """A claim in the table language, as an author would attach it to this row."""

    row: str
    holds: str
    piece: str | tuple[str, ...] | None = None  # With several, the claim is made of each.
    when: str | None = None

    def claims(self) -> list[RowClaim]:
        def parsed(text: str | None) -> Expression | None:
            return None if text is None else parse(text, where)

        where = f"a claim about row {self.row!r}"
        pieces = self.piece if isinstance(self.piece, tuple) else [self.piece]
        return [RowClaim("", parse(self.holds, where), parsed(piece), parsed(self.when)) for piece in pieces]

    def described(self, found: Claim) -> Claim:
        where = f"Decided on the row '{self.row}' of {self.family}-{self.edition}."
        formula = wording.sentence(wording.formula(self.claims()))
        return replace(found, evidence=(where, *found.evidence), formula=formula)


class Step(_AboutRow, frozen=True, kw_only=True):
    """It holds for all n and all placements of the row."""

    finite: bool = False  # Its `when` fixes n.
    any_tree: bool = False  # It is enough that some sector tree and normalisation suit each placement.
    at: Placement | None = None  # A witness to show in place of the least, if the claim fails there too.

    def run(self, bench: Bench) -> Claim:
        return dict(decide_steps([self], bench))[self]


def decide_steps(asked: Iterable[Step], bench: Bench) -> Iterator[tuple[Step, Claim]]:
    """Many steps at once, so that those about one row share their queries."""
    by_table = defaultdict(list)
    for step in asked:
        by_table[step.examined(bench)].append(step)
    for examined, group in by_table.items():
        pairs = {
            step: [
                (situation, claim) for claim in step.claims() for situation in examined.situations[step.row]
            ]
            for step in group
        }
        for step, found in steps.decide_claims(pairs, bench.session).items():
            if witness := found.witness:
                if step.at and (reason := readings.failure(examined.selector, step.claims(), *step.at)):
                    least = witness.least and witness.n == step.at[0]
                    witness = replace(witness, n=step.at[0], faults=step.at[1], reason=reason, least=least)
                tried = readings.of_step(examined.selector, step.claims(), witness)
                found = replace(found, witness=witness, readings=(tried,))
                if step.any_tree and tried.verdict is Status.CHECKED:
                    found = finding(tried.verdict, tried.evidence)
            elif step.finite and found.verdict is Status.PROVED:
                found = replace(found, verdict=Status.CHECKED)
            yield step, step.described(found)


class Example(_AboutRow, frozen=True, kw_only=True):
    """At one placement the row is selected, and the claim applies and holds. Graph search decides it."""

    n: int
    faults: tuple[Node, ...]

    def run(self, bench: Bench) -> Claim:
        examined = self.examined(bench)
        binding = search.selected(examined.selector.dispatch, self.n, self.faults)
        for claim in self.claims():
            if binding.rule.row != self.row:
                return finding(Status.VACUOUS, f"These faults select the row '{binding.rule.row}'.")
            applies, reason = search.judge(claim, binding, search.forest_of(binding))
            if not applies:
                return self.described(finding(Status.VACUOUS))
            if reason:
                origin = examined.table.origin
                witness = Witness(self.family, self.n, self.faults, reason, origin, self.row, "claim")
                tried = readings.of_example(examined.selector, self.claims(), witness)
                return replace(self.described(finding(Status.REFUTED, witness=witness)), readings=(tried,))
        return self.described(finding(Status.CHECKED))
