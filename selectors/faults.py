"""Sizes and fault lists, from Python values or from what a person types."""

import operator
import re
from collections.abc import Iterable

from repaircert.model import limits
from repaircert.model.errors import InputError
from repaircert.model.points import Node
from repaircert.selectors.syntax import plain

_PAIR = re.compile(r"\(\s*([-+]?[0-9]{1,100})\s*,\s*([-+]?[0-9]{1,100})\s*\)")


def as_size(n: int) -> int:
    try:
        return operator.index(n)
    except TypeError:
        raise InputError(f"the size must be a whole number, not {n!r}") from None


def as_nodes(faults: Iterable[Iterable[int]] | str) -> tuple[Node, ...]:
    if isinstance(faults, str):
        return parse_points(faults)
    try:
        return tuple([(operator.index(x), operator.index(y)) for x, y in faults])
    except (TypeError, ValueError):
        raise InputError("faults must be a list of pairs of integers, such as [(2, 0), (0, 3)]") from None


def parse_points(text: str) -> tuple[Node, ...]:
    limits.enforce("the length of the fault list", len(text), limits.EXPRESSION_LENGTH)
    text = plain(text)
    if _PAIR.sub("", text).strip(", "):
        raise InputError(f'cannot read {text[:80]!r} as points; write them as "(2,0),(0,3)"')
    return tuple((int(x), int(y)) for x, y in _PAIR.findall(text))
