"""The theorems that go beyond the paper. Each is data, which gives both its sentence and its queries.

A table is only the means of proof. So a proof that fails refutes nothing: the theorem is `unknown`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from repaircert.checks.certify import certify
from repaircert.model.family import Family
from repaircert.model.points import Node, Point, show
from repaircert.model.symmetry import images
from repaircert.model.terms import Bool, Int, all_of, and_, any_of, not_, or_
from repaircert.model.trees import tree_from
from repaircert.proofs import lower_bound
from repaircert.proofs.kernel import Verdict, foundations
from repaircert.proofs.obligations import Placements, all_placements
from repaircert.proofs.session import Query, Session
from repaircert.selectors import vocabulary
from repaircert.selectors.dispatch import Dispatch
from repaircert.selectors.evaluate import Scope
from repaircert.selectors.families import family_named
from repaircert.selectors.loader import TableLike, load
from repaircert.selectors.syntax import parse
from repaircert.selectors.table import Table

_TITLES = {"gaussian": "Gaussian", "ej": "EJ"}


@dataclass(frozen=True)
class Hard:
    """Placements with a depth bound of their own, at the sizes of `when`.

    Their rotations belong to them, because the prover asks only about one rotation of each placement.
    """

    placements: tuple[tuple[Node, ...], ...]
    when: str
    depth: str

    def turned(self, family: Family) -> list[list[Node]]:
        turns = images(family, "rotations")
        found = {
            frozenset(t(Point(*node)).node for node in nodes) for nodes in self.placements for t in turns
        }
        return sorted(map(sorted, found))

    def holds(self, family: Family, faults: Sequence[Point]) -> Bool:
        return any_of(
            all_of(any_of(Point(*node).same(fault) for fault in faults) for node in nodes)
            for nodes in self.turned(family)
            if len(nodes) == len(faults)
        )

    def words(self, family: Family) -> str:
        sets = " and ".join(f"{{{', '.join(map(show, nodes))}}}" for nodes in self.placements)
        count = len(self.turned(family))
        return f"For the {count} rotations of {sets}, where {self.when}, the bound is {self.depth} instead."


@dataclass(frozen=True)
class Upper:
    """Some repair keeps within these bounds. Text is an expression of the table language."""

    depth: str
    changes: int
    hard: tuple[Hard, ...] = ()

    def words(self, theorem: Theorem) -> str:
        claim = (
            f"and any {theorem.fault_words} other than the source, some c - 1 new edges repair "
            f"{theorem.tree_words} within depth {self.depth}, and change at most {self.changes} parents."
        )
        return " ".join([claim, *(hard.words(theorem.family) for hard in self.hard)])

    def obstacles(self, theorem: Theorem, table: Table, session: Session) -> Iterator[str]:
        yield from _unproved(self._queries(theorem.dispatch(table)), session)
        if (verdict := certify(table, session).verdict) is not Verdict.PROVED:
            yield f"the verdict on {table.origin} is '{verdict}'"

    def _queries(self, dispatch: Dispatch) -> Iterator[Query]:
        family, scope = dispatch.table.family, _scope(dispatch)
        for placements in all_placements(dispatch):
            bounds = [
                (and_(scope.condition(parse(h.when, "when")), h.holds(family, placements.faults)), h.depth)
                for h in self.hard
            ]
            bounds.append((not_(any_of(applies for applies, _ in bounds)), self.depth))
            for situation in placements.situations():
                row = situation.attempt.instance()
                deeper = any_of(and_(applies, row.depth > _number(scope, text)) for applies, text in bounds)
                beyond = or_(deeper, row.changes is None or row.changes > self.changes)
                claim = f"For {situation}, if unsat: the row's bounds are within the theorem's."
                yield Query(claim, and_(situation.selected, beyond))


@dataclass(frozen=True)
class Lower:
    """No repair is shallower than `depth`, for a fault on a ray that is no further out than `layer`."""

    depth: str
    layer: str

    def words(self, theorem: Theorem) -> str:
        return (
            f"and exactly {theorem.fault_words}, on a ray at a layer from 1 to {self.layer}, any c - 1 new "
            f"edges that repair {theorem.tree_words} leave a node at depth {self.depth} or more."
        )

    def obstacles(self, theorem: Theorem, table: Table, session: Session) -> Iterator[str]:
        if theorem.faults != (1,):
            yield "the argument for a lower bound is about one fault"
        if _trees(theorem.family, [theorem.flags], "rotations") != {theorem.flags}:
            yield "the argument is made for one ray, and a rotation does not keep the tree"
        dispatch = theorem.dispatch(table)
        situations, scope = list(Placements(dispatch, (0,)).situations())[:1], _scope(dispatch)
        if not (situations and foundations(situations, table, session)):
            yield "the closed forms for a fault on a ray are not proved"
        forest = situations[0].attempt.binding.forest
        queries = lower_bound.queries(forest, _number(scope, self.layer), _number(scope, self.depth))
        yield from _unproved(queries, session)


@dataclass(frozen=True)
class Theorem:
    id: str
    network: str
    least: int
    faults: tuple[int, ...]  # The numbers of faults.
    tree: str
    content: Upper | Lower
    table: TableLike  # What it is proved with.
    paper: str  # What the paper has in its place.
    quick: bool = True  # Whether it is decided in seconds.

    @property
    def family(self) -> Family:
        return family_named(self.network)

    @property
    def flags(self) -> tuple[int, ...]:
        return tree_from(self.family, self.tree).flags

    @property
    def statement(self) -> str:
        return f"For every {self.family.letter} >= {self.least} {self.content.words(self)}"

    @property
    def fault_words(self) -> str:
        return f"{' or '.join(map(str, self.faults))} faulty node{'s' * (self.faults != (1,))}"

    @property
    def tree_words(self) -> str:
        return f"the {self.tree} tree of the {_TITLES.get(self.network, self.network)} network"

    @property
    def command(self) -> str:
        return f"repaircert theorems {self.id}"

    def dispatch(self, table: Table) -> Dispatch:
        """The table's rows, on the sizes and numbers of faults that the theorem speaks of."""
        return Dispatch(replace(table, least=self.least, sizes=self.faults))


