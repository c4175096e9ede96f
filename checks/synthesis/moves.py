"""Repair edges written relative to the faults, so that one serves many placements."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from repaircert.checks.synthesis.goal import Goal
from repaircert.checks.synthesis.samples import Sample
from repaircert.model.comb import children
from repaircert.model.family import layer
from repaircert.model.places import Signature, anywhere_in
from repaircert.model.points import Edge, Node, Point, along
from repaircert.model.terms import Int
from repaircert.model.trees import SectorTree


@dataclass(frozen=True)
class Spot:
    """A point near a fault, or near where a line from that fault meets the last layer."""

    fault: int
    offset: Node
    outward: Node | None = None  # The direction of that line.

    def moved(self, step: Node) -> Spot:
        return Spot(self.fault, (self.offset[0] + step[0], self.offset[1] + step[1]), self.outward)

    def __str__(self) -> str:
        name = f"f{self.fault + 1}"
        line = f" + (n - layer({name}))*{self.outward}" if self.outward else ""
        return name + line + (f" + {self.offset}" if any(self.offset) else "")

    def point(self, tree: SectorTree, n: Int, faults: list[Point]) -> Point:
        point = faults[self.fault] + Point(*self.offset)
        return (
            point + along(self.outward, n - layer(tree.family, faults[self.fault])) if self.outward else point
        )

    def node(self, sample: Sample) -> Node:
        """`point` on integers, which the search needs millions of times."""
        x, y = sample.faults[self.fault]
        if self.outward:
            room = sample.n - sum(sample.vector[2 * self.fault + 1 : 2 * self.fault + 3])
            x, y = x + room * self.outward[0], y + room * self.outward[1]
        return x + self.offset[0], y + self.offset[1]

    def label(self, sample: Sample) -> int | None:
        """It is None outside the ball."""
        node = self.node(sample)
        label = sample.network.label(node)
        return label if sample.damage.tree.nodes[label] == node else None


@dataclass(frozen=True, eq=False)
class Move:
    """The edge from `entry + step` to `entry`, for the piece whose root is `piece`."""

    piece: Spot
    entry: Spot
    step: Node

    @cached_property
    def outside(self) -> Spot:
        return self.entry.moved(self.step)


class Repertoire:
    """The moves to choose from. It starts near each piece's root, and grows when that is not enough."""

    def __init__(self, goal: Goal, signature: Signature) -> None:
        self.goal = goal
        self.faults = [anywhere_in(goal.family, place, i) for i, place in enumerate(signature)]
        self.moves: dict[Spot, dict[tuple[Spot, Node], Move]] = {}
        for index, fault in enumerate(self.faults):
            for _, root in children(goal.tree, fault):
                piece = Spot(index, (root - fault).node)
                self.moves[piece] = {}
                for entry in (root, *(child for _, child in children(goal.tree, root))):
                    for step in goal.family.directions:
                        self._move(piece, Spot(index, (entry - fault).node), step)

    def _move(self, piece: Spot, entry: Spot, step: Node) -> Move:
        return self.moves[piece].setdefault((entry, step), Move(piece, entry, step))

    def _anchors(self, first: int) -> Iterator[Spot]:
        yield from (Spot(index, (0, 0)) for index in (first, *range(len(self.faults))))
        yield from (Spot(piece.fault, (0, 0), piece.offset) for piece in self.moves)

    def learn(self, sample: Sample, edge: Edge) -> Move:
        """The move that gives this edge in this sample, written from the nearest anchor."""
        network, (outside, (x, y)) = sample.network, edge
        root = sample.damage.piece[network.label((x, y))]
        piece = next(piece for piece in self.moves if piece.label(sample) == root)
        spots = (a.moved((x - a.node(sample)[0], y - a.node(sample)[1])) for a in self._anchors(piece.fault))
        # Up to three steps below the root, the piece's own fault is the natural anchor.
        entry = min(spots, key=lambda spot: max(4, network.layer(spot.offset)))
        step = network.family.directions[network.neighbours((x, y)).index(outside)]
        return self._move(piece, entry, step)
