"""Running a table: its terms become Python functions, each compiled when first needed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any, NoReturn, TypeVar, cast

from repaircert.model.errors import InputError
from repaircert.model.family import Size, parts
from repaircert.model.network import Network
from repaircert.model.places import Signature, off_tree
from repaircert.model.points import Fault, Node, split
from repaircert.model.terms import all_of, not_
from repaircert.selectors.dispatch import Attempt, Dispatch
from repaircert.selectors.explanation import UnfittedError
from repaircert.selectors.faults import require_placement
from repaircert.selectors.plan import Plan
from repaircert.selectors.source import assignments, compiled, flattened
from repaircert.selectors.table import Table

_P = TypeVar("_P", bound=Plan)
_OUTSIDE = -1  # In place of an attempt: a fault is outside the ball.


class _Outcome:
    """The plan of one attempt."""

    def __init__(self, attempt: Attempt, inputs: Sequence[str]) -> None:
        self.attempt, self.inputs = attempt, inputs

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
        return compiled(self.inputs, body)


class Selector:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.dispatch = Dispatch(table)
        self._choosers: dict[Signature, tuple[Callable[..., int | None], list[_Outcome]]] = {}
        self.network = lru_cache(maxsize=64)(self._network)

    def _network(self, n: Size) -> Network:
        table = self.table
        if len(parts(n)) == len(table.family.parameters) and min(parts(n)) < table.least:
            sizes = table.family.sizes_from(table.least)
            raise InputError(f"{table.origin} holds for {sizes}, not {table.family.at(n)}")
        return Network(table.family, n)

    def select(self, n: Size, faults: tuple[Fault, ...], kind: type[_P]) -> _P:
        """The plan for one placement, as a `kind`, in O(1) time and memory.

        Only a table with `links` takes links. They must be distinct links between healthy nodes.
        """
        table, network = self.table, self.network(n)
        nodes, links = split(faults) if table.links else (cast(tuple[Node, ...], faults), ())
        if (faults and len(faults) not in table.sizes) or (0, 0) in nodes or len(set(nodes)) < len(nodes):
            self._refuse(network, nodes, len(faults))
        signature, values = self.dispatch.locate(faults)
        if not signature or signature[0] == self._off_tree:
            case, flags = "the tree is whole" if faults else "no faults", table.rows[0].rules[0].tree.flags
            plan = kind(
                table.family.origin, n, (), table.name, case, flags, (), 1, network.diameter, 1, 0, links
            )
        else:
            choose, outcomes = self._choosers.get(signature) or self._compile(signature)
            index = choose(*parts(n), *values)
            if index == _OUTSIDE:
                self._refuse(network, nodes, len(faults))
            if index is None:
                raise UnfittedError(table, n, faults)
            outcome = outcomes[index]
            case = outcome.attempt.binding.rule.row
            plan = kind(
                table.family.origin, n, nodes, table.name, case, *outcome.run(*parts(n), *values), links
            )  # type: ignore[call-arg]
        plan.__dict__["network"] = network  # A network file may change or move after this.
        return plan

    @cached_property
    def _off_tree(self) -> int:
        return off_tree(self.table.family)

    def _compile(self, signature: Signature) -> tuple[Callable[..., int | None], list[_Outcome]]:
        dispatch = self.dispatch
        attempts, inputs = dispatch.attempts(signature), dispatch.inputs(signature)
        outside = not_(all_of(map(dispatch.ball.contains, dispatch.faults(signature))))
        body = []
        for index, condition in [(_OUTSIDE, outside), *enumerate(attempt.fits for attempt in attempts)]:
            lines, (holds,) = assignments([condition])
            body += [*lines, f"if {holds}: return {index}"]
        chooser = compiled(inputs, [*body, "return None"]), [_Outcome(a, inputs) for a in attempts]
        self._choosers[signature] = chooser
        return chooser

    def _refuse(self, network: Network, nodes: tuple[Node, ...], count: int) -> NoReturn:
        table = self.table
        require_placement(network, nodes)
        problem = "too many faults" if count > table.sizes[-1] else "wrong number of faults"
        covered = " or ".join(map(str, table.sizes))
        raise InputError(f"{problem}: {table.origin} repairs {covered}, not {count}")
