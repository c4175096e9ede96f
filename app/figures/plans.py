"""The picture of a plan: its forest, its repair edges, its deepest path, and whatever is broken."""

from collections.abc import Sequence
from itertools import pairwise

from repaircert.figures import style
from repaircert.figures.anatomy import Anatomy
from repaircert.figures.key import key
from repaircert.figures.names import SHORT, Names
from repaircert.figures.rejected import Rejected
from repaircert.figures.scene import Disc, Ink, Scene, Spot, Text, column, line
from repaircert.figures.sheet import ORIGIN, Sheet, plane, step
from repaircert.figures.windows import arrange, sheets_for
from repaircert.model.network import Network
from repaircert.model.points import Edge, Node
from repaircert.selectors.paths import between
from repaircert.selectors.plan import Plan


class Picture:
    """A plan whose source is (0, 0), as it looks when it is moved to `source`."""

    def __init__(self, plan: Plan, source: Node = ORIGIN, rejected: Sequence[Rejected] = ()) -> None:
        self.rejected = rejected
        self.plan, self.network, self.names = plan, plan.network, Names(plan.network, source)
        self.anatomy = anatomy = Anatomy(plan)
        self.route = anatomy.route(anatomy.deepest) if anatomy.is_tree else []
        self.title = f"{plan.table}, {plan.network.family.letter} = {plan.n}: {plan.case}"

    def scene(self, crop: bool | None = None, titled: bool = True, keyed: bool = True) -> Scene:
        """By default only a large network is cropped."""
        plan = self.plan
        edges = [*plan.edges, *(each.edge for each in self.rejected)]
        sheets = sheets_for(self.network, [*plan.faults, *(end for edge in edges for end in edge)], crop)
        parts = [style.words(self.title, 10, bold=True)] if titled else []
        parts.append(arrange([self.paint(sheet) for sheet in sheets], self.names, plan.faults, self.route))
        if keyed:
            stubs = any(sheet.beyond() for sheet in sheets)
            parts.append(key(self.anatomy, self.names, stubs, self.rejected))
        return column(parts)

    def paint(self, sheet: Sheet) -> Sheet:
        anatomy = self.anatomy
        sheet.shade()
        self._paint_route(sheet)
        sheet.links()
        self.paint_forest(sheet)
        aimed_at = [
            point
            for each in self.rejected
            for point in self._paint_arrow(sheet, each.edge, each.ink, each.letter)
        ]
        aimed_at += [
            point for index in range(len(self.plan.edges)) for point in self.paint_edge(sheet, index)
        ]
        for point in sheet.beyond():
            name, used = self.names.node(self.network.canonical(point)), point in aimed_at
            if len(name) <= SHORT:
                colour = style.BLACK if used else style.GREY
                sheet.marks.append(Text(sheet.at(point), name, 6.5, colour, centred=True, bold=used))
        _name_faults(sheet, self.names, self.plan.faults)
        rings = [(anatomy.roots[number], True) for number in anatomy.detached]
        rings += [(anatomy.deepest, anatomy.height > self.plan.depth_bound)] if self.route else []
        sheet.marks += [style.ring(sheet.at(node), broken) for node, broken in rings if sheet.shows(node)]
        return sheet

    def _paint_route(self, sheet: Sheet) -> None:
        crossings = [{before[-1], after[0]} for before, after in pairwise(self.route)]
        ends = set().union(*crossings)
        for node, other in sheet.leaving():
            if other not in self.network:
                if node in ends and {node, self.network.canonical(other)} in crossings:
                    sheet.marks.append(
                        line([sheet.at(node), (sheet.at(node) + sheet.at(other)) / 2], style.BAND)
                    )
            elif {node, other} in crossings or any(_along(leg, node, other) for leg in self.route):
                sheet.marks.append(line(sheet.segment(node, other), style.BAND))

    def paint_forest(self, sheet: Sheet) -> None:
        anatomy, above = self.anatomy, self.plan.tree_parent
        for node, other in sheet.leaving():
            child_unseen = above(other) == node and not sheet.shows(other) and other in self.network
            if above(node) == other or child_unseen:
                component = anatomy.component(other) and anatomy.component(node)
                sheet.marks.append(line(sheet.segment(node, other), style.branch(component)))
        for node in sheet.nodes:
            component = anatomy.component(node)
            sheet.symbol(node, component, hollow=component in anatomy.detached)

    def paint_edge(self, sheet: Sheet, index: int) -> list[Node]:
        ink = style.SOUND if self.anatomy.flaws[index] is None else style.BROKEN
        return self._paint_arrow(sheet, self.plan.edges[index], ink, str(index + 1))

    def _paint_arrow(self, sheet: Sheet, edge: Edge, ink: Ink, tag: str) -> list[Node]:
        """Draw an edge. If it wraps around, its two stubs aim at the points that this gives."""
        outside, entry = edge
        family = self.network.family
        # A link goes one step. Any other edge goes straight to its entry.
        steps = dict(zip(self.network.neighbours(outside), family.directions, strict=True))
        way = steps[entry] if entry in steps and outside in self.network else step(entry, outside, -1)
        arrows: list[tuple[Spot, Spot, tuple[float, float]]] = []
        if outside == entry:
            if sheet.shows(entry):
                sheet.marks.append(Disc(sheet.at(entry), 8.5, ink))
                sheet.tag(sheet.at(entry), tag, ink.stroke or style.BLACK, bold=True)
        elif step(outside, way) == entry and sheet.shows(outside) and sheet.shows(entry):
            arrows.append((sheet.at(outside), sheet.at(entry), (4, 5)))
        else:
            heading = plane(family, *way)
            stub = heading / abs(heading) * sheet.unit * (0.8 if heading.imag else 0.55)
            if sheet.shows(outside):
                arrows.append((sheet.at(outside), sheet.at(outside) + stub, (4, 0)))
            if sheet.shows(entry):
                arrows.append((sheet.at(entry) - stub, sheet.at(entry), (0, 5)))
        for start, end, clear in arrows:
            sheet.marks += style.arrow(start, end, ink, clear)
            sheet.tag((start + end) / 2, tag, ink.stroke or style.BLACK, bold=True)
        return [step(outside, way), step(entry, way, -1)]


def _along(corners: Sequence[Node], *nodes: Node) -> bool:
    """Whether all these nodes lie on one of the straight stretches between the corners."""
    return any(all(between(node, *stretch) for node in nodes) for stretch in pairwise(corners))


def _name_faults(sheet: Sheet, names: Names, faults: Sequence[Node]) -> None:
    for number, fault in enumerate(faults, 1):
        if sheet.shows(fault):
            sheet.tag(sheet.at(fault), names.fault(number, fault))


def faults_alone(network: Network, faults: Sequence[Node]) -> Scene:
    """A placement that has no plan."""
    sheets, names = sheets_for(network, faults), Names(network)
    for sheet in sheets:
        sheet.shade()
        sheet.links()
        for node in sheet.nodes:
            sheet.symbol(node, None if node in faults else 1)
        _name_faults(sheet, names, faults)
    return arrange(sheets, names, faults)