THEOREMS = (
    Theorem(
        "gaussian-two",
        network="gaussian",
        least=1,
        faults=(1, 2),
        tree="pinwheel",
        content=Upper("k + 2", changes=6),
        table="gaussian-pinwheel",
        paper="k + 2 for k >= 5, on a tree chosen for each placement, which changes Θ(N) parents.",
    ),
    Theorem(
        "ej-two",
        network="ej",
        least=1,
        faults=(1, 2),
        tree="pinwheel",
        content=Upper("t + 1", changes=5, hard=(Hard((((1, 0), (0, 1)),), "t = 3", "t + 2"),)),
        table="ej-pinwheel",
        paper="t + 1 for one fault and t + 2 for two, for t >= 2, on a tree chosen for each placement.",
    ),
    Theorem(
        "gaussian-lower",
        network="gaussian",
        least=3,
        faults=(1,),
        tree="pinwheel",
        content=Lower("k + 2", layer="k - 2"),
        table="gaussian-pinwheel",
        paper="No lower bound on depth.",
    ),
    Theorem(
        "ej-lower",
        network="ej",
        least=2,
        faults=(1,),
        tree="pinwheel",
        content=Lower("t + 1", layer="t - 1"),
        table="ej-pinwheel",
        paper="No lower bound on depth.",
    ),
    Theorem(
        "gaussian-three",
        network="gaussian",
        least=1,
        faults=(3,),
        tree="pinwheel",
        content=Upper(
            "k + 4",
            changes=11,
            hard=(Hard((((1, 0), (0, 1), (0, -1)), ((1, 0), (0, 1), (-1, 2))), "k >= 4", "k + 6"),),
        ),
        table="gaussian-pinwheel-3",
        paper="Three faults are left open.",
        quick=False,
    ),
    Theorem(
        "ej-three",
        network="ej",
        least=1,
        faults=(3,),
        tree="pinwheel",
        content=Upper("t + 3", changes=7),
        table="ej-pinwheel-3",
        paper="Three faults are left open.",
        quick=False,
    ),
)


def obstacle(theorem: Theorem, session: Session) -> str | None:
    """The first thing that stands in the way of the proof. None if the theorem is proved."""
    table = load(theorem.table)
    return _misfit(theorem, table) or next(theorem.content.obstacles(theorem, table, session), None)


def decide(theorem: Theorem, session: Session) -> Verdict:
    return Verdict.UNKNOWN if obstacle(theorem, session) else Verdict.PROVED


def _misfit(theorem: Theorem, table: Table) -> str | None:
    """A table's proof says nothing about what the table does not claim."""
    if table.family.name != theorem.family.name:
        return f"{table.origin} is for the network {table.family.name}, not {theorem.network}"
    trees = _trees(table.family, (rule.tree.flags for rule in table.rules), table.symmetry)
    needs = {
        f"hold from {table.family.letter} = {theorem.least}": table.least <= theorem.least,
        f"cover {theorem.fault_words}": set(theorem.faults) <= set(table.sizes),
        "claim every placement, as it is partial": not table.partial,
        f"keep to the {theorem.tree} tree": trees == {theorem.flags},
    }
    return next((f"{table.origin} does not {need}" for need, met in needs.items() if not met), None)


def _trees(family: Family, trees: Iterable[tuple[int, ...]], symmetry: str) -> set[tuple[int, ...]]:
    return {image.flags(flags) for flags in set(trees) for image in images(family, symmetry)}


def _scope(dispatch: Dispatch) -> Scope:
    family = dispatch.table.family
    return Scope(vocabulary.constants(family, dispatch.n), {}, vocabulary.arithmetic(family))


def _number(scope: Scope, text: str) -> Int:
    return scope.number(parse(text, "a theorem's bound"))


def _unproved(queries: Iterable[Query], session: Session) -> list[str]:
    answers = session.ask((query, query) for query in queries)
    return [f"the solver says {a.status} to: {query.claim}" for query, a in answers if a.status != "unsat"]
