"""A sector tree less its faults, and what a list of repair edges makes of it.

Nothing here is trusted. `proofs.lemmas` proves each closed form in every run.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from repaircert.model.comb import Comb, children, comb
from repaircert.model.network import Ball
from repaircert.model.points import Point
from repaircert.model.terms import Bool, Int, all_of, and_, any_of, count, ite, not_, or_
from repaircert.model.trees import SectorTree


@dataclass(frozen=True, eq=False)
class Piece:
    """A detached component: it exists if its root, a child of a fault, is a healthy node."""

    root: Point
    exists: Bool


class Forest:
    """The components of a tree less its faults."""

    def __init__(self, ball: Ball, tree: SectorTree, faults: Sequence[Point]) -> None:
        self.ball, self.tree, self.faults = ball, tree, tuple(faults)
        self._combs: dict[Point, Comb] = {}
        self._memberships: dict[Point, list[Bool]] = {}
        self.pieces = [
            Piece(root, and_(is_child, self.healthy(root)))
            for fault in faults
            for is_child, root in children(tree, fault)
        ]

    def comb(self, node: Point) -> Comb:
        if node not in self._combs:
            self._combs[node] = comb(self.tree, node)
        return self._combs[node]

    def below(self, node: Point, top: Point) -> Bool:
        return self.comb(node).below(self.comb(top))

    def distance(self, a: Point, b: Point) -> Int:
        return self.comb(a).distance(self.comb(b))

    def faulty(self, point: Point) -> Bool:
        return any_of(point.same(fault) for fault in self.faults)

    def healthy(self, point: Point) -> Bool:
        return and_(self.ball.contains(point), not_(self.faulty(point)))

    @property
    def components(self) -> Int:
        return 1 + count(piece.exists for piece in self.pieces)

    def intact(self, node: Point) -> Bool:
        """Whether a node is in the source's component."""
        return not_(any_of(self.below(node, fault) for fault in self.faults))

    def membership(self, node: Point) -> list[Bool]:
        """For each piece, whether a node is in it: below its root, with no fault in between."""
        if node not in self._memberships:
            self._memberships[node] = [self._within(node, piece) for piece in self.pieces]
        return self._memberships[node]

    def _within(self, node: Point, piece: Piece) -> Bool:
        cut = (and_(self.below(node, f), self.below(f, piece.root)) for f in self.faults)
        return and_(piece.exists, self.below(node, piece.root), all_of(map(not_, cut)))

    def same_piece(self, a: Point, b: Point) -> Bool:
        """Whether two nodes are in one detached component."""
        return any_of(map(and_, self.membership(a), self.membership(b)))


@dataclass(frozen=True, eq=False)
class Step:
    """A repair edge, and whether the plan has it."""

    used: Bool
    outside: Point
    entry: Point


class Repair:
    """The forest after some steps, taken in order. This is the paper's depth certificate."""

    def __init__(self, forest: Forest, steps: Sequence[Step] = ()) -> None:
        self.forest, self.steps = forest, tuple(steps)

    def before(self, index: int) -> Repair:
        return Repair(self.forest, self.steps[:index])

    def _enters(self, step: Step, node: Point) -> Bool:
        return and_(step.used, self.forest.same_piece(step.entry, node))

    def connected(self, node: Point) -> Bool:
        """Whether a node is in the source's component, or in a piece that a step has entered."""
        return or_(self.forest.intact(node), *(self._enters(step, node) for step in self.steps))

    def depth(self, node: Point) -> Int:
        """The depth of a connected node, if each step led from a connected node to a new piece."""
        entry_depths: list[Int] = []
        for step in self.steps:
            entry_depths.append(self._depth(step.outside, entry_depths) + 1)
        return self._depth(node, entry_depths)

    def _depth(self, node: Point, entry_depths: Sequence[Int]) -> Int:
        depth = self.forest.comb(node).layer
        for step, start in zip(self.steps, entry_depths, strict=False):
            through = start + self.forest.distance(step.entry, node)
            depth = ite(self._enters(step, node), through, depth)
        return depth

    def changes(self) -> Int:
        """How many parents change: those on the path from each entry up to its piece's root."""
        forest = self.forest
        total: Int = 0
        for step in self.steps:
            path: Int = 0
            for piece, inside in zip(forest.pieces, forest.membership(step.entry), strict=True):
                length = forest.comb(step.entry).layer - forest.comb(piece.root).layer
                path = ite(inside, length, path)
            total += ite(step.used, path + 1, 0)
        return total
