"""Which unknown stands for what, as `theory/Selector.v` has it.

First come the parameters less their least values, and the quotients that the statement's bounds need.
Then come u - 1 and v - 1 for each fault, and last the quotients that one signature needs.
"""

from __future__ import annotations

from collections.abc import Sequence

from repaircert.model.places import Signature
from repaircert.model.terms import Int
from repaircert.proofs.coq.flatten import Space
from repaircert.proofs.coq.geometry import Geometry, Spot
from repaircert.proofs.coq.linear import (
    Choice,
    Formula,
    Linear,
    at_most,
    both,
    either,
    equal,
    offset,
    unknown,
)
from repaircert.selectors.dispatch import Dispatch


class Layout:
    def __init__(self, dispatch: Dispatch, bounds: Sequence[Int]) -> None:
        """`bounds` are the terms of the size that the statement may come to use."""
        self.dispatch = dispatch
        family = dispatch.table.family
        sizes = {v.name: offset(v.low or 0, unknown(i)) for i, v in enumerate(dispatch.parameters)}
        self.geometry = Geometry(family, tuple(sizes.values()))
        self.sized = Space(sizes, len(sizes), {})
        self.sized.settled(lambda: [self.of_size(bound) for bound in bounds])
        self.given = both(self.sized.definitions)

    def of_size(self, term: Int) -> Choice[Linear]:
        context = self.sized.context(True)
        assert context
        return context.explore(lambda context: context.value(term))

    def faults(self, signature: Signature) -> list[tuple[int, Spot]]:
        coordinates = [offset(1, unknown(self.sized.width + i)) for i in range(2 * len(signature))]
        pairs = zip(signature, coordinates[::2], coordinates[1::2], strict=True)
        return [(place, Spot(place // 2, u, v if place % 2 else (0,))) for place, u, v in pairs]

    def space(self, signature: Signature) -> Space:
        variables = dict(self.sized.variables)
        for i, (_, spot) in enumerate(self.faults(signature)):
            variables |= {f"u{i}": spot.u, f"v{i}": spot.v}
        return Space(variables, self.sized.width + 2 * len(signature), self.sized.known)

    def sorted_in_ball(self, signature: Signature) -> Formula:
        faults, parts = self.faults(signature), []
        for (place, a), (next_place, b) in zip(faults, [*faults[1:], (None, faults[0][1])], strict=True):
            before = either(at_most(offset(1, a.u), b.u), both(equal(a.u, b.u), at_most(offset(1, a.v), b.v)))
            parts += [self.geometry.ball(a), place != next_place or before]
        return both(*parts)

    def valid(self, signature: Signature) -> Formula:
        return both(self.given, self.sorted_in_ball(signature))
