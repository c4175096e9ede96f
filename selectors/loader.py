"""From a shipped name, a path or TOML text to a checked `Table`."""

from __future__ import annotations

import ast
import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any, TypeAlias

from repaircert.model import limits
from repaircert.model.errors import InputError, unknown
from repaircert.model.family import family_named
from repaircert.model.symmetry import GROUPS, images
from repaircert.model.trees import tree_from
from repaircert.selectors import claims, pattern, vocabulary
from repaircert.selectors.evaluate import Definition, Scope
from repaircert.selectors.files import read_text
from repaircert.selectors.instance import Binding
from repaircert.selectors.schema import CaseSpec, Document, EntrySpec, Inherited, KeyPath, RowSpec
from repaircert.selectors.syntax import Expression, parse
from repaircert.selectors.table import Entry, Row, RowClaim, Rule, Table

TableLike: TypeAlias = Table | str | os.PathLike[str]
_SHIPPED = Path(__file__).with_name("tables")
_Layers: TypeAlias = Sequence[tuple[KeyPath, Inherited]]  # The table, a row, and perhaps a case.


@cache
def shipped_names() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in _SHIPPED.glob("*.toml")))


@cache
def shipped(name: str) -> Table:
    """A shipped table. The tests check its expressions, so that loading need not."""
    if name not in shipped_names():
        raise unknown("table", name, shipped_names())
    return _Reader(Document(read_text(_SHIPPED / f"{name}.toml"), name)).table()


def load(table: TableLike) -> Table:
    """A table by shipped name or by path. A shipped name wins; write ./NAME for a file."""
    if isinstance(table, Table):
        return table
    if not isinstance(table, str | os.PathLike):
        raise InputError(f"the table must be a name, a path or a loaded table, not {repr(table)[:80]}")
    if isinstance(table, str):
        if table.lower() in shipped_names():
            return shipped(table.lower())
        if not os.path.exists(table) and not {".", "/", os.sep} & set(table):
            raise unknown("table or file", table, shipped_names())
    return loads(read_text(Path(table)), os.fspath(table))


def loads(text: str, origin: str = "table.toml") -> Table:
    """A table from its text."""
    if not isinstance(text, str):
        raise InputError(f"the text of a table must be a str, not {type(text).__name__}")
    limits.enforce(f"{origin}: the size in bytes", len(text), limits.FILE_BYTES)
    table = _Reader(Document(text, origin)).table()
    hands = [image for image in images(table.family, table.symmetry) if image.turns == 0]
    for rule, image in product(table.rules, hands):
        # One run on unknowns meets every wrong name, wrong type and nonlinear product.
        binding = Binding(rule, image, pattern.SIZE, [pattern.slot(i) for i in range(rule.size)])
        binding.instance()
        for claim in rule.claims:
            claims.as_terms(claim, binding)
    return table


