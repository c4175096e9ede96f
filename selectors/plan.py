"""A selected repair: O(1) in size, and enough to give any node's parent."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from repaircert.model import limits
from repaircert.model.comb import children
from repaircert.model.errors import InputError
from repaircert.model.family import family_named
from repaircert.model.forest import Forest
from repaircert.model.network import Network
from repaircert.model.places import locate
from repaircert.model.points import Edge, Node, Point, show
from repaircert.model.trees import SectorTree
from repaircert.selectors.faults import as_address

MOST_NODES = 20_000_000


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

    def forest(self) -> Forest:
        """The tree less the faults. Each call makes a new one, as it remembers the points that it sees."""
        tree = SectorTree(self.network.family, self.tree)
        return Forest(self.network.ball, tree, [Point(*fault) for fault in self.faults])

    @cached_property
    def _headings(self) -> list[Node]:
        tree = self.forest().tree
        return [tree.heading(place).node for place in range(2 * tree.family.degree)]

    def tree_parent(self, node: Node) -> Node | None:
        """A node's parent before any fault. The source has none."""
        if node == (0, 0):
            return None
        dx, dy = self._headings[locate(self.network.family, node)[0]]
        return node[0] - dx, node[1] - dy

    def parent(self, node: Node) -> Node | None:
        """A healthy node's parent in the repaired tree, in O(1).

        It is None for the source, and for the root of a piece that a wrong table leaves detached.
        """
        node = self._healthy(node)
        forest, here = self.forest(), Point(*node)
        for outside, entry in self.edges:
            way_in = Point(*entry)
            if forest.same_piece(way_in, here):
                if entry == node:
                    return outside
                for _, child in children(forest.tree, here):
                    if forest.below(way_in, child):  # Between the entry and the root: reversed.
                        return child.node
                break
        above = self.tree_parent(node)
        return None if above in self.faults else above

    def _healthy(self, node: Node) -> Node:
        node = as_address(self.network, node, "node")
        if node in self.faults:
            raise InputError(f"{show(node)} is faulty, so it has no parent")
        return node

    def parents(self) -> dict[Node, Node]:
        """The parent of every healthy node that has one, in Θ(N)."""
        limits.enforce("the number of nodes in a parent map", self.network.order, MOST_NODES)
        parents = {
            node: above
            for node in self.network.nodes()
            if (above := self.tree_parent(node)) and node not in self.faults and above not in self.faults
        }
        changed: dict[Node, Node] = {}
        for outside, entry in self.edges:
            path = [entry]  # Up to the root of the entry's component.
            while path[-1] in parents:
                path.append(parents[path[-1]])
            root = path[-1]
            if root != (0, 0) and root not in changed and root in self.network and root not in self.faults:
                changed.update(zip(path, [outside, *path], strict=False))
        parents.update(changed)
        return parents


def shifted(network: Network, node: Node, offset: Node, times: int = 1) -> Node:
    """The node of the ball at node + times * offset."""
    return network.canonical((node[0] + times * offset[0], node[1] + times * offset[1]))
