"""The fast path: the table's terms select plans for a whole chunk, and the compiled oracle judges them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import repeat

import numpy as np

from repaircert.checks.validation import bitsearch
from repaircert.checks.validation.bitsearch import COMPONENTS, DEPTH, FAILURES, USEFUL_EDGES, obligations
from repaircert.checks.validation.chunks import Chunk, spots
from repaircert.checks.validation.plain import TERMS, selector_of
from repaircert.checks.validation.program import LARGEST, Array, Program, assemble
from repaircert.checks.validation.tally import NO_ROW, Count, Outcome, Tally
from repaircert.model.errors import InternalError
from repaircert.model.network import Network
from repaircert.model.places import Signature
from repaircert.model.points import Node, Point, show
from repaircert.selectors.dispatch import Attempt
from repaircert.selectors.families import GAUSSIAN
from repaircert.selectors.instance import Binding
from repaircert.selectors.source import flattened
from repaircert.selectors.table import Table


class _Code:
    """A binding's programs. Their inputs are n, then u and v of each fault in the pattern's order."""

    def __init__(self, binding: Binding, order: tuple[int, ...]) -> None:
        self.binding = binding
        self.inputs = ["n", *(f"{letter}{i}" for i in order for letter in "uv")]
        self.fits = assemble([binding.fits], self.inputs)

    @cached_property
    def plan(self) -> Program:
        """Gives c, the three bounds, and five numbers for each step."""
        with TERMS:
            instance = self.binding.instance()
            changes = LARGEST if instance.changes is None else instance.changes
            numbers = [instance.repair.forest.components, instance.depth, instance.components, changes]
            return assemble([*numbers, *flattened(instance.repair.steps)], self.inputs)


@dataclass(frozen=True)
class _Attempt:
    row: int
    code: _Code
    inputs: list[int]  # Which of (n, u0, v0, u1, ...) the code takes, in its order.
    tree: tuple[int, ...]
    turn: tuple[Node, Node]  # The images of (1, 0) and (0, 1).


class _Selector:
    """The attempts of `Dispatch`. Those that differ only by a rotation share their code."""

    def __init__(self, table: Table) -> None:
        self.dispatch = selector_of(table).dispatch
        self.rows = {row.name: index for index, row in enumerate(table.rows)}
        self._codes: dict[object, _Code] = {}
        self._attempts: dict[Signature, list[_Attempt]] = {}

    def attempts(self, signature: Signature) -> list[_Attempt]:
        if signature not in self._attempts:
            attempts = self.dispatch.attempts(signature)
            self._attempts[signature] = [self._attempt(signature, a) for a in attempts]
        return self._attempts[signature]

    def _attempt(self, signature: Signature, attempt: Attempt) -> _Attempt:
        binding, turn, order = attempt.binding, attempt.turn, attempt.order
        key = binding.rule, binding.image, *(turn.inverse.place(signature[i]) for i in order)
        if key not in self._codes:
            self._codes[key] = _Code(binding, order)
        return _Attempt(
            self.rows[binding.rule.row],
            self._codes[key],
            [0, *(1 + 2 * i + j for i in order for j in (0, 1))],
            attempt.flags,
            (turn(Point(1, 0)).node, turn(Point(0, 1)).node),
        )


_selector_of = lru_cache(maxsize=4)(_Selector)


@dataclass(frozen=True)
class Batch:
    """The placements of a chunk that one attempt took. The arrays are those of `bitsearch.check`."""

    row: int
    tree: tuple[int, ...]
    positions: Array  # In the chunk.
    faults: Array
    steps: Array
    depth_bounds: Array
    report: Array

    def placement(self, index: int) -> tuple[Node, ...]:
        return tuple([(x, y) for x, y in self.faults[:, :, index].tolist()])


def load_kernels() -> None:
    """Compile them, or load them, now: in the main thread Ctrl-C can stop that."""
    nothing = np.empty((0, 0, 0), np.int64)
    no_plans = assemble([], [])(np.empty((0, 0), np.int64))
    bitsearch.check(bitsearch.tree(Network(GAUSSIAN, 1), (0, 0, 0, 0)), nothing, nothing, no_plans)


@lru_cache(maxsize=4)
def _spots(n: int, in_sector: bool) -> Array:
    return np.array(spots(n, in_sector), np.int64).T


def batches(table: Table, chunk: Chunk) -> list[Batch]:
    """Raises OverflowError if the table's numbers are too large for machine words."""
    network = chunk.network
    with TERMS:
        attempts = _selector_of(table).attempts(chunk.signature)
    indices, rising = chunk.pick(np.arange(chunk.start, chunk.stop))
    picked = [
        (p, _spots(network.diameter, p % 2 == 1).take(i[rising], 1))
        for p, i in zip(chunk.signature, indices, strict=True)
    ]
    faults = np.array([chunk.node(place, *uv) for place, uv in picked])
    left = np.arange(faults.shape[2])
    inputs = np.vstack([np.full_like(left, network.diameter), *(uv for _, uv in picked)])
    found = []
    for attempt in attempts:
        if not len(left):
            break
        given = inputs[attempt.inputs]
        (fits,) = attempt.code.fits(given).astype(bool)
        if fits.any():
            plans = attempt.code.plan(given.compress(fits, 1))
            found.append(_judge(chunk, attempt, left[fits], faults.take(left[fits], 2), plans))
            left, inputs = left[~fits], inputs.compress(~fits, 1)
    if len(left):
        report = np.zeros((FAILURES + 1, len(left)), np.int64)
        report[FAILURES] = True  # No row fits, so there is no plan to judge.
        found.append(Batch(NO_ROW, (), left, faults.take(left, 2), report[:0], report[DEPTH], report))
    return found


