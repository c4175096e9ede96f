"""The theorems that go beyond the paper, and what decides each one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from repaircert.checks.certify import certify
from repaircert.model.family import EJ, GAUSSIAN, Family
from repaircert.model.points import Node, Point
from repaircert.model.symmetry import images
from repaircert.model.terms import Bool, Int, all_of, and_, any_of, equal, ite, or_
from repaircert.proofs import lower_bound
from repaircert.proofs.kernel import Verdict, foundations, worst
from repaircert.proofs.obligations import Placements, Situation, all_placements
from repaircert.proofs.session import Query, Session
from repaircert.selectors.dispatch import Dispatch
from repaircert.selectors.loader import shipped

EJ_HARD_PAIR = ((1, 0), (0, 1))
GAUSSIAN_HARD_TRIPLES = (((1, 0), (0, 1), (0, -1)), ((1, 0), (0, 1), (-1, 2)))


@dataclass(frozen=True)
class Upper:
    """The table is proved, keeps the pinwheel tree, and claims no more than these bounds."""

    table: str
    depth: Callable[[Int, Sequence[Point]], Int]  # Of n and the faults. Rotation must not change it.
    changes: int


@dataclass(frozen=True)
class Lower:
    """No edges keep a ray fault below n + excess, on the tree of this table."""

    table: str
    excess: int


@dataclass(frozen=True)
class Theorem:
    id: str
    statement: str
    paper: str  # What the paper has in its place.
    content: Upper | Lower
    quick: bool = True  # Whether it is decided in seconds.

    @property
    def command(self) -> str:
        return f"repaircert theorems {self.id}"


def _rotation_of(family: Family, faults: Sequence[Point], *patterns: Sequence[Node]) -> Bool:
    return any_of(
        all_of(any_of(turn(Point(*node)).same(fault) for fault in faults) for node in pattern)
        for pattern in patterns
        if len(pattern) == len(faults)
        for turn in images(family, "rotations")
    )


def _gaussian_depth(k: Int, faults: Sequence[Point]) -> Int:
    if len(faults) < 3:
        return k + 2
    return k + ite(and_(k >= 4, _rotation_of(GAUSSIAN, faults, *GAUSSIAN_HARD_TRIPLES)), 6, 4)


def _ej_depth(t: Int, faults: Sequence[Point]) -> Int:
    if len(faults) == 3:
        return t + 3
    return t + ite(and_(equal(t, 3), _rotation_of(EJ, faults, EJ_HARD_PAIR)), 2, 1)


THEOREMS = (
    Theorem(
        "gaussian-two",
        "For k >= 1, up to two Gaussian faults are repaired on the pinwheel tree within depth k + 2, "
        "and at most 6 parents change.",
        "k + 2 for k >= 5, on a tree chosen for each placement, which changes Θ(N) parents.",
        Upper("gaussian-pinwheel", _gaussian_depth, 6),
    ),
    Theorem(
        "ej-two",
        "For t >= 1, up to two EJ faults are repaired on the pinwheel tree within depth t + 1, and at most "
        "5 parents change. At t = 3 the six rotations of {(1,0), (0,1)} take t + 2.",
        "t + 1 for one fault and t + 2 for two, for t >= 2, on a tree chosen for each placement.",
        Upper("ej-pinwheel", _ej_depth, 5),
    ),
    Theorem(
        "gaussian-lower",
        "For k >= 3, a ray fault at layer k - 2 or less forces depth k + 2 on the pinwheel tree, "
        "whichever c - 1 edges are added.",
        "No lower bound on depth.",
        Lower("gaussian-pinwheel", 2),
    ),
    Theorem(
        "ej-lower",
        "For t >= 2, a ray fault at layer t - 1 or less forces depth t + 1 on the pinwheel tree, "
        "whichever c - 1 edges are added.",
        "No lower bound on depth.",
        Lower("ej-pinwheel", 1),
    ),
    Theorem(
        "gaussian-three",
        "For k >= 1, three Gaussian faults are repaired on the pinwheel tree within depth k + 4, and at most "
        "11 parents change. For k >= 4 the eight rotations of {(1,0), (0,1), (0,-1)} and "
        "{(1,0), (0,1), (-1,2)} take up to k + 6.",
        "Three faults are left open.",
        Upper("gaussian-pinwheel-3", _gaussian_depth, 11),
        quick=False,
    ),
    Theorem(
        "ej-three",
        "For t >= 1, three EJ faults are repaired on the pinwheel tree within depth t + 3, and at most "
        "7 parents change.",
        "Three faults are left open.",
        Upper("ej-pinwheel-3", _ej_depth, 7),
        quick=False,
    ),
)


def decide(theorem: Theorem, session: Session) -> Verdict:
    content = theorem.content
    table = shipped(content.table)
    dispatch = Dispatch(table)
    if isinstance(content, Lower):
        situations = list(Placements(dispatch, (0,)).situations())
        basis = Verdict.PROVED if foundations(situations, table, session) else Verdict.UNKNOWN
        queries: Iterable[Query] = lower_bound.queries(situations[0].attempt.binding.forest, content.excess)
    else:
        basis = certify(table, session).verdict
        situations = [s for placements in all_placements(dispatch) for s in placements.situations()]
        queries = (_within(situation, content) for situation in situations)
    verdicts = {"unsat": Verdict.PROVED, "sat": Verdict.REFUTED, "unknown": Verdict.UNKNOWN}
    answers = session.ask((None, query) for query in queries)
    return worst([basis, *(verdicts[answer.status] for _, answer in answers)])


def _within(situation: Situation, bounds: Upper) -> Query:
    instance, placements = situation.attempt.instance(), situation.placements
    beyond = or_(
        any(instance.repair.forest.tree.flags),
        instance.depth > bounds.depth(placements.dispatch.n, placements.faults),
        instance.changes is None or instance.changes > bounds.changes,
    )
    claim = f"For {situation}, if unsat: the row's claims are within the theorem's."
    return Query(claim, and_(situation.selected, beyond))
