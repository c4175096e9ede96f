"""Placements to learn a region from: spread over small sizes, and dense where failures end."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from random import Random
from typing import Any, NamedTuple, TypeAlias

from repaircert.checks.hunting.atoms import Feature, Kind
from repaircert.checks.hunting.sites import Site, View
from repaircert.model.points import Point
from repaircert.selectors.source import evaluator
from repaircert.selectors.syntax import parse

_SIZES = 12  # How many sizes are sampled, from the least on.
_SCATTER = 1200  # Random placements, shared among the sites.
_WALK = 1500  # Steps among the failures, shared likewise.

Values: TypeAlias = tuple[int, ...]  # Of a site's unknowns, or of the features.


class Labelled(NamedTuple):
    features: tuple[Feature, ...]
    views: tuple[Values, ...]  # A set of them is an integer, with one bit for each.
    failing: tuple[int, ...]  # For each failing placement, the set of its views.
    sound: int  # The views of all the others.


def features(views: Sequence[View]) -> list[Feature]:
    """What a region may mention. All the views have the same names."""
    view = views[0]
    points = [name for name, value in view.names.items() if isinstance(value, Point)]
    numbers = [name for name in view.names if name not in points]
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
        failing = {}
        for site in sites:
            tried = [self._anywhere(site) for _ in range(1 + _SCATTER // len(sites))]
            if found := [values for values in tried if self._add(site, values)]:
                failing[site] = found
        for site, found in failing.items():
            self.explore(site, found, _WALK // len(failing))

    def explore(self, site: Site, starts: Sequence[Values], steps: int) -> None:
        """Add these placements and their surroundings, moving on from each new failure."""
        frontier = list(dict.fromkeys(starts))
        for values in frontier:
            self._add(site, values)
        for _ in range(steps):
            start = frontier[self._below(len(frontier))]
            values = tuple([value + (0, 0, 1, -1)[self._below(4)] for value in start])
            if self._add(site, values) and values not in frontier:
                frontier.append(values)

    def labelled(self) -> Labelled:
        index: dict[Values, int] = {}
        failing, sound = [], 0
        for views, fails in self.fails.items():
            bits = sum(1 << index.setdefault(view, len(index)) for view in dict.fromkeys(views))
            if fails:
                failing.append(bits)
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

    def _add(self, site: Site, values: Values) -> bool:
        """Keep a placement if it belongs to the site, and say whether it fails."""
        belongs, judge = self._evaluator(site)
        if values[0] < site.placements.dispatch.table.least or min(values) < 1 or not belongs(*values)[0]:
            return False
        fails, *flat = judge(*values)
        width = len(self.features)
        self.fails[tuple([tuple(flat[i : i + width]) for i in range(0, len(flat), width)])] = fails
        return bool(fails)

    def _compile(self, site: Site) -> tuple[Callable[..., tuple[Any, ...]], ...]:
        def terms(view: View) -> Iterator[Any]:
            scope = site.scope(view)
            for text, kind in self.features:
                yield int(view.mirrored) if kind is Kind.TRUTH else scope.number(parse(text, "a region"))

        unknowns, seen = site.placements.unknowns, [term for view in site.views for term in terms(view)]
        return evaluator(unknowns, [site.selected]), evaluator(unknowns, [site.shown, *seen])
