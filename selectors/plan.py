"""A selected repair: O(1) in size, and enough to give any node's parent."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import compress, pairwise
from typing import Any

from repaircert.model import limits
from repaircert.model.errors import InputError
from repaircert.model.family import Size, size_to_json
from repaircert.model.forest import Forest, Piece, laid_on
from repaircert.model.network import Network
from repaircert.model.places import locate
from repaircert.model.points import Edge, Node, Point, show, to_json
from repaircert.model.trees import SectorTree
from repaircert.selectors.families import family_named
from repaircert.selectors.faults import as_address
from repaircert.selectors.paths import between, corners, towards

MOST_NODES = 20_000_000


@dataclass(frozen=True)
class Plan:
    family: str  # The shipped name or the path.
    n: Size
    faults: tuple[Node, ...]
    table: str
    case: str
    tree: tuple[int, ...]
    edges: tuple[Edge, ...]
    components: int  # The exact c.
    depth_bound: int
    component_bound: int
    change_bound: int | None  # On how many parents change, if the row makes that claim.
    links: tuple[Edge, ...] = ()  # The dead ones.

    def to_dict(self) -> dict[str, Any]:
        return {
            "family": self.family,
            "n": size_to_json(self.n),
            "faults": to_json(self.faults),
            "links": to_json(self.links),
            "table": self.table,
            "case": self.case,
            "tree": list(self.tree),
            "edges": to_json(self.edges),
            "components": self.components,
            "depth_bound": self.depth_bound,
        }

    @cached_property
    def network(self) -> Network:
        return Network(family_named(self.family), self.n)

    def forest(self) -> Forest:
        """The tree less the faults. Each call makes a new one, as it remembers the points that it sees."""
        tree = SectorTree(self.network.family, self.tree)
        return Forest(self.network.ball, tree, *laid_on(tree, [*self.faults, *self.links]))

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

    @cached_property
    def _reversals(self) -> list[tuple[Node, list[Node]]]:
        """For each piece that is entered: the outside end, and the way from the entry to the root."""
        forest = self.forest()
        first: dict[Piece, tuple[Node, list[Node]]] = {}
        for outside, entry in self.edges:
            if entry in self.network:
                for piece in compress(forest.pieces, forest.membership(Point(*entry))):
                    first.setdefault(piece, (outside, corners(forest.tree, entry, piece.root.node)))
        return list(first.values())

    def parent(self, node: Node) -> Node | None:
        """A healthy node's parent in the repaired tree, in O(1).

        It is None for the source, and for the root of a piece that a wrong table leaves detached.
        """
        node = self._healthy(node)
        for outside, way in self._reversals:
            if node == way[0]:
                return outside
            for start, end in pairwise(way):
                if between(node, start, end):
                    return towards(node, start)
        above = self.tree_parent(node)
        return None if node in self._orphans else above

    @cached_property
    def _orphans(self) -> set[Node]:
        return {piece.root.node for piece in self.forest().pieces if piece.exists}

    def _healthy(self, node: Node) -> Node:
        """The node of the ball for an address."""
        address = as_address(self.network, node, "node")
        if address in self.faults or (node := self.network.canonical(address)) in self.faults:
            raise InputError(f"{show(address)} is faulty, so it has no parent")
        return node

    def parents(self) -> dict[Node, Node]:
        """The parent of every healthy node that has one, in Θ(N)."""
        limits.enforce("the number of nodes in a parent map", self.network.order, MOST_NODES)
        parents = {
            node: above
            for node in self.network.nodes()
            if (above := self.tree_parent(node)) and node not in self.faults and node not in self._orphans
        }
        for outside, (node, *bends) in self._reversals:
            parents[node] = outside
            for bend in bends:
                while node != bend:
                    node, above = towards(node, bend), node
                    parents[node] = above
        return parents


def shifted(network: Network, node: Node, offset: Node, times: int = 1) -> Node:
    """The node of the ball at node + times * offset."""
    return network.canonical((node[0] + times * offset[0], node[1] + times * offset[1]))
