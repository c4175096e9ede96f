"""Every placement once, in a fixed order, cut into chunks that any worker can unfold alone."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from math import prod
from typing import Any

from repaircert.model.network import Network
from repaircert.model.places import Signature, signatures
from repaircert.model.points import Node


@lru_cache(maxsize=4)
def spots(n: int, in_sector: bool) -> list[tuple[int, int]]:
    """The (u, v) of each node of a sector or of a ray, in rising order."""
    return [(u, v) for u in range(1, n + 1) for v in (range(1, n - u + 1) if in_sector else [0])]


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

    def node(self, place: int, u: Any, v: Any) -> tuple[Any, Any]:
        (ax, ay), (bx, by) = (self.network.family.direction(place // 2 + i) for i in (0, 1))
        return u * ax + v * bx, u * ay + v * by

    def split(self, length: int) -> Iterator[Chunk]:
        for start in range(self.start, self.stop, length):
            yield replace(self, start=start, stop=min(start + length, self.stop))

    def placements(self) -> Iterator[tuple[Node, ...]]:
        n = self.network.diameter
        for indices, rising in map(self.pick, range(self.start, self.stop)):
            if rising:
                picked = zip(self.signature, indices, strict=True)
                yield tuple([self.node(place, *spots(n, place % 2 == 1)[i]) for place, i in picked])


def _population(network: Network, place: int) -> int:
    n = network.diameter
    return n * (n - 1) // 2 if place % 2 else n


def chunks(network: Network, size: int, length: int) -> Iterator[Chunk]:
    for signature in signatures(network.family, size):
        picks = prod(_population(network, place) for place in signature)
        yield from Chunk(network, signature, 0, picks).split(length)
