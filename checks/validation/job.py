"""What a worker does with one chunk, whether it is a thread, a process or part of a cluster."""

from __future__ import annotations

import threading
import zlib
from dataclasses import dataclass
from functools import lru_cache

from repaircert.checks.validation import plain, sheet
from repaircert.checks.validation.chunks import Chunk
from repaircert.checks.validation.tally import Count, Tally
from repaircert.selectors.loader import loads, shipped, shipped_names
from repaircert.selectors.table import Table

TERMS = threading.RLock()  # Terms are interned, so only one thread at a time may build them.


@dataclass(frozen=True)
class Packed:
    """A table on its way to another process. Terms do not pickle, so its text travels."""

    data: bytes
    origin: str

    @classmethod
    def of(cls, table: Table) -> Packed:
        return cls(zlib.compress(table.text.encode("utf-8", "surrogatepass")), table.origin)


@lru_cache(maxsize=4)
def _unpack(packed: Packed) -> Table:
    text = zlib.decompress(packed.data).decode("utf-8", "surrogatepass")
    if packed.origin in shipped_names() and shipped(packed.origin).text == text:
        return shipped(packed.origin)
    return loads(text, packed.origin)


def examine(table: Table | Packed, chunk: Chunk, csv: bool) -> tuple[Tally, bytes]:
    """The chunk's tally, and its lines of CSV."""
    with TERMS:
        table = _unpack(table) if isinstance(table, Packed) else table
        outcomes = list(plain.outcomes(table, chunk))
    tally, n = Tally(), chunk.network.n
    for o in outcomes:
        count = Count(1, int(bool(o.failures)), o.components, o.useful_edges, o.depth)
        tally.add((n, len(o.faults), o.row), count)
        if o.failures:
            tally.first_failures.setdefault(o.row, (n, o.faults))
    return tally, sheet.lines(table, chunk.network, outcomes, ()) if csv else b""
