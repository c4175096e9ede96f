"""A table as straight-line functions of terms, and the order in which to try them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from math import comb

from repaircert.model.copies import Copy
from repaircert.model.family import Family, parts
from repaircert.model.network import Ball
from repaircert.model.places import Signature, anywhere_in, signatures
from repaircert.model.points import Point
from repaircert.model.symmetry import Image
from repaircert.model.terms import Int
from repaircert.selectors.dispatch import Attempt, Dispatch
from repaircert.selectors.instance import Binding
from repaircert.selectors.source import Call
from repaircert.selectors.table import Rule, Table


@dataclass(frozen=True, eq=False)
class _CallingBall(Ball):
    """Wraps by calling the functions generated from `Ball.bring_in`, which is long to write out each time."""

    prefix: str
    copies: set[Copy]  # Each that some call needs is added.
    wrapped: dict[tuple[int, int], tuple[Point, Point]] = field(default_factory=dict)

    def bring_in(self, point: Point, copies: Sequence[Copy]) -> Point:
        if not any(map(any, copies)):
            return point
        self.copies.update(copies)
        x, y = (Call(f"{self.prefix}_wrap_{axis}", *parts(self.n), point.x, point.y) for axis in "xy")
        # The point is kept too, so that the identities of its terms stay theirs.
        return self.wrapped.setdefault((id(point.x), id(point.y)), (point, Point(x, y)))[1]


@dataclass(frozen=True)
class Variant:
    """A rule, mirrored or not, with a place for each fault of its pattern. All rotations share it."""

    rule: Rule
    mirrored: bool
    places: tuple[int, ...]

    def binding(self, family: Family, n: Int, prefix: str, copies: set[Copy]) -> Binding:
        faults = [anywhere_in(family, place, i) for i, place in enumerate(self.places)]
        binding = Binding(self.rule, Image(family, 0, self.mirrored), n, faults)
        binding.ball = _CallingBall(family, n, prefix, copies)
        return binding


@dataclass(frozen=True)
class Trial:
    """An attempt, as data."""

    variant: int
    turns: int
    tree: tuple[int, ...]
    order: tuple[int, ...]  # For each fault of the pattern, which of the sorted faults it is.


class Program:
    def __init__(self, table: Table) -> None:
        self.dispatch = Dispatch(table)
        self.variants: dict[Variant, int] = {}
        groups = [[self._trial(s, a) for a in self.dispatch.attempts(s)] for s in self._signatures()]
        self.trials = [trial for group in groups for trial in group]
        self.starts = [0, *accumulate(map(len, groups))]  # Signature i has trials starts[i]:starts[i+1].

    def _signatures(self) -> Iterator[Signature]:
        """By size, and then in colexicographic order, which `weights` turns into an index."""
        table = self.dispatch.table
        for size in table.sizes:
            yield from sorted(signatures(table.family, size), key=lambda signature: signature[::-1])

    @property
    def weights(self) -> list[list[int]]:
        """A signature's index is offsets[size], plus weights[i][place] for each of its places."""
        table = self.dispatch.table
        places = range(2 * table.family.degree)
        return [[comb(place + i, i + 1) for place in places] for i in range(table.sizes[-1])]

    @property
    def offsets(self) -> list[int]:
        """-1 for a number of faults that has no rows."""
        sizes = [len(signature) for signature in self._signatures()]
        return [sizes.index(size) if size in sizes else -1 for size in range(sizes[-1] + 1)]

    def _trial(self, signature: Signature, attempt: Attempt) -> Trial:
        binding, turn, order = attempt.binding, attempt.turn, attempt.order
        places = tuple(turn.inverse.place(signature[i]) for i in order)
        index = self.variants.setdefault(
            Variant(attempt.rule, binding.image.mirrored, places), len(self.variants)
        )
        return Trial(index, turn.turns, attempt.flags, order)
