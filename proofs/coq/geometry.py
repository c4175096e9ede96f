"""Points, balls and periods of linear forms, built exactly as `theory/Plane.v` and the network's file do."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple, TypeAlias

from repaircert.model.family import Family, size_of
from repaircert.model.points import Node
from repaircert.proofs.coq.linear import Formula, Linear, at_most, both, equal, plus, times

Pair: TypeAlias = tuple[Linear, Linear]


class Spot(NamedTuple):
    """u d_i + v d_(i+1), for the sector i."""

    sector: int
    u: Linear
    v: Linear


def add(*points: Pair) -> Pair:
    return reduce(plus, [x for x, _ in points]), reduce(plus, [y for _, y in points])


def same_point(p: Pair, q: Pair) -> Formula:
    return both(equal(p[0], q[0]), equal(p[1], q[1]))


def apply(form: Node, point: Pair) -> Linear:
    return plus(times(form[0], point[0]), point[1], form[1])


@dataclass(frozen=True)
class Geometry:
    family: Family
    extent: tuple[Linear, ...]  # The parameters.

    def map(self, change: Callable[[Linear], Linear]) -> Geometry:
        return replace(self, extent=tuple(map(change, self.extent)))

    def point(self, spot: Spot) -> Pair:
        (a, b), (c, d) = self.family.direction(spot.sector), self.family.direction(spot.sector + 1)
        return apply((a, c), (spot.u, spot.v)), apply((b, d), (spot.u, spot.v))

    def period(self, a: int, b: int) -> Pair:
        def at(one: int | None) -> Node:
            """The period where one parameter is 1, and the others are 0."""
            p, q = self.family.periods(size_of([int(i == one) for i in range(len(self.extent))]))
            return (p * a + q * b).node

        x, y = at(None)
        slopes = [(times(at(i)[0] - x, e), times(at(i)[1] - y, e)) for i, e in enumerate(self.extent)]
        return add(((x,), (y,)), *slopes)

    def ball(self, spot: Spot) -> Formula:
        return at_most(plus(spot.u, spot.v), self.extent[0])
