"""Which copies of the ball a point can lie in, so that wrapping it is a choice among a few lattice vectors.

No `mod` can reach a solver, because the periods are unknowns. So each linear form of the point is bounded
at the smallest and at some huge sizes, and a copy is listed unless some form rules it out at all of them.
A longer list does no harm. If one were too short the point would stay outside the ball, which the prover
tests for each point that is wrapped.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import islice, product
from operator import add, le
from typing import TypeAlias

from repaircert.model import limits
from repaircert.model.errors import InputError
from repaircert.model.family import Family, Size, layer, size_of
from repaircert.model.places import lies_in
from repaircert.model.points import Node, Point, along
from repaircert.model.terms import (
    Int,
    IntTerm,
    Var,
    as_int,
    bounds,
    divisor_of,
    linear_form,
    subterms,
    variable,
)

Copy: TypeAlias = tuple[int, int]  # The multiples of the two periods.
_Bound: TypeAlias = tuple[int, ...]  # One number for each sampled size.
_Pivot: TypeAlias = tuple[IntTerm, Node, Int]  # An unknown, and a form of a node whose value has it once.
_HUGE = 1 << 20
_FREE = 3  # An unknown that is no part of a node may move a point by this many radii of the ball.


class TooFarError(InputError):
    def __init__(self) -> None:
        super().__init__(
            f"this point can lie more than {limits.PERIODS} periods from the source, "
            "which is past the limit for wrapping"
        )


def stretch(family: Family, n: Size, start: Node, direction: Node) -> int:
    """How many steps lead from a node along a direction before they leave the ball, if they lead outwards."""

    def inside(steps: int) -> bool:
        return (
            family.contains(n, Point(start[0] + steps * direction[0], start[1] + steps * direction[1]))
            is True
        )

    top, used = family.diameter(n), layer(family, Point(*start))
    low, high = 0, top - used
    assert isinstance(high, int)
    if high > 0 and inside(high):
        return high
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if inside(middle) else (low, middle - 1)
    return low


def sample_sizes(family: Family, lows: tuple[int, ...]) -> list[Size]:
    """For each way to make the parameters small, huge or twice that, the first size of that shape.

    A ball's sides are rounded, so the smallest and the huge sizes are taken at the next few values too.
    """
    corners = list(_landmarks(family, lows))
    for shape in product(range(3 if len(lows) > 1 else 2), repeat=len(lows)):
        for shifts in product(range(1 if 2 in shape else 4 - len(lows)), repeat=len(lows)):
            corner = [
                low * (1 + s * _HUGE) + shift for low, s, shift in zip(lows, shape, shifts, strict=True)
            ]
            corners.append(corner)
    found: dict[Size, None] = {}
    for corner in corners:
        nearby = _spiral(len(lows), 200 if tuple(corner) == lows else 8)
        sizes = (size_of(list(map(add, corner, offsets))) for offsets in nearby)
        found |= dict.fromkeys(islice((n for n in sizes if family.admits(n) is True), 1))
    return list(found)


def _landmarks(family: Family, lows: tuple[int, ...]) -> Iterator[list[int]]:
    """Sizes at which the family's `when` changes: at its constants, its moduli, and along its lines."""
    unknowns = family.unknowns()
    marks: list[set[int]] = [set() for _ in lows]
    for term in subterms([family.admits(size_of(unknowns))]):
        if term.op == "div":
            for each in marks:
                each |= {divisor_of(term), divisor_of(term) * _HUGE}
        elif term.op in ("<=0", "=0"):
            constant, summands = linear_form(as_int(term.args[0]))
            factor = {id(atom): f for f, atom in summands}
            a, b, *_ = (*(factor.get(id(unknown), 0) for unknown in unknowns), 0)
            if a and b:
                for w in (lows[0], -(b * lows[1] + constant) // a, abs(b) * lows[0] * _HUGE):
                    yield [max(w, lows[0]), max(-(a * w + constant) // b, lows[1])]
            elif a or b:
                marks[bool(b)].add(-constant // (a or b))
    if any(marks):
        values = (
            sorted({low, low * _HUGE, *(m for m in each if m > low)})
            for low, each in zip(lows, marks, strict=True)
        )
        yield from map(list, islice(product(*values), 100))


def _spiral(count: int, radius: int) -> Iterator[tuple[int, ...]]:
    for total in range(radius):
        yield from [(total,)] if count == 1 else ((first, total - first) for first in range(total + 1))


class _Samples:
    """The ball and the lattice at some sizes."""

    def __init__(self, family: Family, sizes: Sequence[Size]) -> None:
        self.family, self.sizes = family, sizes
        self.periods = [[period.node for period in family.periods(n)] for n in sizes]
        forms = {(1, 0), (0, 1), *family.heights, *(form for pair in family.axes for form in pair)}
        self.forms = sorted(forms | {(-a, -b) for a, b in forms})
        self.support = lru_cache(maxsize=None)(self._support)
        self.copies = lru_cache(maxsize=1 << 10)(self._copies)
        self._heights = lru_cache(maxsize=1 << 12)(self._heights_of)

    @cached_property
    def _corners(self) -> list[list[list[Node]]]:
        """For each size and place, some points whose hull holds that part of the ball."""
        family, table = self.family, []
        for n in self.sizes:
            rays = [max(1, stretch(family, n, (0, 0), d)) for d in family.directions]
            top, row = as_int(family.diameter(n)), []
            assert isinstance(top, int)
            for i, (us, vs) in enumerate(zip(rays, [*rays[1:], rays[0]], strict=True)):
                u, v = (max(1, min(most, top - 1)) for most in (us, vs))
                sector = [(1, 1), (u, 1), (1, v), (u, max(1, min(v, top - u))), (max(1, min(u, top - v)), v)]
                row += [[family.compose(i, *uv).node for uv in part] for part in ([(1, 0), (us, 0)], sector)]
            table.append(row)
        return table

    def _support(self, form: Node, place: int | None = None) -> _Bound:
        """The greatest value of a form on one place, or on the whole ball."""
        a, b = form
        if place is None:
            places = (self.support(form, each) for each in range(2 * self.family.degree))
            return tuple(map(max, *places))
        return tuple(max(a * x + b * y for x, y in row[place]) for row in self._corners)

    def _heights_of(self, copy: Copy) -> list[_Bound]:
        i, j = copy
        centres = [(i * ax + j * bx, i * ay + j * by) for (ax, ay), (bx, by) in self.periods]
        return [tuple(a * x + b * y for x, y in centres) for a, b in self.forms]

    def _copies(self, highest: tuple[_Bound, ...]) -> tuple[Copy, ...]:
        """The copies that a point can lie in, nearest first, given the greatest value of each form on it."""
        room = {
            (a, b): tuple(map(add, bound, self.support((-a, -b))))
            for (a, b), bound in zip(self.forms, highest, strict=True)
        }
        ranges: tuple[list[int], list[int]] = [], []
        for index, ((ax, ay), (bx, by)) in enumerate(self.periods):
            area = ax * by - ay * bx or 1
            xs, ys = ((room[f][index], -room[-f[0], -f[1]][index]) for f in ((1, 0), (0, 1)))
            for x, y in product(xs, ys):
                ranges[0].append((x * by - y * bx) // area)
                ranges[1].append((ax * y - ay * x) // area)
        if max(map(abs, [*ranges[0], *ranges[1]])) > limits.PERIODS:
            raise TooFarError
        first, second = (range(min(values), max(values) + 2) for values in ranges)
        possible = (
            copy
            for copy in product(first, second)
            if all(any(map(le, *pair)) for pair in zip(self._heights(copy), room.values(), strict=True))
        )
        return tuple(sorted(possible, key=lambda copy: (abs(copy[0]) + abs(copy[1]), copy)))


@lru_cache(maxsize=64)
def _samples(family: Family, n: tuple[Int, ...]) -> _Samples | None:
    lows = tuple(low for value in n if (low := bounds(value)[0]) is not None)
    if len(lows) < len(n):
        return None
    fixed = all(isinstance(value, int) for value in n)
    sizes = [size_of(lows)] if fixed else sample_sizes(family, lows)
    return _Samples(family, sizes) if sizes else None


def _eliminated(value: Int, pivots: Sequence[_Pivot]) -> tuple[Node, Int]:
    """The value as a form of the pivots' node, plus a rest that has none of them."""
    a = b = 0
    for pivot, form, whole in pivots:
        if factor := next((f for f, atom in linear_form(value)[1] if atom is pivot), 0):
            a, b, value = a + factor * form[0], b + factor * form[1], value - whole * factor
    return (a, b), value


class Reach:
    """Bounds points that are made of the size and of points known to be nodes of the ball."""

    def __init__(self, family: Family, n: tuple[Int, ...]) -> None:
        self.family, self.samples = family, _samples(family, n)
        sizes = [(s if isinstance(s, tuple) else (s,)) for s in self.samples.sizes] if self.samples else []
        self._sizes = {v: tuple(size[i] for size in sizes) for i, v in enumerate(n) if isinstance(v, IntTerm)}
        self._count = len(sizes)
        # For each node, its place if that is known, and its pivots.
        self._nodes: list[tuple[int | None, list[_Pivot]]] = []
        self._taken: set[IntTerm] = set()
        self._known: dict[IntTerm, tuple[_Bound, bool]] = {}

    def know(self, node: Point, before: Point | None = None) -> None:
        """Learn that a point is a node of the ball. If it was wrapped, `before` is where it was."""
        family = self.family
        # The terms that it had before are bounded better on their own.
        old = (
            {atom for value in (before.x, before.y) for _, atom in linear_form(value)[1]} if before else set()
        )
        places = range(0 if before else 2 * family.degree)
        place = next((p for p in places if lies_in(family, p, node) is True), None)
        pivots: list[_Pivot] = []
        for form in ((1, 0), (0, 1)) if place is None else family.axes[place // 2]:
            (a, b), value = _eliminated(node.dot(form), pivots)
            form = form[0] - a, form[1] - b
            fresh = [
                (f, a) for f, a in linear_form(value)[1] if a not in self._taken and a not in self._sizes
            ]
            for factor, atom in fresh:
                if abs(factor) == 1 and atom not in old and (len(fresh) == 1 or isinstance(atom, Var)):
                    pivots.append((atom, (factor * form[0], factor * form[1]), value * factor))
                    self._taken.add(atom)
                    break
        if pivots:
            self._nodes.append((place, pivots))

    def copies(self, point: Point) -> tuple[Copy, ...]:
        """Only the ball itself where the size is left open, as it is while a table's types are checked."""
        if self.samples is None:
            return ((0, 0),)
        highest = []
        for form in self.samples.forms:
            bound, free = self._highest(point.dot(form))
            spare = self.samples.support(form)
            highest.append(tuple(b + _FREE * s for b, s in zip(bound, spare, strict=True)) if free else bound)
        return self.samples.copies(tuple(highest))

    def _highest(self, value: Int) -> tuple[_Bound, bool]:
        """A bound from above at each size, and whether it leaves out an unknown that nothing bounds."""
        if isinstance(value, int):
            return (value,) * self._count, False
        if value not in self._known:
            self._known[value] = self._bound(value)
        return self._known[value]

    def _bound(self, value: Int) -> tuple[_Bound, bool]:
        assert self.samples is not None
        summands = []
        for place, pivots in reversed(self._nodes):
            form, value = _eliminated(value, pivots)
            if any(form):
                summands.append((self.samples.support(form, place), False))
        constant, rest = linear_form(value)
        summands += [self._highest(constant), *(self._multiple(factor, atom) for factor, atom in rest)]
        return tuple(map(sum, zip(*(bound for bound, _ in summands), strict=True))), any(
            f for _, f in summands
        )

    def _multiple(self, factor: int, atom: IntTerm) -> tuple[_Bound, bool]:
        if atom in self._sizes:
            return tuple(factor * value for value in self._sizes[atom]), False
        if atom.op == "ite":
            (then, free), (otherwise, other) = (self._highest(as_int(a) * factor) for a in atom.args[1:])
            return tuple(map(max, then, otherwise)), free or other
        if atom.op == "div":
            sign, divisor = (1 if factor > 0 else -1), divisor_of(atom)
            most, free = self._highest(as_int(atom.args[0]) * sign)
            # The exact fraction, rounded up, bounds it between the sampled sizes too.
            lost = 0 if sign > 0 else divisor - 1
            return tuple(-(-abs(factor) * (value + lost) // divisor) for value in most), free
        return (0,) * self._count, True


@lru_cache(maxsize=64)
def crossings(family: Family) -> tuple[tuple[Copy, ...], ...]:
    """For each direction, the copies that a step from a node can end in. `proofs.network` proves it."""
    node = Point(*(variable(f".{axis}") for axis in "xy"))
    reach = Reach(family, family.unknowns())
    reach.know(node)
    try:
        return tuple(reach.copies(node + along(direction, 1)) for direction in family.directions)
    except TooFarError:  # The network's file is at fault, and its proof will say how.
        return (((0, 0),),) * family.degree
