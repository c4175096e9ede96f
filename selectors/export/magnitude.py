"""How large the values of generated code can be, and so the largest n that it can take."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from repaircert.model.terms import BoolTerm, Sum, Term, Value, Var, subterms
from repaircert.selectors.source import Call


class Magnitude(NamedTuple):
    """An absolute value is at most slope * n + offset."""

    slope: int
    offset: int

    def largest_n(self, limit: int) -> int:
        return (limit - self.offset) // self.slope


def largest(magnitudes: Iterable[Magnitude]) -> Magnitude:
    slopes, offsets = zip((0, 0), *magnitudes, strict=True)
    return Magnitude(max(slopes), max(offsets))


def peak(
    roots: Sequence[Value], unknowns: Magnitude, call: Callable[[Magnitude], Magnitude] | None = None
) -> Magnitude:
    """A bound on every value met in computing the roots, with sums taken in any order or in parts.

    `unknowns` bounds the variables. `call` gives such a bound for a call, from one on its arguments.
    """
    known: dict[Term, Magnitude] = {}

    def of(value: Value) -> Magnitude:
        return known[value] if isinstance(value, Term) else Magnitude(0, abs(value))

    for term in subterms(roots):
        parts = [of(arg) for arg in term.args]
        if isinstance(term, Var):
            known[term] = unknowns
        elif isinstance(term, BoolTerm):
            known[term] = Magnitude(0, 1)
        elif isinstance(term, Sum):
            weighted = list(zip(map(abs, term.factors), parts, strict=True))
            slope, offset = (sum(factor * part[i] for factor, part in weighted) for i in (0, 1))
            known[term] = Magnitude(slope, offset + abs(term.constant))
        elif isinstance(term, Call):
            assert call is not None
            known[term] = call(largest(parts))
        else:
            known[term] = largest(parts)
    return largest([unknowns, *known.values(), *map(of, roots)])
