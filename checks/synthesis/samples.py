"""Placements with faults in given places, drawn so that coincidences are common."""

from __future__ import annotations

import random
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from typing import TypeAlias, TypeVar

from repaircert.checks.optimum import Damage
from repaircert.checks.synthesis.goal import Goal
from repaircert.model.network import Network
from repaircert.model.places import Signature
from repaircert.model.points import Node

Vector: TypeAlias = tuple[int, ...]  # (n, u0, v0, u1, v1, ...)
Bits: TypeAlias = int  # A set of samples: bit i stands for sample i.
_K = TypeVar("_K", bound=Hashable)

_SIZES = 14  # How many values of n are drawn. The solver supplies what happens only beyond them.


def draw(goal: Goal, signature: Signature, rng: random.Random, size: int | None = None) -> Vector | None:
    """A random placement, or None if the draw is not a sorted set of nodes of the ball."""
    n = size or goal.least + rng.randrange(_SIZES)
    seen = [0, n]

    def coordinate(room: int) -> int:
        if rng.random() < 0.4:
            return rng.randint(1, max(room, 1))
        anchor = rng.choice(seen)
        return rng.choice((anchor, anchor, n - anchor, room)) + rng.choice((-2, -1, -1, 0, 0, 1, 1, 2))

    spots = []
    for place in signature:
        u = coordinate(n - place % 2)
        v = coordinate(n - u) if place % 2 else 0
        if rng.random() < 0.5 and place % 2:
            u, v = v, u
        if u < 1 or v < place % 2 or u + v > n:
            return None
        spots.append((place, u, v))
        seen += [u, v]
    return (n, *(c for _, *pair in sorted(spots) for c in pair)) if len(set(spots)) == len(spots) else None


class Sample:
    def __init__(self, goal: Goal, signature: Signature, vector: Vector) -> None:
        self.vector, self.n, self.flags = vector, vector[0], goal.tree.flags
        self.network = Network(goal.family, self.n)
        pairs = zip(signature, vector[1::2], vector[2::2], strict=True)
        self.faults: tuple[Node, ...] = tuple(goal.family.compose(p // 2, u, v).node for p, u, v in pairs)

    @cached_property
    def damage(self) -> Damage:
        return Damage(self.network, self.flags, self.faults)


class Samples:
    """A growing list of samples. Whatever is measured on them is kept as sets, one for each value."""

    def __init__(self) -> None:
        self.items: list[Sample] = []
        self._columns: dict[Hashable, tuple[int, dict[Hashable, Bits]]] = {}

    def add(self, sample: Sample) -> Bits:
        self.items.append(sample)
        return 1 << len(self.items) - 1

    @property
    def everything(self) -> Bits:
        return (1 << len(self.items)) - 1

    def members(self, bits: Bits) -> Iterator[tuple[Bits, Sample]]:
        while bits:
            bit = bits & -bits
            yield bit, self.items[bit.bit_length() - 1]
            bits ^= bit

    def by(self, name: Hashable, measure: Callable[[Sample], _K | None], among: Bits = -1) -> dict[_K, Bits]:
        """For each value of a measure, the samples that have it. It is taken once, and only `among`."""
        done, column = self._columns.get(name) or (0, {})
        for bit, sample in self.members(among & self.everything & ~done):
            if (value := measure(sample)) is not None:
                column[value] = column.get(value, 0) | bit
            done |= bit
        self._columns[name] = done, column
        return column  # type: ignore[return-value]