class _Reader:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.spec = spec = document.spec()
        self.rule_count = 0
        self.definition = cache(self._definition)  # A table's `let` is read once, and not for each rule.
        self.patterns: dict[object, pattern.Pattern] = {}
        with self.at("family"):
            self.family = family_named(spec.family)
        self.constants = vocabulary.constants(self.family, pattern.SIZE)
        self.functions = vocabulary.arithmetic(self.family)
        self.trees = {}
        for name, flags in spec.trees.items():
            with self.at("trees", name):
                self.trees[name] = tree_from(self.family, flags).flags

    @contextmanager
    def at(self, *path: str | int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.document.where(*path)}: {error}") from None

    def require(self, holds: object, path: KeyPath, complaint: str) -> None:
        if not holds:
            raise InputError(f"{self.document.where(*path)}: {complaint}")

    def parse(self, text: str | int, *path: str | int) -> Expression:
        return parse(text, self.document.where(*path))

    def table(self) -> Table:
        spec, origin = self.spec, self.document.origin
        symmetry = spec.symmetry.strip().lower()
        self.require(symmetry in GROUPS, ("symmetry",), str(unknown("symmetry", symmetry, GROUPS)))
        self.require(spec.least >= 1, ("from",), "the least size must be at least 1")
        sizes = tuple(sorted(set(spec.sizes)))
        self.require(
            sizes and sizes[0] >= 0 and sizes[-1], ("sizes",), "list numbers of faults, such as [1, 2]"
        )
        with self.at("sizes"):
            limits.enforce("the number of faults", sizes[-1], limits.FAULTS)
        self.require(spec.row, ("row",), "a table needs at least one [[row]]")
        rows: dict[str, Row] = {}
        for index, row in enumerate(spec.row):
            self.require(row.name.strip(), ("row", index, "name"), "a row needs a name")
            self.require(row.name not in rows, ("row", index, "name"), "another row has this name")
            rows[row.name] = Row(row.name, row.reading, row.change, tuple(self.rules(index, row)))
        return Table(
            name=spec.name or Path(origin).stem,
            about=spec.about,
            caution=spec.caution,
            family=self.family,
            least=spec.least,
            sizes=tuple(size for size in sizes if size),
            symmetry=symmetry,
            rows=tuple(rows.values()),
            origin=origin,
            text=self.document.text,
            partial=spec.partial,
        )

    def rules(self, index: int, row: RowSpec) -> Iterator[Rule]:
        outer: _Layers = [((), self.spec), (("row", index), row)]
        cases: list[_Layers] = [
            [*outer, (("row", index, "case", i), case)] for i, case in enumerate(row.case)
        ]
        for layers in cases or [outer]:
            each: dict[str, list[int]] = {}
            for path, layer in layers:
                for name, values in layer.each.items() if isinstance(layer, CaseSpec) else ():
                    self.check_name(name, (*path, "each", name))
                    self.require(values, (*path, "each", name), "list at least one value")
                    each[name] = values
            self.rule_count += math.prod(map(len, each.values()))
            with self.at(*layers[-1][0]):
                limits.enforce("the number of rows and cases", self.rule_count, limits.RULES)
            for choice in product(*each.values()):
                yield self.rule(row.name, layers, dict(zip(each, choice, strict=True)))

    def innermost(self, layers: _Layers, key: str, required: bool = True) -> tuple[Any, KeyPath]:
        for path, layer in reversed(layers):
            if (value := getattr(layer, key, None)) is not None:
                return value, (*path, key)
        self.require(not required, (*layers[-1][0], key), "this key is missing")
        return None, ()

    def rule(self, name: str, layers: _Layers, constants: Mapping[str, int]) -> Rule:
        definitions = dict(
            self.definition(head, body, (*path, "let", head), tuple(constants))
            for path, layer in layers
            for head, body in layer.let.items()
        )
        spec, path = self.innermost(layers, "tree")
        with self.at(*path):
            tree = tree_from(self.family, spec, self.trees)
        entries, path = self.innermost(layers, "repair", required=False)
        with self.at(*path):
            limits.enforce("the number of entries", len(entries or ()), limits.ENTRIES)
        repair = tuple(self.entry(entry, (*path, i)) for i, entry in enumerate(entries or ()))
        guards = tuple(
            self.parse(layer.when, *at, "when")
            for at, layer in layers
            if isinstance(layer, CaseSpec) and layer.when is not None
        )
        depth, components = (self.innermost(layers, key) for key in ("depth", "components"))
        changes, path = self.innermost(layers, "changes", required=False)
        return Rule(
            row=name,
            constants=constants,
            definitions=definitions,
            pattern=self.pattern(layers, constants, definitions),
            guards=guards,
            tree=tree,
            repair=repair,
            depth=self.parse(depth[0], *depth[1]),
            components=self.parse(components[0], *components[1]),
            changes=None if changes is None else self.parse(changes, *path),
            claims=self.claims(layers),
        )

    def claims(self, layers: _Layers) -> tuple[RowClaim, ...]:
        found: dict[str, RowClaim] = {}
        for at, layer in layers:
            for index, spec in enumerate(layer.claim if isinstance(layer, CaseSpec) else ()):
                path = (*at, "claim", index)
                with self.at(*path):
                    limits.enforce("the number of claims", len(found) + 1, limits.ENTRIES)
                self.require(spec.name.strip(), (*path, "name"), "a claim needs a name")
                self.require(spec.name not in found, (*path, "name"), "another claim has this name")
                piece, when = (
                    None if text is None else self.parse(text, *path, key)
                    for key, text in (("piece", spec.piece), ("when", spec.when))
                )
                holds = self.parse(spec.holds, *path, "holds")
                found[spec.name] = RowClaim(spec.name, holds, piece, when, spec.says)
        return tuple(found.values())

    def pattern(
        self, layers: _Layers, constants: Mapping[str, int], definitions: Mapping[str, Definition]
    ) -> pattern.Pattern:
        texts, path = self.innermost(layers, "faults")
        complaint = f"the row has {len(texts)} faults, but `sizes` is {self.spec.sizes}"
        self.require(texts and len(texts) in self.spec.sizes, path, complaint)
        key = (path, *constants.items(), *definitions.items())  # Cases share their row's pattern.
        if key not in self.patterns:
            faults = [self.parse(text, *path) for text in texts]
            for name in {name for fault in faults for name in fault.names()}:
                self.require(name not in vocabulary.NETWORK_FUNCTIONS, path, f"a pattern cannot use {name!r}")
                stray = re.fullmatch(r"d[0-9]+", name) and name not in {*self.constants, *definitions}
                self.require(not stray, path, f"the directions are d0 to d{self.family.degree - 1}")
            scope = Scope({**self.constants, **constants}, definitions, self.functions)
            self.patterns[key] = pattern.solve(faults, scope)
        return self.patterns[key]

    def entry(self, spec: EntrySpec, path: KeyPath) -> Entry:
        texts = [spec.first] if isinstance(spec.first, str) else spec.first
        self.require(texts, (*path, "first"), "list at least one edge")
        with self.at(*path, "first"):
            limits.enforce("the number of edges in a list", len(texts), limits.CANDIDATES)
        return Entry(
            self.parse(spec.piece, *path, "piece"),
            tuple(self.parse(text, *path, "first") for text in texts),
            None if spec.when is None else self.parse(spec.when, *path, "when"),
        )

    def _definition(
        self, head: str, body: str | int, path: KeyPath, constants: tuple[str, ...]
    ) -> tuple[str, Definition]:
        tree = self.parse(head, *path).tree
        parts = [tree.func, *tree.args] if isinstance(tree, ast.Call) else [tree]
        names = [part.id for part in parts if isinstance(part, ast.Name)]
        well_formed = len(set(names)) == len(parts)
        self.require(well_formed, path, "expected a name, or an operator such as 'Tail(i, a)'")
        self.require(names[0] not in constants, path, "`each` already gives this name")
        self.check_name(names[0], path)
        return names[0], Definition(tuple(names[1:]), self.parse(body, *path))

    def check_name(self, name: str, path: KeyPath) -> None:
        built_in = {*self.constants, *self.functions, *vocabulary.NETWORK_FUNCTIONS}
        self.require(name.isidentifier(), path, f"{name!r} is not a name")
        self.require(name not in built_in, path, f"{name!r} is built in; choose another name")
