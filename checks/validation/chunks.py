"""Every placement once, in a fixed order, cut into chunks that any worker can unfold alone."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import prod
from typing import Any

from repaircert.model.network import Network
from repaircert.model.places import Signature, locate, signatures
from repaircert.model.points import Node


@lru_cache(maxsize=4)
def by_place(network: Network) -> list[list[Node]]:
    """The nodes of each ray and sector, in rising order of (u, v)."""
    places: list[list[Node]] = [[] for _ in range(2 * network.family.degree)]
    for node in network.nodes():
        if node != (0, 0):
            places[locate(network.family, node)[0]].append(node)
    return places


@dataclass(frozen=True)
class Chunk:
    """A stretch of the ways to pick one node from each place of the signature.

    A pick is a placement if the nodes that share a place come in rising order.
    """

    network: Network
    signature: Signature
    start: int
    stop: int

    def pick(self, rank: Any) -> tuple[list[Any], Any]:
        """Each node's index in its place, and whether they make a placement. `rank` may be an array."""
        indices: list[Any] = []
        rising = rank >= 0
        for place in reversed(self.signature):
            rank, index = divmod(rank, _population(self.network, place))
            indices.insert(0, index)
        for (place, index), (next_place, next_index) in pairwise(zip(self.signature, indices, strict=True)):
            if place == next_place:
                rising &= index < next_index
        return indices, rising

    def placements(self) -> Iterator[tuple[Node, ...]]:
        nodes = by_place(self.network)
        for indices, rising in map(self.pick, range(self.start, self.stop)):
            if rising:
                yield tuple([nodes[place][i] for place, i in zip(self.signature, indices, strict=True)])


def _population(network: Network, place: int) -> int:
    n = network.n
    return n * (n - 1) // 2 if place % 2 else n


def chunks(network: Network, size: int, length: int) -> Iterator[Chunk]:
    for signature in signatures(network.family, size):
        picks = prod(_population(network, place) for place in signature)
        for start in range(0, picks, length):
            yield Chunk(network, signature, start, min(start + length, picks))
