"""Deciding claims about rows for all n: by the solver, with each counterexample confirmed by search."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from repaircert.checks.audit import search
from repaircert.checks.audit.result import Claim, Status, finding
from repaircert.checks.certify import Witness
from repaircert.model import limits
from repaircert.model.errors import InternalError
from repaircert.model.points import Node, show
from repaircert.model.terms import Bool, and_, any_of, variables
from repaircert.proofs.kernel import foundations
from repaircert.proofs.obligations import Situation, all_placements
from repaircert.proofs.session import Query, Session
from repaircert.proofs.solvers import Answer
from repaircert.selectors.claims import OFFSETS, as_terms
from repaircert.selectors.dispatch import Dispatch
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


def situations(dispatch: Dispatch) -> dict[str, list[Situation]]:
    """For each row, the situations that stand for all its placements up to rotation."""
    by_row = defaultdict(list)
    for placements in all_placements(dispatch):
        for situation in placements.situations():
            by_row[situation.attempt.rule.row].append(situation)
    return by_row


def settle(questions: Iterable[tuple[_Key, Question]], session: Session) -> dict[_Key, Failing | Status]:
    """For each key, whether its claim holds in all of its situations, which must be of one table."""
    asked: dict[_Key, list[Question]] = defaultdict(list)

    def queries() -> Iterator[tuple[tuple[_Key, Question], Query]]:
        for key, question in questions:
            asked[key].append(question)
            if question.fails is not False:
                yield (key, question), _failure(question, faults_too=False)

    unsettled: dict[_Key, list[tuple[Question, Answer]]] = defaultdict(list)
    for (key, question), answer in session.ask(queries()):
        if answer.status != "unsat":
            unsettled[key].append((question, answer))
    used = list(dict.fromkeys(q.situation for each in asked.values() for q in each))
    sound = not used or foundations(used, used[0].placements.dispatch.table, session)

    found: dict[_Key, Failing | Status] = dict.fromkeys(asked, Status.UNKNOWN)
    reach = (
        (key, Query(f"If sat, some placement tests this: {each[0].words}.", any_of(map(_applies, each))))
        for key, each in asked.items()
        if sound and key not in unsettled
    )
    for key, answer in session.ask(reach):
        found[key] = {"sat": Status.PROVED, "unsat": Status.VACUOUS}.get(answer.status, Status.UNKNOWN)

    refuted = {key: [pair for pair in pairs if pair[1].status == "sat"] for key, pairs in unsettled.items()}
    first = {key: min(pairs, key=lambda pair: pair[1].model["n"]) for key, pairs in refuted.items() if pairs}
    # The faults are made least too, so that the witness does not depend on the solver.
    for key, smallest in session.ask((key, _failure(q, faults_too=True)) for key, (q, _) in first.items()):
        question, answer = first[key]
        placements = question.situation.placements
        model = {v.name: v.low or 0 for v in (*placements.unknowns, *OFFSETS)}
        model |= smallest.model if smallest.status == "sat" and smallest.least else answer.model
        n, faults = placements.read(model)
        x, y = (model[offset.name] - n for offset in OFFSETS)
        least = sound and all(a.status == "sat" and a.least for _, a in unsettled[key])
        found[key] = Failing(question, n, faults, (x, y), least)
    return found


def _applies(question: Question) -> Bool:
    return and_(question.situation.selected, question.applies)


def _failure(question: Question, faults_too: bool) -> Query:
    formula = and_(question.situation.selected, question.fails)
    least = question.situation.placements.unknowns
    if faults_too and not set(variables(formula)).isdisjoint(OFFSETS):
        least += OFFSETS
    words = f"For {question.situation}, if unsat: {question.words}."
    return Query(words, formula, least if faults_too else least[:1])


def decide_claims(
    claims: Mapping[_Key, Sequence[tuple[Situation, RowClaim]]], session: Session
) -> dict[_Key, Claim]:
    """For each key, the finding on its claims in their situations."""

    def questions() -> Iterator[tuple[_Key, Question]]:
        for key, pairs in claims.items():
            for situation, claim in pairs:
                applies, fails = as_terms(claim, situation.attempt.binding)
                yield key, Question(claim.holds.text, situation, applies, fails, claim)

    def found(outcome: Failing | Status) -> Claim:
        if isinstance(outcome, Failing):
            return finding(Status.REFUTED, witness=_confirmed(outcome))
        if outcome is Status.VACUOUS:
            return finding(outcome, "No placement meets the claim's conditions.")
        return finding(outcome)

    outcomes = settle(questions(), session)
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
