"""Learning a short condition that keeps a scheme away from the samples on which it fails."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations
from operator import and_, mul, or_
from typing import TypeAlias

from repaircert.checks.synthesis.samples import Bits, Sample, Samples
from repaircert.model import terms
from repaircert.model.places import Signature
from repaircert.model.terms import Bool, Int

_OPPOSITE = {"==": "!=", "!=": "==", "<=": ">", ">": "<="}
_NEAR = 4  # Constants up to this size are tried first.


@dataclass(frozen=True)
class Atom:
    """`factors` . (n, u1, v1, ...) compared with a constant."""

    factors: tuple[int, ...]
    op: str
    constant: int

    def __invert__(self) -> Atom:
        return Atom(self.factors, _OPPOSITE[self.op], self.constant)

    def __str__(self) -> str:
        names = ["n", *(f"{c}{i + 1}" for i in range(len(self.factors) // 2) for c in "uv")]
        left, right = ([x for x, f in zip(names, self.factors, strict=True) if f == s] for s in (1, -1))
        op, constant = (">=", self.constant + 1) if self.op == ">" else (self.op, self.constant)
        offset = f" {'+' if constant > 0 else '-'} {abs(constant)}" if constant else ""
        return f"{' + '.join(left)} {op} {' + '.join(right) + offset if right else constant}"

    def holds(self, vector: Sequence[Int]) -> Bool:
        value: Int = sum(map(mul, self.factors, vector))
        if self.op in ("==", "!="):
            same = terms.equal(value, self.constant)
            return same if self.op == "==" else terms.not_(same)
        return value <= self.constant if self.op == "<=" else value > self.constant


Cube: TypeAlias = tuple[Atom, ...]


@dataclass(frozen=True)
class Guard:
    """It holds where none of its cubes does."""

    excluded: tuple[Cube, ...]

    def __str__(self) -> str:
        clauses = [" or ".join(str(~atom) for atom in cube) for cube in self.excluded]
        return " and ".join(f"({c})" if " or " in c and len(clauses) > 1 else c for c in clauses)

    def holds(self, vector: Sequence[Int]) -> Bool:
        return terms.not_(terms.any_of(terms.all_of(a.holds(vector) for a in cube) for cube in self.excluded))


def _forms(signature: Signature) -> list[tuple[int, ...]]:
    """Simplest first: n, each coordinate and layer, their gaps, and sums that reach across the wraparound."""

    def form(plus: Iterable[int], minus: Iterable[int] = ()) -> tuple[int, ...]:
        return tuple((i in plus) - (i in minus) for i in range(2 * len(signature) + 1))

    measures = [
        (index, measure)
        for index, place in enumerate(signature)
        for u, v in [(2 * index + 1, 2 * index + 2)]
        for measure in ([(u,), (v,), (u, v)] if place % 2 else [(u,)])
    ]
    pairs = [(a, b) for (i, a), (j, b) in combinations(measures, 2) if i != j]
    return [
        *(form(a) for _, a in measures),
        *(form(a, [0]) for _, a in reversed(measures)),
        *(form(a, b) for a, b in pairs),
        form([0]),
        *(form(a + b, [0]) for a, b in pairs if len(a + b) == 2),
    ]


class Guards:
    def __init__(self, samples: Samples, signature: Signature) -> None:
        self.samples, self.forms = samples, _forms(signature)

    def _values(self, factors: tuple[int, ...]) -> dict[int, Bits]:
        def measure(sample: Sample) -> int:
            return sum(map(mul, factors, sample.vector))

        return self.samples.by(factors, measure)

    def _atoms(self, among: Bits, reach: float) -> dict[Atom, Bits]:
        """The simplest atom for each way of splitting these samples."""
        found: dict[Bits, Atom] = {}
        for factors in self.forms:
            below = 0
            for value, bits in sorted(self._values(factors).items()):
                below |= bits
                for op, inside in (
                    (("==", bits), ("<=", below)) if abs(value) <= reach and bits & among else ()
                ):
                    found.setdefault(among & inside, Atom(factors, op, value))
                    found.setdefault(among & ~inside, ~Atom(factors, op, value))
        return {atom: bits for bits, atom in found.items()}

    def learn(self, seed: Bits, good: Bits, bad: Bits) -> tuple[Guard, Bits]:
        """A guard that admits the seed, most of the good samples and no bad one; and those admitted."""
        atoms = self._atoms(good | bad, _NEAR)
        cubes: list[Cube] = []

        def inside(cube: Iterable[Atom]) -> Bits:
            return reduce(and_, (atoms[atom] for atom in cube), good | bad)

        def covered(some: Iterable[Cube]) -> Bits:
            return reduce(or_, map(inside, some), 0)

        while left := bad & ~covered(cubes):
            cube = _cube(atoms, seed, good & ~covered(cubes), left)
            if inside(cube) & seed:  # No small constant tells the seed from the rest.
                atoms |= self._atoms(good | bad, math.inf)
                cube = _cube(atoms, seed, good & ~covered(cubes), left)
            for atom in cube:
                shorter = tuple(a for a in cube if a is not atom)
                cube = shorter if inside(shorter) & good == inside(cube) & good else cube
            cubes.append(cube)
        for cube in list(cubes):
            if not bad & ~covered(c for c in cubes if c is not cube):
                cubes.remove(cube)
        return Guard(tuple(cubes)), good & ~covered(cubes)


def _cube(atoms: Mapping[Atom, Bits], seed: Bits, good: Bits, bad: Bits) -> Cube:
    """Many bad samples and few good ones, by information gain. Past three atoms only the seed is spared."""
    cube: list[Atom] = []
    while good:
        base = math.log(bad.bit_count() / (bad | good).bit_count())
        best, most = None, 0.0
        for atom, bits in atoms.items():
            if kept := (bad & bits).bit_count():
                gain = kept * (math.log(kept / (kept + (good & bits).bit_count())) - base)
                if gain > most * 1.02:  # A later atom is less simple, so it must be clearly better.
                    best, most = atom, gain
        if best is None:
            break
        cube.append(best)
        bad &= atoms[best]
        good &= atoms[best] & (seed if len(cube) >= 3 else good)
    return tuple(cube)
