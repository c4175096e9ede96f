"""`repaircert.select`: from a family, a size and faults to a plan."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from repaircert.model.errors import InputError
from repaircert.model.family import family_named
from repaircert.selectors.faults import as_nodes, as_size
from repaircert.selectors.loader import TableLike, load, shipped_names
from repaircert.selectors.plan import Plan
from repaircert.selectors.selector import Selector
from repaircert.selectors.table import Table


def select(
    family: str, n: int, faults: Iterable[Iterable[int]] | str, table: TableLike | None = None
) -> Plan:
    """The repair plan for these faults, in O(1) time and memory.

    `table` is a shipped name, a path or a loaded table. By default it is the best proved table
    for that many faults.
    """
    nodes = as_nodes(faults)
    if not (table is None or isinstance(table, str | Table)):
        table = Path(table)
    return _selector(family, table, len(nodes), _version(table)).select(as_size(n), nodes, Plan)


def _version(table: TableLike | None) -> object:
    """What changes when a table's file is edited, so that the edit is seen."""
    if table is None or isinstance(table, Table) or table in shipped_names():
        return None
    try:
        with open(table, "rb") as file:
            return file.read(1 << 23)
    except OSError:
        return None  # `load` names the cause.


@lru_cache(maxsize=64)
def _selector(family: str, table: TableLike | None, size: int, version: object) -> Selector:
    name = family_named(family).name
    loaded = load(f"{name}-corrected" if table is None else table)
    if loaded.family.name != name:
        raise InputError(f"{loaded.origin} is a table for the {loaded.family.name} family, not for {name}")
    return Selector(loaded)
