"""Colours and symbols. The colours are Okabe and Ito's, and no meaning rests on colour alone."""

import cmath
import textwrap
from collections.abc import Sequence

from repaircert.figures.scene import Disc, Ink, Line, Mark, Scene, Spot, Text, line

BLACK, GREY, PALE, PAPER, WHITE = "#1a1a1a", "#6e6e6e", "#d4d4d4", "#f5f5f3", "#ffffff"
ALARM, HIGHLIGHT, TINT = "#d55e00", "#f6ee84", "#cce3f0"
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9")

LINK = Ink(PALE, 0.5)
BAND = Ink(HIGHLIGHT, 11)
SOUND, BROKEN = Ink(BLACK, 2), Ink(ALARM, 2, dashed=True)
PASSED, MISSED = Ink(GREY, 1, dashed=True), Ink(ALARM, 1, dashed=True)  # Candidates that are not taken.

# The sides, radius and first corner (in turns) of each piece's symbol. The colours come round every
# five pieces, each time one symbol on, so that 25 pieces have a look of their own.
_SYMBOLS = ((4, 4.9, 1 / 8), (3, 5.4, -1 / 4), (4, 5.0, 0), (3, 5.4, 1 / 4), (6, 4.5, 0))


def colour(component: int) -> str:
    return GREY if component == 1 else COLOURS[(component - 2) % len(COLOURS)]


def branch(component: int | None) -> Ink:
    """A tree edge. One that a fault cuts is in no component."""
    if component is None:
        return Ink(GREY, 0.7, dashed=True)
    return Ink(colour(component), 1 if component == 1 else 1.8)


def _polygon(at: Spot, radii: Sequence[float], start: float, ink: Ink) -> Line:
    turns = (start + i / len(radii) for i in range(len(radii)))
    return Line(at, tuple(cmath.rect(r, cmath.tau * t) for r, t in zip(radii, turns, strict=True)), ink)


def node(at: Spot, component: int = 1, hollow: bool = False) -> Mark:
    if component == 1:
        return Disc(at, 2.3, Ink(fill=GREY))
    sides, radius, start = _SYMBOLS[sum(divmod(component - 2, len(COLOURS))) % len(_SYMBOLS)]
    ink = Ink(colour(component), 1.2, WHITE) if hollow else Ink(BLACK, 0.4, colour(component))
    return _polygon(at, [radius] * sides, start, ink)


def source(at: Spot) -> Mark:
    return _polygon(at, [7.5, 3.2] * 5, -1 / 4, Ink(WHITE, 0.5, BLACK))


def fault(at: Spot) -> list[Mark]:
    strokes = (Line(at, (arm, -arm), Ink(WHITE, 1.6)) for arm in (2.6 + 2.6j, 2.6 - 2.6j))
    return [Disc(at, 6.2, Ink(fill=BLACK)), *strokes]


def dead_link(at: Spot, heading: Spot = 1) -> list[Mark]:
    """A cross on a link, which neither of its strokes follows."""
    arms = [arm * heading / abs(heading) for arm in (2.8 + 2.8j, 2.8 - 2.8j)]
    return [Line(at, (arm, -arm), ink) for ink in (Ink(WHITE, 4), Ink(BLACK, 1.9)) for arm in arms]


def ring(at: Spot, broken: bool) -> Mark:
    return Disc(at, 8.5, Ink(ALARM if broken else BLACK, 1.4 if broken else 0.9))


def arrow(start: Spot, end: Spot, ink: Ink, clear: tuple[float, float] = (5, 5)) -> list[Mark]:
    """It keeps clear of the symbols at its two ends. A thin one has an open head."""
    unit = (end - start) / abs(end - start)
    tip = end - clear[1] * unit
    head = Line(tip, (0, (-8 + 3.6j) * unit, (-8 - 3.6j) * unit), Ink(fill=ink.stroke))
    if ink.width <= 1:
        head = Line(tip, head.offsets, Ink(ink.stroke, ink.width, WHITE))
    return [line([start + clear[0] * unit, tip - 7 * unit], ink), head]


def words(text: str, size: float = 9, colour: str = BLACK, bold: bool = False) -> Scene:
    """Text, in as many lines as it needs."""
    lines = textwrap.wrap(text, 64)
    return Scene([Text(1.25j * size * i, part, size, colour, bold=bold) for i, part in enumerate(lines)])