def _judge(chunk: Chunk, attempt: _Attempt, positions: Array, faults: Array, plans: Array) -> Batch:
    steps = plans[4:].reshape(-1, 5, len(positions))
    (ax, ay), (bx, by) = attempt.turn
    x, y = steps[:, 1::2], steps[:, 2::2]
    steps[:, 1::2], steps[:, 2::2] = ax * x + bx * y, ay * x + by * y
    with TERMS:
        tree = bitsearch.tree(chunk.network, attempt.tree)
    report = bitsearch.check(tree, faults, steps, plans[1:4])
    batch = Batch(attempt.row, attempt.tree, positions, faults, steps, plans[1], report)
    if (wrong := report[COMPONENTS] != plans[0]).any():
        where = f"n = {chunk.network.diameter}, faults {show(*batch.placement(int(wrong.argmax())))}"
        raise InternalError(f"the oracle and the selector count the components differently at {where}")
    return batch


def tally(n: int, found: list[Batch]) -> Tally:
    result = Tally()
    failing = []
    for batch in found:
        failed = np.flatnonzero(batch.report[FAILURES])
        most = batch.report[[COMPONENTS, USEFUL_EDGES, DEPTH]].max(1).tolist()
        result.add((n, len(batch.faults), batch.row), Count(len(batch.positions), len(failed), *most))
        if len(failed):
            failing.append((batch.positions[failed[0]], batch.row, batch.placement(failed[0])))
    for _, row, faults in sorted(failing):
        result.first_failures.setdefault(row, (n, faults))
    return result


def outcomes(found: list[Batch]) -> list[Outcome]:
    """In the order of the chunk."""
    placed = {p: o for batch in found for p, o in zip(batch.positions.tolist(), _unfold(batch), strict=True)}
    return [placed[position] for position in range(len(placed))]


def _unfold(batch: Batch) -> Iterator[Outcome]:
    """Field by field, which makes far fewer lists for the garbage collector than case by case."""
    placements = zip(*(zip(x, y, strict=True) for x, y in batch.faults.tolist()), strict=True)
    if batch.row == NO_ROW:
        return map(Outcome, placements)
    steps = [
        [((ax, ay), (bx, by)) if used else None for used, ax, ay, bx, by in zip(*step, strict=True)]
        for step in batch.steps.tolist()
    ] or [[None] * len(batch.positions)]
    return map(
        Outcome,
        placements,
        repeat(batch.row),
        repeat(batch.tree),
        (tuple(filter(None, edges)) for edges in zip(*steps, strict=True)),
        *batch.report[: DEPTH + 1].tolist(),
        batch.depth_bounds.tolist(),
        *batch.report[DEPTH + 1 : FAILURES].astype(bool).tolist(),
        map(obligations, batch.report[FAILURES].tolist()),
    )
