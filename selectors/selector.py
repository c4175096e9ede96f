"""Running a table: its terms become Python functions, each compiled when first needed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NoReturn, TypeVar

from repaircert.model.errors import InputError, NoRowError
from repaircert.model.network import Network
from repaircert.model.places import Signature, locate
from repaircert.model.points import Node, show
from repaircert.selectors.dispatch import Attempt, Dispatch
from repaircert.selectors.faults import require_placement
from repaircert.selectors.plan import Plan
from repaircert.selectors.source import assignments, compiled, flattened
from repaircert.selectors.table import Table

_P = TypeVar("_P", bound=Plan)


def _function(size: int, body: Sequence[str]) -> Callable[..., Any]:
    return compiled(["n", *(f"{c}{i}" for i in range(size) for c in "uv")], body)


class _Outcome:
    """The plan of one attempt."""

    def __init__(self, attempt: Attempt) -> None:
        self.attempt = attempt

    @cached_property
    def run(self) -> Callable[..., tuple[Any, ...]]:
        """Gives the fields of a `Plan`, from `tree` on."""
        instance = self.attempt.instance()
        forest, steps = instance.repair.forest, instance.repair.steps
        numbers = [forest.components, instance.depth, instance.components]
        numbers += [] if instance.changes is None else [instance.changes]
        ends = flattened(steps)
        body, code = assignments([*ends, *numbers])
        body.append("edges = ()")
        for i in range(0, len(ends), 5):
            body.append("if {}: edges += ((({}, {}), ({}, {})),)".format(*code[i : i + 5]))
        fields = [*code[len(ends) :], "None"][:4]
        body.append(f"return {forest.tree.flags}, edges, {', '.join(fields)}")
        return _function(len(forest.faults), body)


class Selector:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.dispatch = Dispatch(table)
        self._choosers: dict[Signature, tuple[Callable[..., int | None], list[_Outcome]]] = {}

    def select(self, n: int, faults: tuple[Node, ...], kind: type[_P]) -> _P:
        """The plan for one placement, as a `kind`, in O(1) time and memory."""
        table = self.table
        family = table.family
        if n < table.least:
            letter = family.letter
            raise InputError(f"{table.origin} holds for {letter} >= {table.least}, not {letter} = {n}")
        if not faults:
            flags = table.rows[0].rules[0].tree.flags
            return kind(family.name, n, (), table.name, "no faults", flags, (), 1, n, 1, 0)
        if len(faults) not in table.sizes or (0, 0) in faults or len(set(faults)) < len(faults):
            self._refuse(n, faults)
        signature: Signature = ()
        arguments = [n]
        for place, u, v in sorted([locate(family, fault) for fault in faults]):
            if u + v > n:
                self._refuse(n, faults)
            signature += (place,)
            arguments += u, v
        choose, outcomes = self._choosers.get(signature) or self._compile(signature)
        index = choose(*arguments)
        if index is None:
            raise NoRowError(f"no row of {table.origin} fits {show(*faults)} at {family.letter} = {n}")
        outcome = outcomes[index]
        case = outcome.attempt.binding.rule.row
        return kind(family.name, n, faults, table.name, case, *outcome.run(*arguments))

    def _compile(self, signature: Signature) -> tuple[Callable[..., int | None], list[_Outcome]]:
        attempts = self.dispatch.attempts(signature)
        body = []
        for index, attempt in enumerate(attempts):
            lines, (fits,) = assignments([attempt.fits])
            body += [*lines, f"if {fits}: return {index}"]
        chooser = _function(len(signature), [*body, "return None"]), [_Outcome(a) for a in attempts]
        self._choosers[signature] = chooser
        return chooser

    def _refuse(self, n: int, faults: tuple[Node, ...]) -> NoReturn:
        table = self.table
        require_placement(Network(table.family, n), faults)
        problem = "too many faults" if len(faults) > table.sizes[-1] else "wrong number of faults"
        covered = " or ".join(map(str, table.sizes))
        raise InputError(f"{problem}: {table.origin} repairs {covered}, not {len(faults)}")
