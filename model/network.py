"""The dense Gaussian network G_n and the dense Eisenstein-Jacobi network H_n."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce

from repaircert.model.errors import InputError
from repaircert.model.family import Family
from repaircert.model.points import SOURCE, Node, Point, first_of
from repaircert.model.symmetry import images
from repaircert.model.terms import Bool, Int, all_of, any_of, maximum


def _heights(family: Family, point: Point) -> list[Int]:
    """u + v in the coordinates of each sector. The largest is the layer."""
    return [point.dot((u[0] + v[0], u[1] + v[1])) for u, v in family.axes]


def layer(family: Family, point: Point) -> Int:
    """|x| + |y|, or max(|x|, |y|, |x + y|)."""
    return reduce(maximum, _heights(family, point))


@dataclass(frozen=True, eq=False)
class Ball:
    """The linear part of a network. Here n and all coordinates may be terms."""

    family: Family
    n: Int

    def contains(self, point: Point) -> Bool:
        return all_of(height <= self.n for height in _heights(self.family, point))

    @cached_property
    def periods(self) -> list[Point]:
        """The shortest lattice vectors. Each wraparound link crosses one."""
        period = Point(*self.family.period(self.n))
        return [turn(period) for turn in images(self.family, "rotations")]

    @cached_property
    def copies(self) -> list[Point]:
        """The centres of the copies of the ball that surround it: 8 diamonds, or 6 hexagons."""
        periods = self.periods
        corners = [periods[i - 1] + periods[i] for i in range(4)] if len(periods) == 4 else []
        return periods + corners

    def wrap(self, point: Point) -> Point:
        """Bring a point in from a surrounding copy. One that is farther out stays where it is."""
        inside = self.contains(point)
        if inside is True:
            return point
        moved = [point - centre for centre in self.copies]
        return first_of([(inside, point), *((self.contains(p), p) for p in moved)], point)

    def linked(self, a: Point, b: Point) -> Bool:
        """Whether a link joins two nodes of the ball."""
        gap = b - a
        return any_of(
            gap.same(period + Point(*direction))
            for period in (SOURCE, *self.periods)
            for direction in self.family.directions
        )


@dataclass(frozen=True)
class Network:
    """A network of one size, in exact integers. Only `nodes` takes more than O(1) steps."""

    family: Family
    n: int

    def __post_init__(self) -> None:
        if self.n < 1:
            raise InputError(f"{self.family.letter} must be at least 1, not {self.n}")

    @cached_property
    def order(self) -> int:
        return int(self.family.order(self.n))

    @cached_property
    def ball(self) -> Ball:
        return Ball(self.family, self.n)

    def __contains__(self, node: Node) -> bool:
        return self.ball.contains(Point(*node)) is True

    def layer(self, node: Node) -> int:
        value = layer(self.family, Point(*node))
        assert isinstance(value, int)
        return value

    def nodes(self) -> Iterator[Node]:
        """The source, then sector by sector with the ray before it."""
        yield 0, 0
        for i in range(self.family.degree):
            (ax, ay), (bx, by) = self.family.direction(i), self.family.direction(i + 1)
            for u in range(1, self.n + 1):
                for v in range(self.n - u + 1):
                    yield u * ax + v * bx, u * ay + v * by

    def label(self, point: Node) -> int:
        wx, wy = self.family.weights(self.n)
        return int(wx * point[0] + wy * point[1]) % self.order

    def node(self, label: int) -> Node:
        """The node of the ball that has this label."""
        x, y = (label * c for c in self.family.one)
        (ax, ay), (bx, by) = (period.node for period in self.ball.periods[:2])
        area = ax * by - ay * bx
        # Round to the nearest lattice point in the basis a, b. What is left is at most a copy away.
        i = (2 * (x * by - y * bx) + area) // (2 * area)
        j = (2 * (ax * y - ay * x) + area) // (2 * area)
        return self.ball.wrap(Point(x - i * ax - j * bx, y - i * ay - j * by)).node

    def canonical(self, point: Node) -> Node:
        """The node of the ball that any point of the plane stands for."""
        return self.node(self.label(point))

    def neighbours(self, node: Node) -> list[Node]:
        """The quotient neighbours, in the order of the directions."""
        return [self.canonical((node[0] + dx, node[1] + dy)) for dx, dy in self.family.directions]
