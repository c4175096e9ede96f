"""Dead nodes, dead links and a source as a user gives them, and as that source sees them."""

from __future__ import annotations

from typing import NamedTuple

from repaircert.model.network import Network
from repaircert.model.points import Edge, Fault, Node
from repaircert.selectors.faults import (
    Address,
    Faults,
    Links,
    as_address,
    as_links,
    as_nodes,
    from_labels,
    require_placement,
)
from repaircert.selectors.plan import shifted


class Placement(NamedTuple):
    """All points are addresses. A link at a dead node changes nothing, so it is left out."""

    network: Network
    nodes: tuple[Node, ...]
    links: tuple[Edge, ...]
    source: Node

    @classmethod
    def read(
        cls, network: Network, faults: Faults, links: Links, source: Address | None, labels: bool
    ) -> Placement:
        nodes = from_labels(network, faults) if labels else as_nodes(faults)
        dead = as_links(network, links, labels) if not isinstance(links, tuple) or links else ()
        if source is None and not dead and not network.boxed:
            return cls(
                network, nodes, (), (0, 0)
            )  # The selector refuses a bad one, at no cost to a good one.
        at = (0, 0) if source is None else as_address(network, source, "source")
        require_placement(network, nodes, at)
        nodes = tuple(map(network.address, nodes))
        return cls(network, nodes, tuple(filter(set(nodes).isdisjoint, dead)), at)

    @property
    def centred(self) -> tuple[Fault, ...]:
        """The nodes and then the links, in the ball around the source."""
        network, source = self.network, self.source
        if source == (0, 0) and not network.boxed:
            return self.nodes + self.links

        def seen(node: Node) -> Node:
            return shifted(network, node, source, -1)

        return *map(seen, self.nodes), *((seen(a), seen(b)) for a, b in self.links)
