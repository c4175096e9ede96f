"""What to show of a network: all of it, or windows on a few nodes with a map of where they are."""

from collections.abc import Sequence

from repaircert.figures import style
from repaircert.figures.names import Names
from repaircert.figures.scene import Ink, Mark, Scene, Spot, Text, column, line, rectangle, row
from repaircert.figures.sheet import ORIGIN, REACH, UNIT, Sheet, plane, spread, step
from repaircert.model import limits
from repaircert.model.network import Network
from repaircert.model.points import Node

CROP_ABOVE = 12
MOST_WHOLE = 50


def sheets_for(network: Network, nodes: Sequence[Node], crop: bool | None = None) -> list[Sheet]:
    """Blank sheets that between them show these nodes, with room around each."""
    if not (network.diameter > CROP_ABOVE if crop is None else crop):
        limits.enforce(f"{network.family.letter} in an uncropped picture", network.diameter, MOST_WHOLE)
        return [Sheet(network)]
    groups: list[list[Node]] = []
    for node in [node for node in nodes if node in network] or [ORIGIN]:
        for group in groups:
            centre = _middle([*group, node])
            if all(spread(network.family, each, centre) < REACH - 0.9 for each in (*group, node)):
                group.append(node)
                break
        else:
            groups.append([node])
    return [Sheet(network, _middle(group)) for group in groups]


def _middle(nodes: Sequence[Node]) -> Node:
    xs, ys = zip(*nodes, strict=True)
    return (min(xs) + max(xs)) // 2, (min(ys) + max(ys)) // 2


def arrange(
    sheets: Sequence[Sheet], names: Names, faults: Sequence[Node], route: Sequence[Sequence[Node]] = ()
) -> Scene:
    """Painted sheets as one scene. The map that goes with windows shows the faults and the route."""
    if not sheets[0].cropped:
        return sheets[0].scene()
    panels = [column([_map(sheets, faults, route), style.words("the whole network", 8)], 6)]
    for number, sheet in enumerate(sheets):
        caption = style.words(f"{_letter(number)}: around {names.node(sheet.centre)}", 8)
        panels.append(column([sheet.scene(), caption], 6))
    across = 2 if len(panels) == 4 else 3
    return column([row(panels[i : i + across], align=1) for i in range(0, len(panels), across)], 14)


def _letter(number: int) -> str:
    return chr(ord("A") + number) if number < 26 else str(number)


def _map(sheets: Sequence[Sheet], faults: Sequence[Node], route: Sequence[Sequence[Node]]) -> Scene:
    family, n = sheets[0].family, sheets[0].network.diameter

    def at(node: Node) -> Spot:
        return REACH * UNIT * plane(family, node[0] / n, node[1] / n)

    tips = [at(step(ORIGIN, direction, n)) for direction in family.directions]
    marks: list[Mark] = [line(tips, Ink(style.GREY, 0.6, style.PAPER))]
    marks += [line(map(at, leg), Ink(style.HIGHLIGHT, 6)) for leg in route]
    marks += [*(line([0, tip], Ink(style.GREY, 0.6)) for tip in tips), style.source(0)]
    marks += [mark for fault in faults for mark in style.fault(at(fault))]
    letters: dict[Spot, list[str]] = {}  # Windows that are close on the map share a box.
    for number, sheet in enumerate(sheets):
        here = at(sheet.centre)
        letters.setdefault(next((s for s in letters if abs(s - here) < 14), here), []).append(_letter(number))
    for spot, shared in letters.items():
        marks.append(line(rectangle(spot - 10 - 10j, spot + 10 + 10j), Ink(style.BLACK, 0.8, "none")))
        marks.append(Text(spot + 13 - 11j, ", ".join(shared), 9, style.BLACK, bold=True))
    return Scene(marks)
