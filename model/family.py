"""What distinguishes the two families: directions, and the polynomials in n of their labels."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from repaircert.model.errors import unknown
from repaircert.model.points import Node, Point, along
from repaircert.model.terms import Int


@dataclass(frozen=True, eq=False)
class Family:
    """The callables take an integer or a sympy symbol, so the algebra checks the code that runs."""

    name: str
    letter: str  # What the paper calls n.
    directions: tuple[Node, ...]  # In cyclic order.
    order: Callable[[Any], Any]  # N
    weights: Callable[[Any], tuple[Any, Any]]  # The labels of (1, 0) and (0, 1).
    period: Callable[[Any], tuple[Any, Any]]  # Its rotations generate the lattice.
    one: Node  # A point with label 1, for every n.

    def __reduce__(self) -> tuple[Callable[[str], Family], tuple[str]]:
        return family_named, (self.name,)

    def __repr__(self) -> str:
        return self.name

    @property
    def degree(self) -> int:
        return len(self.directions)

    def direction(self, i: int) -> Node:
        return self.directions[i % len(self.directions)]

    @cached_property
    def axes(self) -> tuple[tuple[Node, Node], ...]:
        """For each sector i, the linear forms u and v with p = u(p) d_i + v(p) d_(i+1)."""
        forms = []
        for i in range(self.degree):
            (a, c), (b, d) = self.direction(i), self.direction(i + 1)
            sign = a * d - b * c  # The determinant is 1 or -1, so it is its own inverse.
            forms.append(((sign * d, -sign * b), (-sign * c, sign * a)))
        return tuple(forms)

    def coordinates(self, sector: int, point: Point) -> tuple[Int, Int]:
        u, v = self.axes[sector % self.degree]
        return point.dot(u), point.dot(v)

    def compose(self, sector: int, u: Int, v: Int) -> Point:
        """The inverse of `coordinates`."""
        return along(self.direction(sector), u) + along(self.direction(sector + 1), v)


GAUSSIAN = Family(
    name="gaussian",
    letter="k",
    directions=((1, 0), (0, 1), (-1, 0), (0, -1)),
    order=lambda n: 2 * n * n + 2 * n + 1,
    weights=lambda n: (n, n + 1),
    period=lambda n: (n, n + 1),
    one=(-1, 1),
)
EJ = Family(
    name="ej",
    letter="t",
    directions=((1, 0), (1, -1), (0, -1), (-1, 0), (-1, 1), (0, 1)),
    order=lambda n: 3 * n * n + 3 * n + 1,
    weights=lambda n: (n, 2 * n + 1),
    period=lambda n: (n, n + 1),
    one=(-2, 1),
)
FAMILIES = {family.name: family for family in (GAUSSIAN, EJ)}


def family_named(name: str) -> Family:
    family = FAMILIES.get(str(name).strip().lower())
    if family is None:
        raise unknown("family", str(name), FAMILIES)
    return family
