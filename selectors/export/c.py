"""A table as one C99 header. Every formula in it is rendered from the terms that the prover reads."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import jinja2

from repaircert.model.comb import Comb, comb
from repaircert.model.copies import Copy
from repaircert.model.errors import InputError
from repaircert.model.network import Ball
from repaircert.model.places import anywhere_in, lies_in
from repaircert.model.points import Point
from repaircert.model.symmetry import images
from repaircert.model.terms import Value, equal, variable
from repaircert.model.trees import SectorTree
from repaircert.selectors.export import standing
from repaircert.selectors.export.magnitude import Magnitude, largest, peak
from repaircert.selectors.export.program import Program, Variant
from repaircert.selectors.instance import Binding, Instance
from repaircert.selectors.source import C, flattened, render
from repaircert.selectors.table import Table

_INT64_MAX = 2**63 - 1
_PREFIX = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")
_LONGEST_STRING = 4095  # What C99 promises to take.
_LONGEST_COMMENT = 90
_N = Magnitude(1, 0)
_POINT = Point(variable("x"), variable("y"))


def prefix_for(table: Table, prefix: str | None = None) -> str:
    """What every name in the header starts with, before an underscore."""
    if prefix is None:
        made = "_".join(re.findall(r"[a-z0-9]+", table.name.lower()))
        return made if _PREFIX.fullmatch(made) else "repair"
    if not _PREFIX.fullmatch(prefix):
        raise InputError(f"the prefix {prefix[:80]!r} is not a letter and up to 39 letters, digits or _")
    return re.sub("_+", "_", prefix).rstrip("_")  # C++ reserves every name that has two in a row.


def _escaped(text: str) -> list[str]:
    """Each byte as C writes it. With ? and * escaped, nothing starts a trigraph or ends a comment."""
    data = text.encode("utf-8", "backslashreplace")
    return [chr(b) if 32 <= b < 127 and chr(b) not in "\"'?*\\" else f"\\{b:03o}" for b in data]


def _string(text: str) -> str:
    """What initialises an array of char."""
    characters = _escaped(text)
    if len(characters) <= _LONGEST_STRING:
        return f'"{"".join(characters)}"'
    return "{\n" + "".join(f"'{c}',{chr(10) * (i % 16 == 15)}" for i, c in enumerate(characters)) + "0}"


def _comment(text: str) -> str:
    return "".join(_escaped(text[:_LONGEST_COMMENT])) + "..." * (len(text) > _LONGEST_COMMENT)


@dataclass(frozen=True)
class _Code:
    """Temporaries to assign, and then some values."""

    temporaries: list[tuple[str, str]]
    values: list[str]


def _code(*roots: Value) -> _Code:
    temporaries, values = render(roots, C)
    return _Code([(name, _bare(line)) for name, line in temporaries], list(map(_bare, values)))


def _bare(expression: str) -> str:
    """`render` starts with a bracket only if that bracket encloses everything."""
    return expression[1:-1] if expression.startswith("(") else expression


class _Header:
    def __init__(self, table: Table, prefix: str) -> None:
        self.table, self.prefix = table, prefix
        self.program = Program(table)
        self.n = self.program.dispatch.parameters[0]
        self.peak = _N  # Of all the code so far.

    def after(self, *groups: Sequence[Value]) -> list[_Code]:
        """Functions whose arguments may be any value so far, or a step beyond it."""
        arguments = Magnitude(self.peak.slope, self.peak.offset + 1)
        self.peak = largest(peak(roots, arguments) for roots in groups)
        return [_code(*roots) for roots in groups]

    def rules(self) -> dict[str, object]:
        family, rows = self.table.family, {row.name: i for i, row in enumerate(self.table.rows)}
        copies: set[Copy] = set()
        bindings = [variant.binding(family, self.n, self.prefix, copies) for variant in self.program.variants]
        instances = [binding.instance() for binding in bindings]
        wrapped = Ball(family, self.n).bring_in(
            _POINT, sorted(copies, key=lambda c: (abs(c[0]) + abs(c[1]), c))
        )
        wrapping = cache(lambda arguments: peak([wrapped.x, wrapped.y], arguments))

        def function(variant: Variant, binding: Binding, instance: Instance) -> dict[str, object]:
            steps = instance.repair.steps
            roots = [instance.repair.forest.components, instance.depth]
            ends = flattened(steps)
            self.peak = largest([self.peak, peak([binding.fits, *roots, *ends], _N, wrapping)])
            return {
                "variant": variant,
                "row": rows[variant.rule.row],
                "guard": binding.fits is not True and _code(binding.fits),
                "plan": _code(*roots, *ends),
                "edges": len(steps),
            }

        functions = list(map(function, self.program.variants, bindings, instances))
        return {"functions": functions, "wraps": {"x": _code(wrapped.x), "y": _code(wrapped.y)}}

    def geometry(self) -> dict[str, object]:
        """In the order in which values pass through them, so that each bound covers its arguments."""
        family = self.table.family
        places = range(2 * family.degree)
        turns = self.after(*([p.x, p.y] for p in (turn(_POINT) for turn in images(family, "rotations"))))
        inside, *sectors = self.after(
            [Ball(family, self.n).contains(_POINT)],
            *(
                [
                    lies_in(family, 2 * i, _POINT),
                    lies_in(family, 2 * i + 1, _POINT),
                    *family.coordinates(i, _POINT),
                ]
                for i in range(family.degree)
            ),
        )
        # Where a node hangs depends on the flag of its own sector only.
        cases = [(SectorTree(family, (flag,) * family.degree), place) for place in places for flag in (0, 1)]
        combs = [comb(tree, anywhere_in(family, place, 0)) for tree, place in cases]
        positions = self.after(*([c.arms.index(True), c.trunk, c.tooth] for c in combs))
        same_arm = equal(variable("node.arm"), variable("top.arm"))
        node = Comb((same_arm,), variable("node.trunk"), variable("node.tooth"))
        (below,) = self.after([node.below(Comb((True,), variable("top.trunk"), variable("top.tooth")))])
        headings = [tree.heading(place).node for tree, place in cases]
        return {
            "turns": turns,
            "inside": inside,
            "sectors": sectors,
            "positions": list(zip(positions, headings, strict=True)),
            "below": below,
        }


def to_c(table: Table, prefix: str | None = None, proved_by: Mapping[str, str] | None = None) -> str:
    """`proved_by` has the name and version of each solver that proved the table, if any did."""
    prefix = prefix_for(table, prefix)
    header = _Header(table, prefix)
    parts = header.rules() | header.geometry()
    largest_n = header.peak.largest_n(_INT64_MAX)
    if largest_n < table.least:
        raise InputError(f"{table.origin}: its values do not fit in 64 bits, even at its least size")
    jinja = jinja2.Environment(undefined=jinja2.StrictUndefined, trim_blocks=True, keep_trailing_newline=True)
    jinja.filters |= {"c_string": _string, "c_comment": _comment}
    template = jinja.from_string(Path(__file__).with_name("header.h.j2").read_text(encoding="utf-8"))
    return template.render(
        parts,
        table=table,
        program=header.program,
        p=prefix,
        P=prefix.upper(),
        largest_n=largest_n,
        proved=bool(proved_by),
        standing=standing(table, proved_by),
    )
