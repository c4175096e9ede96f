"""Deciding claims about rows for all n: by the solver, with each counterexample confirmed by search."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TypeVar

from repaircert.checks.audit import search
from repaircert.checks.audit.result import Claim, Status, finding
from repaircert.checks.certify import Witness
from repaircert.model import limits
from repaircert.model.errors import InternalError
from repaircert.model.points import Node, show
from repaircert.model.terms import Bool, and_, any_of, variables
from repaircert.proofs.kernel import foundations
from repaircert.proofs.obligations import Situation
from repaircert.proofs.session import Query, Session
from repaircert.proofs.solvers import Answer
from repaircert.selectors.claims import OFFSETS, as_terms
from repaircert.selectors.table import RowClaim

_Key = TypeVar("_Key", bound=Hashable)


@dataclass(frozen=True, eq=False)
class Question:
    """A claim in one situation."""

    words: str
    situation: Situation
    applies: Bool
    fails: Bool
    claim: RowClaim | None = None


@dataclass(frozen=True)
class Failing:
    """A least counterexample."""

    question: Question
    n: int
    faults: tuple[Node, ...]
    node: Node
    least: bool


def settle(questions: Iterable[tuple[_Key, Question]], session: Session) -> dict[_Key, Failing | Status]:
    """For each key, whether its claim holds in all of its situations, which must be of one table."""
    asked: dict[_Key, list[Question]] = defaultdict(list)

    def joint() -> Iterator[tuple[list[tuple[_Key, Question]], Query]]:
        for situation, group in groupby(questions, key=lambda pair: pair[1].situation):
            together = list(group)
            for key, question in together:
                asked[key].append(question)
            words = f"For {situation}, if unsat: {'; '.join(question.words for _, question in together)}."
            yield together, Query(words, and_(situation.selected, any_of(q.fails for _, q in together)))

    # One joint query clears most situations.
    doubts = [pair for group, answer in session.ask(joint()) if answer.status != "unsat" for pair in group]
    unsettled: dict[_Key, list[tuple[Question, Answer]]] = defaultdict(list)
    for (key, question), answer in session.ask(
        (pair, _failure(pair[1], faults_too=False)) for pair in doubts
    ):
        if answer.status != "unsat":
            unsettled[key].append((question, answer))
    used = list(dict.fromkeys(question.situation for each in asked.values() for question in each))
    sound = not used or foundations(used, used[0].placements.dispatch.table, session)

    found: dict[_Key, Failing | Status] = dict.fromkeys(asked, Status.UNKNOWN)
    untested = [key for key in asked if sound and key not in unsettled]
    for reach in (slice(1), slice(None)):  # The first situation nearly always tests the claim.
        for key, answer in session.ask((key, _tested(asked[key][reach])) for key in untested):
            found[key] = {"sat": Status.PROVED, "unsat": Status.VACUOUS}.get(answer.status, Status.UNKNOWN)
        untested = [key for key in untested if found[key] is not Status.PROVED]
    found.update(_least(unsettled, sound, session))
    return found


def _least(
    unsettled: Mapping[_Key, Sequence[tuple[Question, Answer]]], sound: bool, session: Session
) -> Iterator[tuple[_Key, Failing]]:
    """The faults are made least as well as n, so that a witness does not depend on the solver."""
    refuted = {key: [pair for pair in pairs if pair[1].status == "sat"] for key, pairs in unsettled.items()}
    first = {key: min(pairs, key=lambda pair: pair[1].model["n"]) for key, pairs in refuted.items() if pairs}
    for key, smallest in session.ask((key, _failure(q, faults_too=True)) for key, (q, _) in first.items()):
        question, answer = first[key]
        placements = question.situation.placements
        model = {v.name: v.low or 0 for v in (*placements.unknowns, *OFFSETS)}
        model |= smallest.model if smallest.status == "sat" and smallest.least else answer.model
        n, faults = placements.read(model)
        x, y = (model[offset.name] - n for offset in OFFSETS)
        least = sound and all(a.status == "sat" and a.least for _, a in unsettled[key])
        yield key, Failing(question, n, faults, (x, y), least)


def _tested(questions: Sequence[Question]) -> Query:
    applies = any_of(and_(question.situation.selected, question.applies) for question in questions)
    return Query(f"If sat, some placement tests this: {questions[0].words}.", applies)


def _failure(question: Question, faults_too: bool) -> Query:
    formula = and_(question.situation.selected, question.fails)
    least = question.situation.placements.unknowns
    if faults_too and not set(variables(formula)).isdisjoint(OFFSETS):
        least += OFFSETS
    words = f"For {question.situation}, if unsat: {question.words}."
    return Query(words, formula, least if faults_too else least[:1], satisfiable=faults_too)


def decide_claims(
    claims: Mapping[_Key, Sequence[tuple[Situation, RowClaim]]], session: Session
) -> dict[_Key, Claim]:
    """For each key, the finding on its claims in their situations."""

    by_situation = defaultdict(list)
    for key, pairs in claims.items():
        for situation, claim in pairs:
            by_situation[situation].append((key, claim))
    questions = (
        (key, Question(claim.holds.text, situation, *as_terms(claim, situation.attempt.binding), claim))
        for situation, pairs in by_situation.items()
        for key, claim in pairs
    )

    def found(outcome: Failing | Status) -> Claim:
        if isinstance(outcome, Failing):
            return finding(Status.REFUTED, witness=_confirmed(outcome))
        if outcome is Status.VACUOUS:
            return finding(outcome, "No placement meets the claim's conditions.")
        return finding(outcome)

    outcomes = settle(questions, session)
    return {key: found(outcomes.get(key, Status.VACUOUS)) for key in claims}


def _confirmed(failing: Failing) -> Witness:
    claim, situation, n, faults = (
        failing.question.claim,
        failing.question.situation,
        failing.n,
        failing.faults,
    )
    assert claim
    dispatch, replayed = situation.placements.dispatch, n <= limits.ORACLE_N
    reason = f"{claim.holds.text} is false; this was not replayed, as the oracle stops at {limits.ORACLE_N}"
    if replayed:
        binding = search.selected(dispatch, n, faults)
        _, reason = search.judge(claim, binding, search.forest_of(binding), failing.node)
        if not reason or binding.rule is not situation.attempt.rule:
            raise InternalError(
                f"the prover finds that {claim.holds.text!r} fails at n = {n}, faults {show(*faults)}, "
                "but graph search does not"
            )
    table, row = dispatch.table, situation.attempt.rule.row
    return Witness(table.family.name, n, faults, reason, table.origin, row, "claim", failing.least, replayed)
