"""What a picture shows of a plan: its pieces, its flaws and its deepest path, all in O(1).

These closed forms decide no verdict. The tests hold them equal to the oracle's search.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from repaircert.model.forest import Repair, Step
from repaircert.model.points import SOURCE, Edge, Node, Point
from repaircert.model.terms import Int
from repaircert.selectors.paths import corners, foot
from repaircert.selectors.plan import Plan


def _whole(value: Int) -> int:
    assert isinstance(value, int)
    return value


class Anatomy:
    """Components are numbered from 1, as in the paper, and the source is in the first."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.network, self.forest = plan, plan.network, plan.forest()
        self._pieces = [i for i, piece in enumerate(self.forest.pieces) if piece.exists]
        self.roots = {number: self.forest.pieces[i].root.node for number, i in enumerate(self._pieces, 2)}
        self._components: dict[Node, int] = {}
        self.entered: dict[int | None, Edge] = {}  # The sound edge into each piece that has one.
        self.flaws: list[str | None] = []  # For each edge.
        for edge in plan.edges:
            self.flaws.append(self._flaw(*edge))
            if self.flaws[-1] is None:
                self.entered[self.component(edge[1])] = edge
        self.detached = [number for number in self.roots if number not in self.entered]
        self.is_tree = not self.detached and not any(self.flaws)
        steps = [Step(True, Point(*outside), Point(*entry)) for outside, entry in self.entered.values()]
        self._repair = Repair(self.forest, steps)

    def component(self, node: Node) -> int | None:
        """The number of a node's component. A fault is in none."""
        if node in self.plan.faults:
            return None
        if node not in self._components:
            inside = self.forest.membership(Point(*node))
            numbers = (number for number, i in enumerate(self._pieces, 2) if inside[i])
            self._components[node] = next(numbers, 1)
        return self._components[node]

    def _flaw(self, outside: Node, entry: Node) -> str | None:
        if outside not in self.network or entry not in self.network:
            return "has an end outside the ball"
        if entry not in self.network.neighbours(outside):
            return "is not a link"
        start, end = self.component(outside), self.component(entry)
        if start is None or end is None:
            return "has a faulty end"
        if end == 1:
            return "ends in the source's component"
        if start != 1 and start not in self.entered:
            return f"starts in C{start}, which is not yet connected"
        return f"enters C{end} a second time" if end in self.entered else None

    @property
    def changes(self) -> int:
        return _whole(self._repair.changes())

    def depth(self, node: Node) -> int:
        return _whole(self._repair.depth(Point(*node)))

    def _extremes(self) -> Iterator[Node]:
        """A few nodes, among them the farthest of each component from where it is entered.

        That is a root, the parent of a fault, or the tip of a ray or of a tooth. Teeth behind the
        entry are farther the nearer the root they start, and teeth past it are all as far. Each
        fault cuts at most one short, so the first few past the root and past the entry suffice.
        """
        family, n, faults = self.network.family, self.network.diameter, self.plan.faults
        yield from self.roots.values()
        yield from (self.forest.tree.parent(fault).node for fault in self.forest.faults)
        for anchor in (*(entry for _, entry in self.entered.values()), *faults, *family.directions):
            arm, trunk = foot(self.forest.tree, anchor)
            for out in (*range(trunk, min(n, trunk + len(faults) + 2)), n):
                yield family.compose(arm, out, n - out).node
                yield family.compose(arm - 1, n - out, out).node

    @cached_property
    def deepest(self) -> Node:
        """A deepest node of a repaired tree, in a piece if one is there."""
        healthy = [node for node in dict.fromkeys(self._extremes()) if node not in self.plan.faults]
        return max(healthy, key=lambda node: (self.depth(node), self.component(node) != 1))

    @cached_property
    def height(self) -> int:
        return self.depth(self.deepest)

    def route(self, node: Node) -> list[list[Node]]:
        """The way from the source to a connected node: its corners, component by component."""
        edge = self.entered.get(self.component(node))
        if edge is None:
            return [corners(self.forest.tree, SOURCE.node, node)]
        return [*self.route(edge[0]), corners(self.forest.tree, edge[1], node)]
