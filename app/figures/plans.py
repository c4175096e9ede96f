"""The picture of a plan: the whole ball, or for a large n windows on the faults and a map of them."""

from __future__ import annotations

from itertools import count, pairwise

from repaircert.figures import style
from repaircert.figures.anatomy import Anatomy
from repaircert.figures.scene import Ink, Mark, Scene, Spot, Text, column, line, rectangle, row
from repaircert.figures.sheet import REACH, UNIT, Sheet, plane, spread, step
from repaircert.model import limits
from repaircert.model.points import Node
from repaircert.selectors.plan import Plan

CROP_ABOVE = 12
MOST_WHOLE = 50
_SHORT = 9  # Characters of a name that fits between two nodes.
_ORIGIN = (0, 0)


class Picture:
    """A plan, drawn around its source. Nodes are named by their addresses when that is `source`."""

    def __init__(self, plan: Plan, source: Node = _ORIGIN) -> None:
        self.plan, self.source, self.network = plan, source, plan.network
        self.anatomy = anatomy = Anatomy(plan)
        self.route = anatomy.route(anatomy.deepest) if anatomy.is_tree else []
        self.depth = anatomy.depth(anatomy.deepest) if anatomy.is_tree else 0

    @property
    def title(self) -> str:
        return f"{self.plan.table}, {self.network.family.letter} = {self.plan.n}: {self.plan.case}"

    def scene(self, crop: bool | None = None, bare: bool = False) -> Scene:
        """`crop` is by default for large n only. `bare` leaves out the title and the key."""
        if self.plan.n > CROP_ABOVE if crop is None else crop:
            sheets = [self.paint(Sheet(self.network, centre)) for centre in self._centres()]
            body = self._windows(sheets)
        else:
            limits.enforce(f"{self.network.family.letter} in an uncropped picture", self.plan.n, MOST_WHOLE)
            sheets = [self.paint(Sheet(self.network))]
            body = sheets[0].scene()
        key = self._key(stubs=any(sheet.beyond() for sheet in sheets))
        return body if bare else column([style.words(self.title, 10, bold=True), body, key])

    def _number(self, value: int) -> str:
        """A number, written from a large n if it is close to it."""
        n, letter = self.plan.n, self.network.family.letter
        gap = value - n if value > 0 else value + n
        if n < 1000 or abs(gap) >= 100:
            return str(value).replace("-", "−")
        return f"{'-' * (value < 0)}{letter}{f'{gap:+}' if gap else ''}".replace("-", "−")

    def name(self, node: Node) -> str:
        x, y = self.network.canonical(step(node, self.source)) if node in self.network else node
        return f"({self._number(x)},{self._number(y)})"

    def paint(self, sheet: Sheet) -> Sheet:
        sheet.shade()
        self._paint_route(sheet)
        sheet.links()
        self.paint_forest(sheet)
        used = [point for number in range(len(self.plan.edges)) for point in self.paint_edge(sheet, number)]
        for point in sheet.beyond():
            name = self.name(self.network.canonical(point))
            if len(name) <= _SHORT:
                colour = style.BLACK if point in used else style.GREY
                sheet.marks.append(Text(sheet.at(point), name, 6.5, colour, centred=True, bold=point in used))
        for number, fault in enumerate(self.plan.faults, 1):
            if sheet.shows(fault):
                sheet.tag(
                    sheet.at(fault), self.name(fault) if len(self.name(fault)) <= _SHORT else f"f{number}"
                )
        rings = [(self.anatomy.roots[number], True) for number in self.anatomy.detached]
        rings += [(self.anatomy.deepest, self.depth > self.plan.depth_bound)] if self.route else []
        sheet.marks += [style.ring(sheet.at(node), broken) for node, broken in rings if sheet.shows(node)]
        return sheet

    def _paint_route(self, sheet: Sheet) -> None:
        crossings = [(before[-1], after[0]) for before, after in pairwise(self.route)]
        for node, other in sheet.leaving():
            if other in self.network:
                crossed = (node, other) in crossings or (other, node) in crossings
                if crossed or any(self.anatomy.follows(leg, node, other) for leg in self.route):
                    sheet.marks.append(line(sheet.segment(node, other), style.BAND))
            elif {node, self.network.canonical(other)} in map(set, crossings):
                a, b = sheet.at(node), sheet.at(other)
                sheet.marks.append(line([a, (a + b) / 2], style.BAND))

    def paint_forest(self, sheet: Sheet) -> None:
        anatomy = self.anatomy
        for node, other in sheet.leaving():
            if other not in self.network:
                continue
            if self.plan.tree_parent(node) == other or (
                not sheet.shows(other) and self.plan.tree_parent(other) == node
            ):
                component = anatomy.component(other) and anatomy.component(node)
                ink = style.branch(component) if component else style.CUT
                sheet.marks.append(line(sheet.segment(node, other), ink))
        for node in sheet.nodes:
            at, component = sheet.at(node), anatomy.component(node)
            if component is None:
                sheet.marks += style.fault(at)
            elif node == _ORIGIN:
                sheet.marks.append(style.source(at))
            else:
                sheet.marks.append(style.node(at, component, component in anatomy.detached))

    def paint_edge(self, sheet: Sheet, index: int) -> list[Node]:
        """Draw a repair edge. If it wraps around, give the points at which its stubs aim."""
        (outside, entry), broken = self.plan.edges[index], self.anatomy.flaws[index] is not None
        ink = style.BROKEN if broken else style.SOUND
        # For a link, the step that it takes. Any other edge goes straight to its entry.
        around = zip(self.network.neighbours(outside), self.network.family.directions, strict=True)
        way = dict(around).get(entry) if outside in self.network else None
        way = way or step(entry, outside, -1)
        ahead, behind = step(outside, way), step(entry, way, -1)
        arrows: list[tuple[Spot, Spot, tuple[float, float]]] = []
        if outside == entry:
            sheet.marks += [style.ring(sheet.at(entry), True)] if sheet.shows(entry) else []
        elif ahead == entry and sheet.shows(outside) and sheet.shows(entry):
            arrows.append((sheet.at(outside), sheet.at(entry), (4, 5)))
        else:
            heading = plane(self.network.family, *way)
            stub = heading / abs(heading) * sheet.unit * (0.8 if heading.imag else 0.62)
            if sheet.shows(outside):
                arrows.append((sheet.at(outside), sheet.at(outside) + stub, (4, 0)))
            if sheet.shows(entry):
                arrows.append((sheet.at(entry) - stub, sheet.at(entry), (0, 5)))
        for start, end, clear in arrows:
            sheet.marks += style.arrow(start, end, ink, clear)
            sheet.tag((start + end) / 2, f"e{index + 1}", style.ALARM if broken else style.BLACK, bold=True)
        return [ahead, behind]

    def _centres(self) -> list[Node]:
        """Centres of windows that between them show each fault and each edge, with room around."""
        ends = [end for edge in self.plan.edges for end in edge if end in self.network]
        groups: list[list[Node]] = []
        for node in (*self.plan.faults, *ends) or (_ORIGIN,):
            for group in groups:
                centre = _middle([*group, node])
                if all(spread(self.network.family, each, centre) < REACH - 0.9 for each in (*group, node)):
                    group.append(node)
                    break
            else:
                groups.append([node])
        return [_middle(group) for group in groups]

    def _windows(self, sheets: list[Sheet]) -> Scene:
        centres = [sheet.centre for sheet in sheets]
        panels = [column([self._map(centres), style.words("the whole network", 8)], 6)]
        for number, sheet in enumerate(sheets, 1):
            caption = style.words(f"{_letter(number)}: around {self.name(sheet.centre)}", 8)
            panels.append(column([sheet.scene(), caption], 6))
        return column([row(panels[i : i + 2], align=1) for i in range(0, len(panels), 2)], 14)

    def _map(self, centres: list[Node]) -> Scene:
        family, n = self.network.family, self.plan.n

        def at(node: Node) -> Spot:
            return (REACH + 0.3) * UNIT * plane(family, node[0] / n, node[1] / n)

        tips = [at(step(_ORIGIN, direction, n)) for direction in family.directions]
        marks: list[Mark] = [line(tips, Ink(style.GREY, 0.6, style.PAPER))]
        marks += [line(map(at, leg), Ink(style.HIGHLIGHT, 6)) for leg in self.route]
        marks += [*(line([0, tip], Ink(style.GREY, 0.6)) for tip in tips), style.source(0)]
        marks += (
            [style.ring(at(self.anatomy.deepest), self.depth > self.plan.depth_bound)] if self.route else []
        )
        marks += [mark for fault in self.plan.faults for mark in style.fault(at(fault))]
        letters: dict[Spot, list[str]] = {}  # Windows that are close on the map share a box.
        for number, centre in enumerate(centres, 1):
            spot = next((spot for spot in letters if abs(spot - at(centre)) < 14), at(centre))
            letters.setdefault(spot, []).append(_letter(number))
        for spot, names in letters.items():
            marks.append(line(rectangle(spot - 10 - 10j, spot + 10 + 10j), Ink(style.BLACK, 0.8, "none")))
            marks.append(Text(spot + 13 - 11j, ", ".join(names), 9, style.BLACK, bold=True))
        return Scene(marks)

    def _key(self, stubs: bool) -> Scene:
        plan, anatomy = self.plan, self.anatomy

        def says(text: str, problem: str | None = None) -> Scene:
            return style.words(f"{text} {problem}", colour=style.ALARM) if problem else style.words(text)

        nodes: list[tuple[list[Mark], Scene]] = [
            ([style.source(0)], says(f"source {self.name(_ORIGIN)}, in C1"))
        ]
        for number, fault in enumerate(plan.faults, 1):
            name = self.name(fault)
            nodes.append(
                (style.fault(0), says(f"fault {name if len(name) <= _SHORT else f'f{number} {name}'}"))
            )
        for number, root in anatomy.roots.items():
            detached = number in anatomy.detached
            meaning = says(
                f"piece C{number} at {self.name(root)}", "gets no valid edge" if detached else None
            )
            nodes.append(([style.node(0, number, detached)], meaning))
        edges: list[tuple[list[Mark], Scene]] = []
        for number, (outside, entry), flaw in zip(count(1), plan.edges, anatomy.flaws):
            symbol = style.arrow(-11, 11, style.BROKEN if flaw else style.SOUND, (0, 0))
            edges.append((symbol, says(f"e{number}: {self.name(outside)} → {self.name(entry)}", flaw)))
        if stubs:
            far_end: list[Mark] = [line([-11, -4], Ink(style.PALE)), Text(-3, "(x,y)", 6.5, style.GREY)]
            edges.append((far_end, says("wraparound link to (x,y)")))
        if self.route:
            symbol = [line([-6, 6], style.BAND)]
            edges.append((symbol, says(f"deepest path, to {self.name(anatomy.deepest)}")))
        for what, value, bound in (
            ("depth", self.depth, plan.depth_bound if self.route else None),
            ("components", plan.components, plan.component_bound),
            ("changed parents", anatomy.changes, plan.change_bound if self.route else None),
        ):
            if bound is not None and (value > bound or what == "depth"):
                amount, limit = f"{what} {self._number(value)},", f"the bound {self._number(bound)}"
                meaning = says(amount, f"past {limit}") if value > bound else says(f"{amount} within {limit}")
                edges.append(([], meaning))
        halves = [style.key(entries) for entries in (nodes, edges) if entries]
        beside = row(halves, 14, align=0)
        return beside if beside.size.real < 15 * UNIT else column(halves, 2, align=0)


def _middle(nodes: list[Node]) -> Node:
    xs, ys = zip(*nodes, strict=True)
    return (min(xs) + max(xs)) // 2, (min(ys) + max(ys)) // 2


def _letter(number: int) -> str:
    return chr(ord("A") + number - 1) if number <= 26 else str(number)
