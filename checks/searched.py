"""A claim at one placement, by the oracle's graph search and with none of the prover's closed forms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property, lru_cache
from itertools import combinations

from repaircert.checks import oracle
from repaircert.checks.reasons import why
from repaircert.model.errors import NoRowError
from repaircert.model.forest import Step
from repaircert.model.network import Network
from repaircert.model.places import locate
from repaircert.model.points import Node, Point, show
from repaircert.selectors import trace
from repaircert.selectors.claims import ClaimScope
from repaircert.selectors.dispatch import Dispatch
from repaircert.selectors.instance import Binding
from repaircert.selectors.table import RowClaim


class Pruned:
    """A sector tree less its faults. It is grown when it is first asked about."""

    def __init__(self, network: Network, flags: tuple[int, ...], faults: Sequence[Node]) -> None:
        self.network, self.flags = network, flags
        self.faulty = {network.label(fault) for fault in faults}

    @cached_property
    def tree(self) -> oracle.Broadcast:
        return oracle.broadcast(self.network, self.flags)

    @cached_property
    def root(self) -> Mapping[int, int]:
        return oracle.component_roots(self.tree, self.faulty)

    @cached_property
    def components(self) -> int:
        return len(set(self.root.values()))

    def wrap(self, point: Point) -> Point:
        """By its label, at any distance."""
        return Point(*self.tree.nodes[self.network.label(point.node)])

    def depths(self, links: Sequence[tuple[int, int]]) -> dict[int, int]:
        """The depth of each label that the source reaches, once these links are added."""
        reached = oracle.search(oracle.with_edges(self.tree, links), 0, self.faulty)
        return {label: depth for label, (depth, _) in reached.items()}

    def eccentricity(self, label: int) -> int:
        return max(distance for distance, _ in oracle.search(self.tree.adjacent, label, self.faulty).values())


pruned = lru_cache(maxsize=2)(Pruned)


class Searched:
    """A `Stage` for integer points."""

    def __init__(self, forest: Pruned, steps: Iterable[Step]) -> None:
        self.forest, self.steps = forest, steps

    @cached_property
    def depths(self) -> dict[int, int]:
        links: list[tuple[int, int]] = []
        depths = self.forest.depths(links)
        for step in self.steps:
            a, b = step.outside, step.entry
            real = self.healthy(a) and self.healthy(b) and self.linked(a, b)
            if real and self._label(a) in depths and self._label(b) not in depths:
                links.append((self._label(a), self._label(b)))
                depths = self.forest.depths(links)
        return depths

    def _label(self, node: Point) -> int:
        return self.forest.network.label(node.node)

    def components(self) -> int:
        return self.forest.components

    def healthy(self, node: Point) -> bool:
        label = self._label(node)
        return self.forest.tree.nodes[label] == node.node and label not in self.forest.faulty

    def linked(self, a: Point, b: Point) -> bool:
        return self._label(b - a) in self.forest.tree.generators

    def connected(self, node: Point) -> bool:
        return self._label(node) in self.depths

    def together(self, a: Point, b: Point) -> bool:
        return self.forest.root[self._label(a)] == self.forest.root[self._label(b)]

    def depth(self, node: Point) -> int:
        return self.depths[self._label(node)]

    def eccentricity(self, node: Point) -> int:
        return self.forest.eccentricity(self._label(node))


def placements(network: Network, size: int) -> Iterator[tuple[Node, ...]]:
    """A rotation of every placement, with those near the source first."""
    nodes = sorted(network.nodes(), key=network.layer)[1:]
    first_sector = {node for node in nodes if locate(network.family, node)[0] <= 1}
    for index, outermost in enumerate(nodes):
        for others in combinations(nodes[:index], size - 1):
            if not first_sector.isdisjoint(faults := (*others, outermost)):
                yield faults


def selected(dispatch: Dispatch, n: int, faults: Sequence[Node]) -> Binding:
    """The binding that the selector uses for one placement, on integers."""
    binding = trace.selected(dispatch, n, faults)
    if binding is None:
        table = dispatch.table
        raise NoRowError(f"no row of {table.origin} fits {show(*faults)} at {table.family.letter} = {n}")
    return binding


def forest_of(binding: Binding, flags: tuple[int, ...] | None = None) -> Pruned:
    """The pruned tree of a binding on integers, or another tree less the same faults."""
    assert isinstance(binding.ball.n, int)
    network, faults = Network(binding.ball.family, binding.ball.n), tuple(f.node for f in binding.faults)
    return pruned(network, flags or binding.forest.tree.flags, faults)


def judge(
    claim: RowClaim, binding: Binding, forest: Pruned, node: Node | None = None, values: Sequence[int] = ()
) -> tuple[bool, str]:
    """Whether the claim applies, and why it fails if it does. `node` is every node, unless one is given."""
    stage = cache(lambda steps: Searched(forest, steps))
    applies = False
    for each in [node] if node else forest.tree.nodes:
        scope = ClaimScope(claim, binding, stage, Point(*each), values, forest.wrap)
        here, holds = scope.sides()
        if here is True and holds is False:
            return True, why(scope)
        applies |= here is True
        if not scope.uses_node:
            break
    return applies, ""
