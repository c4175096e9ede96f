"""A site: some placements, the formula that says an obligation fails there, and the row's names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

from repaircert.model.forest import Forest
from repaircert.model.points import Point, along
from repaircert.model.symmetry import images
from repaircert.model.terms import Bool, Int, all_of, and_, any_of, conjuncts, substitute, variables
from repaircert.proofs.obligations import NODE, Placements, Situation
from repaircert.selectors import vocabulary
from repaircert.selectors.evaluate import Datum, Scope
from repaircert.selectors.syntax import parse

NODE_UNKNOWNS = tuple(variables(NODE.x, NODE.y))


@dataclass(frozen=True, eq=False)
class View:
    """The faults as a row sees them."""

    names: Mapping[str, Datum]  # From the pattern.
    constants: Mapping[str, int]  # From `each`.
    mirrored: bool

    @property
    def hand(self) -> str:
        """What a region calls `mirrored`, unless the row has taken that name."""
        name = "mirrored"
        while name in self.names or name in self.constants:
            name += "_"
        return name


@dataclass(frozen=True, eq=False)
class Site:
    placements: Placements
    selected: Bool
    fails: Bool  # It may mention the free node.
    views: tuple[View, ...]  # A region holds if it holds in any.
    forest: Forest | None = None

    def scope(self, view: View) -> Scope:
        dispatch = self.placements.dispatch
        family = dispatch.table.family
        values = {**vocabulary.constants(family, dispatch.n), **view.constants, **view.names}
        return Scope({**values, view.hand: view.mirrored}, {}, vocabulary.arithmetic(family))

    def holds(self, region: str) -> Bool:
        """What is proved is the region's text, read as any guard of a table is."""
        expression = parse(region, "a region")
        return any_of(self.scope(view).condition(expression) for view in self.views)

    @cached_property
    def suspects(self) -> list[Point]:
        """Values to try for the free node."""
        if self.forest is None or not _has_node(self.fails):
            return [Point(0, 0)]
        return list({(id(p.x), id(p.y)): p for p in _extremities(self.forest, self.placements)}.values())

    @cached_property
    def shown(self) -> Bool:
        """`fails` at one of the suspects. It has no free node, and implies `fails` whatever they are."""
        parts = conjuncts(self.fails)
        about_node = all_of(part for part in parts if _has_node(part))
        somewhere = any_of(substitute(about_node, at_node(point)) for point in self.suspects)
        return and_(*(part for part in parts if not _has_node(part)), somewhere)


def at_node(point: Point) -> dict[str, Int]:
    return {unknown.name: value for unknown, value in zip(NODE_UNKNOWNS, (point.x, point.y), strict=True)}


def _has_node(condition: Bool) -> bool:
    return not set(variables(condition)).isdisjoint(NODE_UNKNOWNS)


def _extremities(forest: Forest, placements: Placements) -> Iterator[Point]:
    """Where a deepest node can be: the root of a piece, or the end of a ray or of a tooth.

    Past an entry all whole teeth end equally deep, and before it the first is deepest. Each other
    fault cuts at most one, so only the teeth within as many steps of a fault on the ray matter.
    """
    tree, n, size = forest.tree, forest.ball.diameter, len(forest.faults)
    family = tree.family

    def tooth_end(sector: int, trunk: Int) -> Point:
        flag = tree.flags[sector % family.degree]
        return family.compose(sector, *((trunk, n - trunk) if flag else (n - trunk, trunk)))

    yield from (along(direction, n) for direction in family.directions)
    yield from (piece.root for piece in forest.pieces)
    for place, fault in zip(placements.signature, placements.faults, strict=True):
        i, trunk = place // 2, forest.comb(fault).trunk
        yield tree.parent(fault)
        if place % 2:
            yield tooth_end(i, trunk)
            continue
        hanging = [sector for sector, flag in ((i, 1), (i - 1, 0)) if tree.flags[sector] == flag]
        yield from (tooth_end(s, trunk + step) for s in hanging for step in range(1 - size, size + 1))


def row_site(situation: Situation, fails: Bool) -> Site:
    binding = situation.attempt.binding
    view = View(binding.names, binding.rule.constants, binding.image.mirrored)
    return Site(situation.placements, situation.selected, fails, (view,), binding.forest)


def gap_site(placements: Placements) -> Site:
    """Coverage, seen as a further row would see it: faults f1, f2, ..., under every image and order."""
    table = placements.dispatch.table
    seen = [
        (image, order)
        for image in images(table.family, table.symmetry)
        for order in permutations(zip(placements.signature, placements.faults, strict=True))
    ]
    # A region is sought in the first view, which has the faults as near to ray 0 as they can be.
    seen.sort(key=lambda pair: [pair[0].inverse.place(place) for place, _ in pair[1]])
    views = tuple(
        View({f"f{i}": image.inverse(fault) for i, (_, fault) in enumerate(order, 1)}, {}, image.mirrored)
        for image, order in seen
    )
    return Site(placements, placements.valid, placements.uncovered, views)
