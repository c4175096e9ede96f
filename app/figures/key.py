"""The key under a plan's picture. It names each symbol, and says what is broken."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from repaircert.figures import style
from repaircert.figures.anatomy import Anatomy
from repaircert.figures.names import Names
from repaircert.figures.rejected import Rejected
from repaircert.figures.scene import Ink, Mark, Scene, Text, column, line, row
from repaircert.figures.sheet import ORIGIN

_Entry: TypeAlias = tuple[Sequence[Mark], str, str | None]  # A symbol drawn around 0, a name, a flaw.
_WIDEST = 450


def measures(anatomy: Anatomy) -> Iterator[tuple[str, int, int]]:
    """Each thing that the plan bounds, with its value and its bound."""
    plan = anatomy.plan
    yield "components", plan.components, plan.component_bound
    if anatomy.is_tree:
        yield "depth", anatomy.height, plan.depth_bound
        if plan.change_bound is not None:
            yield "changed parents", anatomy.changes, plan.change_bound


def _nodes(anatomy: Anatomy, names: Names) -> Iterator[_Entry]:
    yield [style.source(0)], f"source {names.node(ORIGIN)}, in C1", None
    for number, fault in enumerate(anatomy.plan.faults, 1):
        both = dict.fromkeys([names.fault(number, fault), names.node(fault)])
        yield style.fault(0), f"fault {' '.join(both)}", None
    for number, root in anatomy.roots.items():
        detached = number in anatomy.detached
        flaw = "gets no valid edge" if detached else None
        yield [style.node(0, number, detached)], f"piece C{number} at {names.node(root)}", flaw


def _edges(anatomy: Anatomy, names: Names, stubs: bool, rejected: Sequence[Rejected]) -> Iterator[_Entry]:
    plan = anatomy.plan
    for number, ((outside, entry), flaw) in enumerate(zip(plan.edges, anatomy.flaws, strict=True), 1):
        arrow = style.arrow(-11, 11, style.BROKEN if flaw else style.SOUND, (0, 0))
        yield arrow, f"edge {number}: {names.node(outside)} → {names.node(entry)}", flaw
    for each in rejected:
        name = f"{each.letter}: {' → '.join(map(names.node, each.edge))}"
        why, arrow = f"passed over: {each.why}", style.arrow(-11, 11, each.ink, (0, 0))
        yield (arrow, name, why) if each.harmful else (arrow, f"{name} {why}", None)
    if stubs:
        stub: list[Mark] = [line([-11, -4], Ink(style.PALE)), Text(-3, "(x,y)", 6.5, style.GREY)]
        yield stub, "wraparound link to (x,y)", None
    if anatomy.is_tree:
        yield [line([-6, 6], style.BAND)], f"deepest path, to {names.node(anatomy.deepest)}", None
    for what, value, bound in measures(anatomy):
        if value > bound:
            yield [], f"{what} {names.number(value)},", f"past the bound {names.number(bound)}"
        elif what == "depth":
            yield [], f"depth {names.number(value)}, within the bound {names.number(plan.depth_bound)}", None


def _listed(entries: Sequence[_Entry]) -> Scene:
    strut = line([-11 - 6j, -11 + 6j], Ink())  # It keeps the lines evenly spaced and flush.
    lines = []
    for symbol, name, flaw in entries:
        meaning = style.words(f"{name} {flaw}", colour=style.ALARM) if flaw else style.words(name)
        lines.append(Scene([strut, *symbol, *meaning.placed(17 - 5.4j)]))
    return column(lines, 2, align=0)


def key(anatomy: Anatomy, names: Names, stubs: bool, rejected: Sequence[Rejected] = ()) -> Scene:
    lists = list(_nodes(anatomy, names)), list(_edges(anatomy, names, stubs, rejected))
    halves = [_listed(entries) for entries in lists if entries]
    beside = row(halves, 14, align=0)
    return beside if beside.size.real < _WIDEST else column(halves, 2, align=0)
