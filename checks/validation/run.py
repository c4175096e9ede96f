"""`validate`: hand out the chunks, and gather their results in order."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from math import comb
from pathlib import Path

from repaircert.checks.validation import sheet
from repaircert.checks.validation.chunks import chunks
from repaircert.checks.validation.job import Packed, examine
from repaircert.checks.validation.result import Validation, summarise
from repaircert.checks.validation.tally import Tally
from repaircert.model import limits
from repaircert.model.errors import InputError, InternalError
from repaircert.model.network import Network
from repaircert.proofs.workers import workers
from repaircert.selectors.faults import as_size
from repaircert.selectors.files import replacing
from repaircert.selectors.loader import TableLike, load
from repaircert.selectors.table import Table


def runs_of(table: Table, ns: Iterable[int], sizes: Iterable[int] | None) -> list[tuple[int, int]]:
    """Each (n, number of faults) to validate, in order."""
    letter, chosen = table.family.letter, set()
    for n in map(as_size, ns):
        limits.enforce(f"the oracle's {letter}", n, limits.ORACLE_N)
        if n < table.least:
            raise InputError(f"{table.origin} holds for {letter} >= {table.least}, not {letter} = {n}")
        chosen.add(n)
    counts = sorted(set(table.sizes if sizes is None else sizes))
    for size in counts:
        if size not in table.sizes:
            covered = " or ".join(map(str, table.sizes))
            raise InputError(f"wrong number of faults: {table.origin} repairs {covered}, not {size}")
    runs = [(n, size) for n in sorted(chosen) for size in counts]
    if not placements(table, runs):
        raise InputError("there is no placement to validate")
    return runs


def placements(table: Table, runs: Iterable[tuple[int, int]]) -> int:
    return sum(comb(table.family.order(n) - 1, size) for n, size in runs)


def validate(
    table: TableLike,
    ns: Iterable[int],
    sizes: Iterable[int] | None = None,
    *,
    csv: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[int], None] = lambda _: None,
) -> Validation:
    """Check the plan of every placement, for each n of `ns` and each number of faults of `sizes`.

    `on_progress` is called with each number of placements done.
    """
    table = load(table)
    runs = runs_of(table, ns, sizes)
    networks = [(Network(table.family, n), size) for n, size in runs]
    work = (c for network, size in networks for c in chunks(network, size, 1 + 200_000 // network.order))
    packed, tally = Packed.of(table), Tally()
    with _output(csv) as write, workers(jobs, scheduler) as pool:
        write(sheet.header(False))
        for _, (part, lines) in pool.map(examine, ((None, (packed, c, csv is not None)) for c in work)):
            write(lines)
            tally.extend(part)
            on_progress(part.cases)
        if tally.cases != placements(table, runs):
            raise InternalError(f"{tally.cases} placements were validated, not {placements(table, runs)}")
        return summarise(table, "plain", False, runs, tally)


@contextmanager
def _output(csv: str | os.PathLike[str] | None) -> Iterator[Callable[[bytes], object]]:
    if csv is None:
        yield lambda _: None
        return
    with replacing(Path(csv)) as scratch, scratch.open("wb") as file:
        yield file.write
