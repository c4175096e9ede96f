"""The only code that says "proved": every lemma and every obligation must come back `unsat`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from repaircert.model import places
from repaircert.model.errors import InternalError
from repaircert.model.points import Node
from repaircert.model.terms import and_, any_of
from repaircert.proofs import lemmas
from repaircert.proofs.obligations import (
    STATEMENTS,
    Obligation,
    Placements,
    Situation,
    all_placements,
    failures,
)
from repaircert.proofs.session import Query, Session
from repaircert.proofs.solvers import Answer
from repaircert.selectors.dispatch import Dispatch
from repaircert.selectors.table import Row, Table


class Verdict(StrEnum):
    """From best to worst."""

    PROVED = "proved"
    VACUOUS = "vacuous"
    UNKNOWN = "unknown"
    REFUTED = "refuted"


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=list(Verdict).index)


@dataclass(frozen=True)
class Counterexample:
    n: int
    faults: tuple[Node, ...]
    least: bool  # Whether no smaller n fails. It is False if some query was undecided.


@dataclass(frozen=True)
class Finding:
    """The verdict on one obligation of one row. Coverage belongs to no row."""

    row: str | None
    obligation: Obligation
    verdict: Verdict
    counterexample: Counterexample | None = None


_Key = tuple[str | None, Obligation]
_Open = dict[_Key, list[tuple[Placements, Query, Answer]]]  # The queries that were not `unsat`.


def decide(table: Table, session: Session) -> list[Finding]:
    """Coverage, and then each obligation of each row, for all n and all placements."""
    everywhere = all_placements(Dispatch(table))
    situations = [situation for placements in everywhere for situation in placements.situations()]
    sound = foundations(situations, table, session)
    unsettled: _Open = defaultdict(list)
    for (key, placements, query), answer in session.ask(_suspects(everywhere, situations, session)):
        if answer.status != "unsat":
            unsettled[key].append((placements, query, answer))

    findings = [_finding((None, Obligation.COVERED), unsettled, sound, session)]
    for row, reachable in _reachability(table, situations, session):
        findings.append(Finding(row.name, Obligation.REACHABLE, reachable))
        for obligation in _claimed(row):
            if reachable is Verdict.VACUOUS:
                findings.append(Finding(row.name, obligation, Verdict.VACUOUS))
            else:
                findings.append(_finding((row.name, obligation), unsettled, sound, session))
    return findings


def foundations(situations: Sequence[Situation], table: Table, session: Session) -> bool:
    """Whether the algebra and the lemmas under these situations are proved. A false one is our bug."""
    from repaircert.proofs.algebra import identities

    forests = dict.fromkeys((s.placements, s.attempt.binding.forest.tree) for s in situations)

    def queries() -> Iterator[Query]:
        yield from lemmas.of_family(table.family)
        for tree in dict.fromkeys(tree for _, tree in forests):
            yield from lemmas.of_tree(tree)
        yield from (lemmas.of_forest(placements, tree) for placements, tree in forests)

    for identity in identities(table.family):
        if not identity.holds:
            raise InternalError(f"the label algebra fails: {identity.statement}")
    answers = list(session.ask((query.claim, query) for query in queries()))
    for claim, answer in answers:
        if answer.status == "sat":
            raise InternalError(f"a closed form of the encoder is wrong at {answer.model}. {claim}")
    return all(answer.status == "unsat" for _, answer in answers)


def _claimed(row: Row) -> list[Obligation]:
    optional = [Obligation.CHANGES] if any(rule.changes for rule in row.rules) else []
    return [
        o for o in Obligation if o not in (Obligation.REACHABLE, Obligation.COVERED, Obligation.CHANGES)
    ] + optional


def _suspects(
    everywhere: Sequence[Placements], situations: Sequence[Situation], session: Session
) -> Iterator[tuple[tuple[_Key, Placements, Query], Query]]:
    """A query for each obligation that may fail. One joint query clears most situations."""

    def joint(situation: Situation) -> Query:
        failing = failures(situation.attempt.instance())
        claim = f"For {situation}, if unsat: {'; '.join(STATEMENTS[o] for o in failing)}."
        return Query(claim, and_(situation.selected, any_of(failing.values())))

    answers = session.ask((situation, joint(situation)) for situation in situations)
    for situation in [situation for situation, answer in answers if answer.status != "unsat"]:
        placements = situation.placements
        for obligation, fails in failures(situation.attempt.instance()).items():
            claim = f"For {situation}, if unsat: {STATEMENTS[obligation]}."
            query = Query(claim, and_(situation.selected, fails), placements.unknowns[:1])
            yield ((situation.attempt.rule.row, obligation), placements, query), query
    for placements in everywhere:
        where = places.describe(placements.signature)
        claim = f"For faults in {where}, if unsat: {STATEMENTS[Obligation.COVERED]}."
        query = Query(claim, placements.uncovered, placements.unknowns[:1])
        yield ((None, Obligation.COVERED), placements, query), query


def _reachability(
    table: Table, situations: Sequence[Situation], session: Session
) -> list[tuple[Row, Verdict]]:
    selected = defaultdict(list)
    for situation in situations:
        selected[situation.attempt.rule.row].append(situation.selected)
    claim = f"if sat: {STATEMENTS[Obligation.REACHABLE]}."
    queries = (
        (row, Query(f"For row '{row.name}', {claim}", any_of(selected[row.name]))) for row in table.rows
    )
    verdicts = {"sat": Verdict.PROVED, "unsat": Verdict.VACUOUS, "unknown": Verdict.UNKNOWN}
    return [(row, verdicts[answer.status]) for row, answer in session.ask(queries)]


def _finding(key: _Key, unsettled: _Open, sound: bool, session: Session) -> Finding:
    results = unsettled[key]
    if not results and sound:
        return Finding(*key, Verdict.PROVED)
    refutations = [result for result in results if result[2].status == "sat"]
    if not refutations:
        return Finding(*key, Verdict.UNKNOWN)
    placements, query, answer = min(refutations, key=lambda result: result[2].model["n"])
    least = sound and all(a.status == "sat" and a.least for _, _, a in results)
    # Make the faults least too, so that the witness does not depend on the solver.
    smallest = session.one(Query(query.claim, query.formula, placements.unknowns))
    model = smallest.model if smallest.status == "sat" and smallest.least else answer.model
    model = {v.name: v.low or 0 for v in placements.unknowns} | model
    return Finding(*key, Verdict.REFUTED, Counterexample(*placements.read(model), least))
