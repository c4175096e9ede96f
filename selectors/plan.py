"""A selected repair: O(1) in size, and enough to give any node's parent."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from repaircert.model.comb import children
from repaircert.model.errors import InputError
from repaircert.model.family import family_named
from repaircert.model.forest import Forest
from repaircert.model.network import Network
from repaircert.model.places import locate
from repaircert.model.points import Edge, Node, Point, show
from repaircert.model.trees import SectorTree


@dataclass(frozen=True)
class Plan:
    family: str
    n: int
    faults: tuple[Node, ...]
    table: str
    case: str
    tree: tuple[int, ...]
    edges: tuple[Edge, ...]
    components: int  # The exact c.
    depth_bound: int
    component_bound: int
    change_bound: int | None  # On how many parents change, if the row makes that claim.

    def to_dict(self) -> dict[str, Any]:
        return {
            "family": self.family,
            "n": self.n,
            "faults": [list(fault) for fault in self.faults],
            "table": self.table,
            "case": self.case,
            "tree": list(self.tree),
            "edges": [[list(outside), list(entry)] for outside, entry in self.edges],
            "components": self.components,
            "depth_bound": self.depth_bound,
        }

    @cached_property
    def network(self) -> Network:
        return Network(family_named(self.family), self.n)

    @cached_property
    def _forest(self) -> Forest:
        tree = SectorTree(self.network.family, self.tree)
        return Forest(self.network.ball, tree, [Point(*fault) for fault in self.faults])

    def parent(self, node: Node) -> Node | None:
        """A healthy node's parent in the repaired tree, in O(1).

        It is None for the source, and for the root of a piece that a wrong table leaves detached.
        """
        node = (node[0], node[1])
        if node not in self.network:
            raise InputError(f"{show(node)} is outside the ball")
        if node in self.faults:
            raise InputError(f"{show(node)} is faulty, so it has no parent")
        # A new forest for each call: it remembers the points that it has seen.
        forest = Forest(self._forest.ball, self._forest.tree, self._forest.faults)
        here = Point(*node)
        for outside, entry in self.edges:
            way_in = Point(*entry)
            if forest.same_piece(way_in, here):
                if entry == node:
                    return outside
                for _, child in children(forest.tree, here):
                    if forest.below(way_in, child):  # Between the entry and the root: reversed.
                        return child.node
                break
        above = forest.tree.parent(here).node
        return None if above == node or above in self.faults else above

    def parents(self) -> dict[Node, Node]:
        """The parent of every healthy node that has one, in Θ(N)."""
        family, tree = self.network.family, self._forest.tree
        headings = [tree.heading(place).node for place in range(2 * family.degree)]
        parents: dict[Node, Node] = {}
        for x, y in self.network.nodes():
            if (x, y) != (0, 0) and (x, y) not in self.faults:
                dx, dy = headings[locate(family, (x, y))[0]]
                parents[x, y] = x - dx, y - dy
        # Only the roots of pieces, the entries and the entries' ancestors can differ from the tree.
        touched = {node for node, above in parents.items() if above in self.faults}
        for _, node in self.edges:
            while node in parents:
                touched.add(node)
                node = parents[node]
        for node in touched:
            if (above := self.parent(node)) is None:
                del parents[node]
            else:
                parents[node] = above
        return parents
