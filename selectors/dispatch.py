"""The order in which a table's rules are tried. The selector runs this list; the prover proves it.

The faults are sorted by (place, u, v). Rules are tried in the file's order; each under the identity,
the other rotations, and then the mirror images; and each of those on every order of the faults,
starting from the order of their places as that image shows them. The first that fits is used.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations
from typing import TypeAlias

from repaircert.model.family import Family
from repaircert.model.places import Signature, anywhere_in
from repaircert.model.points import Point
from repaircert.model.symmetry import Image, images
from repaircert.model.terms import Bool, Var, conjuncts, substitute, variable, variables
from repaircert.selectors import pattern
from repaircert.selectors.instance import Binding, Instance
from repaircert.selectors.table import Rule, Table

_Reach: TypeAlias = tuple[frozenset[int], ...]  # For each fault of a pattern, its possible places.


@dataclass(frozen=True, eq=False)
class Attempt:
    """One rule, under one image, on one order of the faults. Terms are over n, u0, v0, u1, ...

    Under a rotation we turn the faults back, bind the rule, and turn its plan forward. So that
    plan is by construction the rotation of one that has `turn` 0, and only those need a proof.
    """

    binding: Binding
    turn: Image
    order: tuple[int, ...]  # For each fault of the pattern, which of the sorted faults it is.

    @property
    def rule(self) -> Rule:
        return self.binding.rule

    @property
    def fits(self) -> Bool:
        return self.binding.fits

    @property
    def flags(self) -> tuple[int, ...]:
        """Of the plan's tree in the real network."""
        return self.turn.flags(self.binding.image.flags(self.rule.tree.flags))

    def instance(self) -> Instance:
        instance = self.binding.instance()
        return instance.turned(self.turn) if self.turn.turns else instance


class Dispatch:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.n: Var = variable("n", table.least)
        self._images = images(table.family, table.symmetry)
        self._reaches: dict[tuple[Rule, bool], _Reach] = {}
        self._attempts: dict[Signature, list[Attempt]] = {}

    def faults(self, signature: Signature) -> list[Point]:
        return [anywhere_in(self.table.family, place, i) for i, place in enumerate(signature)]

    def attempts(self, signature: Signature) -> list[Attempt]:
        """In order, the attempts that may fit faults in these places, which must be sorted."""
        if signature not in self._attempts:
            self._attempts[signature] = list(self._search(signature))
        return self._attempts[signature]

    def _search(self, signature: Signature) -> Iterator[Attempt]:
        family, faults = self.table.family, self.faults(signature)
        for rule in self.table.rules:
            for image in self._images if rule.size == len(signature) else ():
                hand, turn = Image(family, 0, image.mirrored), Image(family, image.turns)
                for order in _orders(signature, image, self._reach(rule, hand)):
                    binding = Binding(rule, hand, self.n, [turn.inverse(faults[i]) for i in order])
                    if binding.fits is not False:
                        yield Attempt(binding, turn, order)
                    if binding.fits is True:
                        return

    def _reach(self, rule: Rule, hand: Image) -> _Reach:
        """A quick filter: the places that no part of the guard rules out for a fault on its own."""
        if (rule, hand.mirrored) not in self._reaches:
            family = hand.family
            faults = [hand(pattern.slot(i)) for i in range(rule.size)]
            parts = conjuncts(Binding(rule, hand, self.n, faults).fits)
            everywhere = frozenset(range(2 * family.degree))
            self._reaches[rule, hand.mirrored] = tuple(
                everywhere.intersection(*(_places(family, i, part) for part in parts))
                for i in range(rule.size)
            )
        return self._reaches[rule, hand.mirrored]


@lru_cache(maxsize=1 << 14)
def _places(family: Family, index: int, condition: Bool) -> frozenset[int]:
    places = range(2 * family.degree)
    x, y = f".x{index}", f".y{index}"
    if not {v.name for v in variables(condition)} <= {x, y, "n"}:
        return frozenset(places)
    faults = {place: anywhere_in(family, place, index) for place in places}
    return frozenset(
        place for place, f in faults.items() if substitute(condition, {x: f.x, y: f.y}) is not False
    )


@lru_cache(maxsize=1 << 14)
def _orders(signature: Signature, image: Image, reach: _Reach) -> list[tuple[int, ...]]:
    seen = [image.inverse.place(place) for place in signature]
    return [
        order
        for order in permutations(sorted(range(len(seen)), key=seen.__getitem__))
        if all(seen[i] in places for i, places in zip(order, reach, strict=True))
    ]
