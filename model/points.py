"""Points of the plane, with coordinates that are integers or terms."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from repaircert.model.terms import Bool, Int, and_, combine, equal, ite

Node: TypeAlias = tuple[int, int]
Edge: TypeAlias = tuple[Node, Node]  # (outside, entry)


@dataclass(frozen=True, slots=True, eq=False)
class Point:
    x: Int
    y: Int

    def __add__(self, other: Point) -> Point:
        return Point(self.x + other.x, self.y + other.y)

    def __sub__(self, other: Point) -> Point:
        return Point(self.x - other.x, self.y - other.y)

    def __mul__(self, factor: int) -> Point:
        return Point(self.x * factor, self.y * factor)

    def __eq__(self, other: object) -> bool:
        raise TypeError("compare points with same()")

    __hash__ = object.__hash__

    def same(self, other: Point) -> Bool:
        return and_(equal(self.x, other.x), equal(self.y, other.y))

    def dot(self, form: Node) -> Int:
        if isinstance(self.x, int) and isinstance(self.y, int):
            return form[0] * self.x + form[1] * self.y
        return combine(((form[0], self.x), (form[1], self.y)))

    @property
    def node(self) -> Node:
        """The integer coordinates of a point that has no variables."""
        assert isinstance(self.x, int)
        assert isinstance(self.y, int)
        return self.x, self.y


SOURCE = Point(0, 0)


def along(direction: Node, steps: Int) -> Point:
    return Point(steps * direction[0], steps * direction[1])


def first_of(choices: Iterable[tuple[Bool, Point]], otherwise: Point) -> Point:
    """The point of the first choice whose condition holds."""
    for condition, point in reversed(list(choices)):
        otherwise = Point(ite(condition, point.x, otherwise.x), ite(condition, point.y, otherwise.y))
    return otherwise


def show(*nodes: Node) -> str:
    """Nodes as the command line takes them."""
    return ",".join(f"({x},{y})" for x, y in nodes)
