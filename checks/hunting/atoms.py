"""The comparisons that a region is made of, each with the set of samples in which it holds.

A set of samples is an integer with one bit for each, so that a search can try many of them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import combinations, islice, product
from typing import NamedTuple, TypeAlias

_FORMS = 2500  # How many linear forms are tried, simplest first.
_Spread: TypeAlias = dict[int, int]  # For each value, the samples that have it.


class Kind(Enum):
    SIZE = auto()  # n
    LENGTH = auto()  # A coordinate, or a layer.
    SIGN = auto()
    TAG = auto()  # A name from `each`: it is compared with constants only.
    TRUTH = auto()


class Feature(NamedTuple):
    """An expression of the table language, such as `a` or `abs(f.x)`."""

    text: str
    kind: Kind


_Form: TypeAlias = tuple[tuple[int, Feature], ...]  # (factor, feature)


@dataclass(frozen=True)
class Grammar:
    """How rich a comparison may be."""

    terms: int
    factor: int  # One term may have a factor up to this.
    constant: int
    free: int  # Up to this many terms, the constant may be any.


class Atom(NamedTuple):
    samples: int
    cost: float  # How hard it is to read.
    form: _Form
    relation: str
    constant: int

    def __str__(self) -> str:
        feature = self.form[0][1]
        if feature.kind is Kind.TRUTH:
            return feature.text if self.constant else f"not {feature.text}"
        relation, constant = self.relation, self.constant
        if len(self.form) > 1 and (relation, constant) in (("<=", -1), (">=", 1)):
            relation, constant = relation[0], 0
        left = _sum([(factor, f) for factor, f in self.form if factor > 0], 0)
        return f"{left} {relation} {_sum([(-factor, f) for factor, f in self.form if factor < 0], constant)}"


def _sum(terms: Sequence[tuple[int, Feature]], constant: int) -> str:
    text = " + ".join(f.text if factor == 1 else f"{factor}*{f.text}" for factor, f in terms)
    if not text:
        return str(constant)
    return f"{text} {'-' if constant < 0 else '+'} {abs(constant)}" if constant else text


def _forms(features: Sequence[Feature], grammar: Grammar) -> Iterator[_Form]:
    """The first factor is positive. n comes last, and is subtracted."""
    yield from (((1, feature),) for feature in features)
    summable = [f for f in features if f.kind not in (Kind.TAG, Kind.TRUTH)]
    for size, factor in product(range(2, grammar.terms + 1), range(1, grammar.factor + 1)):
        for chosen in combinations(summable, size):
            signs = sum(f.kind is Kind.SIGN for f in chosen)
            # A sign is compared with a sign, or is the step between two lengths.
            if signs and (factor > 1 or (size, signs) not in ((2, 2), (3, 1))):
                continue
            choices = [(1,), *((-1,) if f.kind is Kind.SIZE else (-1, 1) for f in chosen[1:])]
            for factors, heavy in product(product(*choices), range(size if factor > 1 else 1)):
                yield tuple((factors[i] * (factor if i == heavy else 1), f) for i, f in enumerate(chosen))


def atoms(features: Sequence[Feature], rows: Sequence[Sequence[int]], grammar: Grammar) -> list[Atom]:
    """Cheapest first. Of those that hold in the same samples only the cheapest is kept."""
    spreads: dict[_Form, _Spread] = {}
    columns: dict[tuple[int, ...], Feature] = {}
    for feature, column in zip(features, zip(*rows, strict=True), strict=True):
        if len(set(column)) > 1:
            columns.setdefault(column, feature)
    for column, feature in columns.items():
        spreads[(1, feature),] = defaultdict(int)
        for index, value in enumerate(column):
            spreads[(1, feature),][value] |= 1 << index

    def spread(form: _Form) -> _Spread:
        if form not in spreads:
            factor, feature = form[-1]
            sums: _Spread = defaultdict(int)
            for a, some in spread(form[:-1]).items() if form[:-1] else [(0, everything)]:
                for b, others in spreads[(1, feature),].items():
                    if both := some & others:
                        sums[a + factor * b] |= both
            spreads[form] = sums
        return spreads[form]

    everything = (1 << len(rows)) - 1
    found = []
    for form in islice(_forms(list(columns.values()), grammar), _FORMS):
        # Two plain comparisons read better than one long one that means the same within the ball.
        weight = 1.6 * len(form) + sum(0.8 * abs(factor) + 0.2 * ("(" in f.text) for factor, f in form) - 1
        below = 0
        for value, here in sorted(spread(form).items()):
            if abs(value) <= grammar.constant or len(form) <= grammar.free:
                cost = weight + 0.25 * min(abs(value), 12)
                found.append(Atom(here, cost, form, "==", value))
                if form[0][1].kind is not Kind.TRUTH:
                    found.append(Atom(below | here, cost + 0.01, form, "<=", value))
                    found.append(Atom(everything ^ below, cost + 0.01, form, ">=", value))
                    found.append(Atom(everything ^ here, cost + 0.3, form, "!=", value))
            below |= here
    cheapest: dict[int, Atom] = {}
    for atom in sorted(found, key=lambda atom: atom.cost):
        cheapest.setdefault(atom.samples, atom)
    return [atom for atom in cheapest.values() if atom.samples != everything]
