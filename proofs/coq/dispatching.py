"""Which case serves each placement of a signature, and the formula of `theory/Selector.v` that says so."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from repaircert.model.places import Signature
from repaircert.model.symmetry import Image
from repaircert.proofs.coq.cases import Situation
from repaircert.proofs.coq.flatten import Quotient, Space
from repaircert.proofs.coq.geometry import Pair, same_point
from repaircert.proofs.coq.layout import Layout
from repaircert.proofs.coq.linear import (
    Choice,
    Formula,
    If,
    Linear,
    Take,
    at_most,
    both,
    every,
    implies,
    map_choice,
    map_formula,
    picked,
    rename,
    some,
)
from repaircert.proofs.coq.obligations import Case
from repaircert.selectors.dispatch import Attempt
from repaircert.selectors.table import Rule


class Key(NamedTuple):
    """An attempt with no turn."""

    signature: Signature
    rule: Rule
    hand: Image
    order: tuple[int, ...]


class Use(NamedTuple):
    """A case under a turn. `names` gives the signature's unknown for each of the case's."""

    case: Case
    turns: int
    names: tuple[int, ...]


@dataclass(frozen=True)
class Route:
    signature: Signature
    space: Space
    uses: Choice[Use | None]


def turned_back(signature: Signature, attempt: Attempt) -> tuple[Key, list[int]]:
    """The attempt of which this one is a rotation, and which of these faults each of its faults is."""
    places = [attempt.turn.inverse.place(place) for place in signature]
    faults = sorted(range(len(places)), key=places.__getitem__)
    order = tuple(map(faults.index, attempt.order))
    return Key(tuple(sorted(places)), attempt.rule, attempt.binding.image, order), faults


def route(layout: Layout, signature: Signature, situation_of: Callable[[Key], Situation | None]) -> Route:
    space, first = layout.space(signature), layout.sized.width

    def uses(situation: Situation, turns: int, faults: Sequence[int]) -> Choice[Use]:
        names = [*range(first), *(first + 2 * fault + i for fault in faults for i in (0, 1))]
        for dividend, divisor in situation.space.quotients:
            names.append(space.index(Quotient(rename(names, dividend), divisor)))
        return map_choice(
            partial(rename, names), lambda case: Use(case, turns, tuple(names)), situation.cases
        )

    def compute() -> Choice[Use | None]:
        everywhere = space.context(layout.valid(signature))
        choice: Choice[Use | None] = Take(None)
        for attempt in reversed(layout.dispatch.attempts(signature)):
            key, faults = turned_back(signature, attempt)
            if everywhere and (situation := situation_of(key)):
                choice = If(
                    everywhere.condition(attempt.fits), uses(situation, attempt.turn.turns, faults), choice
                )
        return choice

    return Route(signature, space, space.settled(compute))


def _same_points(ps: Sequence[Pair], qs: Sequence[Pair]) -> Formula:
    return both(*(every(some(same_point(p, q) for q in b) for p in a) for a, b in ((ps, qs), (qs, ps))))


def dispatched(
    layout: Layout, route: Route, depth: Choice[Linear], changes: Choice[Linear] | None
) -> Formula:
    """The parts of Coq's formula that are always folded away are left out."""
    point = layout.geometry.point
    faults = [point(spot) for _, spot in layout.faults(route.signature)]

    def applies(use: Use | None) -> Formula:
        if use is None:
            return False
        case, own = use.case, partial(rename, use.names)
        spots = [fault.map(own).spot for fault in case.faults]
        most = case.changes
        return both(
            _same_points(faults, [point(spot._replace(sector=spot.sector + use.turns)) for spot in spots]),
            map_formula(own, case.guard),
            picked(partial(at_most, own(case.depth)), depth),
            changes is None or (most is not None and picked(partial(at_most, own(most)), changes)),
        )

    valid = both(layout.given, layout.sorted_in_ball(route.signature), route.space.definitions)
    return implies(valid, picked(applies, route.uses))
