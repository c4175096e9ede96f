"""A network, or a window on it, laid out in the plane.

Positions are taken from the window's centre in exact integers, so n = 10^18 loses no precision.
"""

from __future__ import annotations

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product

from repaircert.figures import style
from repaircert.figures.scene import Ink, Mark, Scene, Spot, Text, line, rectangle
from repaircert.model.family import Family
from repaircert.model.network import Network
from repaircert.model.points import Node

ORIGIN = (0, 0)
UNIT = 30  # The length of a link.
REACH = 3  # A window shows this many links each way from its centre.
_RIM = 0.3  # How far, in layers, the shaded ball runs past its outermost nodes.


def plane(family: Family, x: float, y: float) -> Spot:
    """x + yi, or x + yω for the sixth root of unity ω, in links and with y upwards."""
    return x + y * cmath.rect(1, -cmath.tau / family.degree)


def step(node: Node, direction: Node, times: int = 1) -> Node:
    return node[0] + times * direction[0], node[1] + times * direction[1]


def spread(family: Family, a: Node, b: Node) -> float:
    """How far apart two nodes are drawn, in links: the greater of across and up."""
    gap = plane(family, *step(a, b, -1))
    return max(abs(gap.real), abs(gap.imag))


def _clip(corners: Sequence[Spot], normal: Spot, limit: float) -> list[Spot]:
    """The part of a convex polygon where the real part of spot / normal is within the limit."""
    kept = []
    for a, b in pairwise([*corners, *corners[:1]]):
        over_a, over_b = (a / normal).real - limit, (b / normal).real - limit
        if over_a <= 0:
            kept.append(a)
        if over_a * over_b < 0:
            kept.append(a + (b - a) * over_a / (over_a - over_b))
    return kept


class Sheet:
    """The whole ball, or with a `centre` the window around that node."""

    def __init__(self, network: Network, centre: Node | None = None, unit: float = UNIT) -> None:
        self.network, self.family, self.unit = network, network.family, unit
        self.cropped, self.centre = centre is not None, centre or ORIGIN
        around = (step(self.centre, (x, y)) for x, y in product(range(-2 * REACH, 2 * REACH + 1), repeat=2))
        shown = (node for node in around if self.shows(node) and node in network)
        self.nodes = list(shown if self.cropped else network.nodes())
        self.marks: list[Mark] = []
        self._tags: list[Text] = []

    def at(self, point: Node) -> Spot:
        return self.unit * plane(self.family, *step(point, self.centre, -1))

    def shows(self, point: Node) -> bool:
        if self.cropped:
            return spread(self.family, point, self.centre) < REACH + 0.01
        return self.network.layer(point) <= self.network.diameter + 1

    def segment(self, node: Node, other: Node) -> list[Spot]:
        """A link from a node on the sheet. It stops halfway if it leaves the window."""
        a, b = self.at(node), self.at(other)
        return [a, b if self.shows(other) else (a + b) / 2]

    def _frame(self) -> list[Spot]:
        corner = (1 + 1j) * self.unit * (REACH + 0.5 if self.cropped else self.network.diameter + 1)
        return rectangle(-corner, corner)

    def region(self, layers: float = 0) -> list[Spot]:
        """The corners of the diamond or hexagon, less some layers, as far as the sheet shows it."""
        corners, (x, y) = self._frame(), self.centre
        for i, (u, v) in enumerate(self.family.axes):
            middle = plane(self.family, *step(self.family.direction(i), self.family.direction(i + 1))) / 2
            room = self.network.diameter - (u[0] + v[0]) * x - (u[1] + v[1]) * y
            corners = _clip(corners, self.unit * middle, room + _RIM - layers)
        return corners

    def shade(self) -> None:
        self.marks.append(line(self.region(), Ink(fill=style.PAPER)))
        if self.cropped:
            self.marks.append(line(self._frame(), Ink(style.GREY, 0.6, "none")))

    def leaving(self) -> Iterator[tuple[Node, Node]]:
        """Each node with each point next to it in the plane, which may be outside the ball."""
        return ((node, step(node, d)) for node in self.nodes for d in self.family.directions)

    def links(self, ink: Ink = style.LINK, stub: float = 0.5) -> None:
        """Every link. A wraparound link is a stub at each of its ends."""
        for node, other in self.leaving():
            if other not in self.network:
                a, b = self.at(node), self.at(other)
                self.marks.append(line([a, a + stub * (b - a)], ink))
            elif node < other or not self.shows(other):
                self.marks.append(line(self.segment(node, other), ink))

    def beyond(self) -> list[Node]:
        """The points just outside the ball, at which the stubs aim."""
        points = dict.fromkeys(other for _, other in self.leaving())
        return [point for point in points if point not in self.network and self.shows(point)]

    def symbol(self, node: Node, component: int | None = 1, hollow: bool = False) -> None:
        """A node of some component. A fault is in none."""
        if component is None:
            self.marks += style.fault(self.at(node))
        elif node == ORIGIN:
            self.marks.append(style.source(self.at(node)))
        else:
            self.marks.append(style.node(self.at(node), component, hollow))

    def tag(self, at: Spot, text: str, colour: str = style.BLACK, bold: bool = False) -> None:
        """A label, which `scene` puts in the emptiest space beside this spot."""
        self._tags.append(Text(at, text, 9 if bold else 8, colour, centred=True, bold=bold))

    def scene(self) -> Scene:
        marks = list(self.marks)
        taken = [spot for mark in marks for spot in _covered(mark)] if self._tags else []
        for tag in self._tags:
            near = [(spot, weight) for spot, weight in taken if abs(spot - tag.at) < tag.width + 40]
            marks.append(min(_beside(tag), key=lambda text: _crowding(text, tag.at, near)))
            taken += _covered(marks[-1])
        return Scene(marks)


def _beside(tag: Text) -> Iterator[Text]:
    for distance, turn in product((5, 8, 11, 14), range(16)):
        way = cmath.rect(1, -cmath.tau * (turn + 2) / 16)
        offset = complex(way.real * (tag.width / 2 + distance), way.imag * (tag.size / 2 + distance))
        yield replace(tag, at=tag.at + offset)


def _covered(mark: Mark) -> list[tuple[Spot, float]]:
    """Sample spots on a mark, each with the harm of writing over it."""
    if isinstance(mark, Text):
        low, high = mark.corners
        spots = product(range(0, int(mark.width) + 2, 3), (1j, high.imag * 1j - low.imag * 1j - 1j))
        return [(low + across + down, 10) for across, down in spots]
    if mark.ink.stroke == style.HIGHLIGHT or abs(Scene([mark]).size) > 3 * UNIT:
        return []
    if len(mark.corners) == 2 and not mark.ink.fill:
        a, b = mark.corners
        return [(a + (b - a) * i / 8, mark.ink.width**2) for i in range(9)]
    low, high = Scene([mark]).box
    return [
        ((low + high) / 2 + 0.35 * (high - low) * 1j**turn, 5) for turn in (0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5)
    ]


def _crowding(text: Text, anchor: Spot, taken: Sequence[tuple[Spot, float]]) -> float:
    low, high = text.corners
    hit = (
        w for s, w in taken if low.real - 1 < s.real < high.real + 1 and low.imag - 1 < s.imag < high.imag + 1
    )
    return sum(hit) + abs(text.at - anchor) / 8
