"""`repaircert.select`: from a family, a size and faults to a plan."""

from __future__ import annotations

import os
import warnings
from functools import lru_cache
from pathlib import Path

from repaircert.model.errors import InputError
from repaircert.model.family import family_named
from repaircert.model.network import Network
from repaircert.plan import MovedPlan, Plan
from repaircert.selectors.faults import (
    Address,
    Faults,
    as_address,
    as_nodes,
    as_size,
    from_labels,
    require_placement,
)
from repaircert.selectors.files import read_text
from repaircert.selectors.loader import TableLike, load, loads, shipped, shipped_names
from repaircert.selectors.plan import shifted
from repaircert.selectors.selector import Selector
from repaircert.selectors.table import Table

_PREFERRED = ("pinwheel", "pinwheel-3", "corrected")


class TableWarning(UserWarning):
    """The plan comes from a table that has a `caution`, such as one that is known to be wrong."""


def select(
    family: str,
    n: int,
    faults: Faults,
    table: TableLike | None = None,
    *,
    source: Address | None = None,
    labels: bool = False,
) -> Plan:
    """The repair plan for these faults, in O(1) time and memory.

    `table` is a shipped name, a path or a loaded table. By default it is the best proved table
    for that many faults. `source` is the node that broadcasts, as a point or a label. With
    `labels`, the faults are labels and not points.
    """
    n, family = as_size(n), str(family)
    nodes = from_labels(Network(family_named(family), n), faults) if labels else as_nodes(faults)
    selector = _default(family, len(nodes)) if table is None else _chosen(family, table)
    if source is None:
        plan = selector.select(n, nodes, Plan)
    else:
        network = Network(selector.table.family, n)
        source = as_address(network, source, "source")
        require_placement(network, nodes, source)
        plan = selector.select(n, tuple(shifted(network, node, source, -1) for node in nodes), Plan)
        plan = plan if source == plan.source else MovedPlan.of(plan, source)
    if selector.table.caution:
        warnings.warn(f"{selector.table.name}: {selector.table.caution}", TableWarning, stacklevel=2)
    plan.selected_by(selector.dispatch)
    return plan


@lru_cache(maxsize=64)
def _default(family: str, size: int) -> Selector:
    most = 0
    for kind in _PREFERRED:
        if (name := f"{family_named(family).name}-{kind}") in shipped_names():
            if size in (0, *shipped(name).sizes):
                return _selector(family_named(family).name, shipped(name))
            most = max(most, *shipped(name).sizes)
    raise InputError(f"too many faults: the shipped tables repair up to {most}, not {size}")


def _chosen(family: str, table: TableLike) -> Selector:
    is_path = isinstance(table, str | os.PathLike) and str(table).lower() not in shipped_names()
    if isinstance(table, Table) or not (is_path and os.path.exists(table)):
        return _selector(family, load(table))
    # The file is read at each call, so that an edit is seen: time stamps can be too coarse.
    return _selector(family, load(_parsed(read_text(Path(table)), os.fspath(table))))


_parsed = lru_cache(maxsize=16)(loads)


@lru_cache(maxsize=64)
def _selector(family: str, table: Table) -> Selector:
    name = family_named(family).name
    if table.family.name != name:
        raise InputError(f"{table.origin} is a table for the {table.family.name} family, not for {name}")
    return Selector(table)
