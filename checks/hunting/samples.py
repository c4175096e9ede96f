"""Placements to learn a region from: spread over small sizes, and dense where failures end."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import product
from random import Random
from typing import Any, NamedTuple, TypeAlias

from repaircert.checks.hunting.atoms import Feature, Kind
from repaircert.checks.hunting.learning import Failing
from repaircert.checks.hunting.sites import Site, View
from repaircert.model.points import Point
from repaircert.model.terms import IntTerm
from repaircert.selectors.source import evaluator
from repaircert.selectors.syntax import parse

_SIZES = 12  # How many sizes are sampled, from the least on.
_SCATTER = 1200  # Random placements.
_WALK = 1500  # Steps around the failures, after each wrong guess.

Values: TypeAlias = tuple[int, ...]  # Of a site's unknowns, or of the features.


class Labelled(NamedTuple):
    features: tuple[Feature, ...]
    views: tuple[Values, ...]  # A set of them is an integer, with one bit for each.
    failing: tuple[Failing, ...]
    sound: int  # The views of all the other placements.


def features(views: Sequence[View]) -> list[Feature]:
    """What a region may mention: the names that all the views have."""
    view = views[0]
    points = [name for name in view.names if all(isinstance(v.names.get(name), Point) for v in views)]
    numbers = [
        name for name in view.names if all(isinstance(v.names.get(name), int | IntTerm) for v in views)
    ]
    numbers += [f"{name}.{axis}" for name in points for axis in "xy"]
    lengths = [*numbers, *(f"layer({p})" for p in points), *(f"abs({x})" for x in numbers)]
    return [
        Feature(view.hand, Kind.TRUTH),
        *(Feature(name, Kind.TAG) for name in view.constants if all(name in v.constants for v in views)),
        *(Feature(text, Kind.LENGTH) for text in lengths),
        *(Feature(f"sgn({x})", Kind.SIGN) for x in numbers),
        Feature("n", Kind.SIZE),
    ]


class Samples:
    """Placements, each as its features in every view, and whether it fails. Every run takes the same."""

    def __init__(self, sites: Sequence[Site]) -> None:
        self.features = features([view for site in sites for view in site.views])
        self.fails: dict[tuple[Values, ...], bool] = {}
        self._random = Random(0)
        self._evaluator = cache(self._compile)
        self._sites = sites
        self._failures: list[tuple[Site, Values]] = []
        self._thinning = min(len(sites[0].views), 6)  # Many views make many samples of one placement.
        for _ in range(_SCATTER // self._thinning):
            site = sites[self._below(len(sites))]
            self._add(site, self._anywhere(site))

    def explore(self, mistakes: Sequence[tuple[Site, Values]]) -> None:
        """Add these placements, and wander from them and from the failures found since the last call."""
        for site, values in mistakes:
            self._add(site, values)
            for axis, grow in product(range(len(values)), (0, 1)):
                self._cross(site, values, [int(i == axis or (grow and i == 0)) for i in range(len(values))])
        for _ in range(_WALK // self._thinning):
            starts = self._failures if self._failures and (not mistakes or self._below(4)) else mistakes
            if starts:
                site, start = starts[self._below(len(starts))]
                values = tuple([value + (0, 0, 1, -1)[self._below(4)] for value in start])
                self._add(site, values)
                # The same coordinates in other places often differ only in the signs of the names.
                self._add(self._sites[self._below(len(self._sites))], values)
        self._failures.clear()

    def labelled(self) -> Labelled:
        index: dict[Values, int] = {}
        failing, sound = [], 0
        for views, fails in self.fails.items():
            bits = sum(1 << index.setdefault(view, len(index)) for view in dict.fromkeys(views))
            if fails:
                failing.append((1 << index[views[0]], bits))
            else:
                sound |= bits
        return Labelled(tuple(self.features), tuple(index), tuple(failing), sound)

    def _below(self, limit: int) -> int:
        # Only `random()` is promised to give the same stream in every Python.
        return int(self._random.random() * 2**53) * limit >> 53

    def _anywhere(self, site: Site) -> Values:
        """Each coordinate is next to an end of its range, or to an earlier one, or else anywhere."""
        size, *coordinates = site.placements.unknowns
        values = [(size.low or 1) + self._below(_SIZES)]
        for unknown in coordinates:
            room = values[0] - (values[-1] if unknown.name.startswith("v") else 0)
            near = (1, room, values[self._below(len(values))], 1 + self._below(max(room, 1)))
            values.append(max(1, min(room, near[min(self._below(5), 3)] + self._below(3) - 1)))
        return tuple(values)

    def _cross(self, site: Site, start: Values, direction: Sequence[int]) -> None:
        """Add the two placements between which the outcome changes along a line, however far off."""

        def at(steps: int) -> Values:
            return tuple([value + steps * rate for value, rate in zip(start, direction, strict=True)])

        def outcome(steps: int) -> bool | None:
            judged = self._judge(site, at(steps))
            return judged and judged[0]

        here = outcome(0)
        far = next((2**power for power in range(40) if outcome(2**power) != here), 0)
        if far:
            change = bisect_left(range(far), True, far // 2, key=lambda steps: outcome(steps) != here)
            self._add(site, at(change - 1))
            self._add(site, at(change))

    def _add(self, site: Site, values: Values) -> None:
        if judged := self._judge(site, values):
            fails, views = judged
            if fails and views not in self.fails:
                self._failures.append((site, values))
            self.fails[views] = fails

    def _judge(self, site: Site, values: Values) -> tuple[bool, tuple[Values, ...]] | None:
        """Whether a placement fails, and its views. None if it does not belong to the site."""
        unknowns = site.placements.unknowns
        if len(values) != len(unknowns) or values[0] < (unknowns[0].low or 1) or min(values) < 1:
            return None
        belongs, judge = self._evaluator(site)
        if not belongs(*values)[0]:
            return None
        fails, *flat = judge(*values)
        width = len(self.features)
        return fails, tuple([tuple(flat[i : i + width]) for i in range(0, len(flat), width)])

    def _compile(self, site: Site) -> tuple[Callable[..., tuple[Any, ...]], ...]:
        def terms(view: View) -> Iterator[Any]:
            scope = site.scope(view)
            for text, kind in self.features:
                yield int(view.mirrored) if kind is Kind.TRUTH else scope.number(parse(text, "a region"))

        unknowns, seen = site.placements.unknowns, [term for view in site.views for term in terms(view)]
        return evaluator(unknowns, [site.selected]), evaluator(unknowns, [site.shown, *seen])
