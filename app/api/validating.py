"""`repaircert.validate`."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Literal, TypeAlias

from repaircert.model import limits
from repaircert.model.errors import InputError
from repaircert.selectors.faults import as_whole
from repaircert.selectors.loader import TableLike, load
from repaircert.selectors.table import Table

if TYPE_CHECKING:
    from repaircert.checks.validation import Validation

Numbers: TypeAlias = int | Iterable[int] | str | None  # Text is as the command takes it: "5,8..10".
_RANGE = re.compile(r"\s*([0-9]{1,100})\s*(?:(?:\.{2,3}|[-–−…])\s*([0-9]{1,100})\s*)?")


def validate(
    table: TableLike,
    n: Numbers = None,
    sizes: Numbers = None,
    *,
    engine: str = "auto",
    optimum: bool = False,
    csv: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    checkpoints: Literal["off", "resume", "restart"] = "off",
    on_progress: Callable[[int], None] = lambda _: None,
    on_note: Callable[[str], None] = lambda _: None,
) -> Validation:
    """Check the plan of every placement by graph search, for each n and each number of faults of `sizes`.

    The defaults are the table's first eight n, and all of its sizes. `on_progress` is called with
    each number of placements done, and `on_note` with remarks for a person.
    """
    from repaircert.checks import validation

    loaded = load(table)
    return validation.validate(
        loaded,
        *scope(loaded, n, sizes),
        engine=engine,
        optimum=optimum,
        csv=csv,
        jobs=jobs,
        scheduler=scheduler,
        checkpoints=checkpoints,
        on_progress=on_progress,
        on_note=on_note,
    )


def scope(table: Table, n: Numbers, sizes: Numbers) -> tuple[Iterable[int], Iterable[int]]:
    """The values of n and the numbers of faults that are meant."""
    return (
        range(table.least, table.least + 8) if n is None else _numbers(n, "--n", limits.ORACLE_N),
        table.sizes if sizes is None else _numbers(sizes, "--size", limits.FAULTS),
    )


def _numbers(given: int | Iterable[int] | str, option: str, limit: int) -> Iterable[int]:
    if not isinstance(given, str):
        return given if isinstance(given, Iterable) else [as_whole(given)]
    numbers: set[int] = set()
    for part in given.split(","):
        if not (match := _RANGE.fullmatch(part)):
            raise InputError(f"cannot read {option} {given[:80]!r}; write it as 2, as 2..5 or as 2,4..6")
        first, last = int(match[1]), int(match[2] or match[1])
        if first > last:
            raise InputError(f"the range {part.strip()} of {option} is empty; put the smaller end first")
        limits.enforce(f"for the oracle, {option} {last}", last, limit)
        numbers.update(range(first, last + 1))
    return sorted(numbers)
