"""From which size on a bound that fails may hold. This is a guess from samples, for a hint."""

from __future__ import annotations

import random
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from repaircert.checks.synthesis.goal import LEAST_N, Goal, Impossible
from repaircert.checks.synthesis.samples import Sample, draw
from repaircert.model.places import Signature

_CLEAR = 3  # So many sizes in a row with no failure make a hint.
_FARTHEST = 12  # A failure this far past the first is taken to go on.
_SAMPLES = 250  # For each row and size. Up to n = 6 two faults have no more placements.
_DRAWS = 4000


def surveyed(goal: Goal, rows: Sequence[Signature], first: Impossible, deadline: float) -> Impossible:
    """The same placement, with what the samples of larger sizes show."""
    last, n, order = first.n, first.n + 1, list(rows)
    while n <= last + _CLEAR:
        if last >= min(first.n + _FARTHEST, LEAST_N):
            return replace(first, last_failure=last)
        bound = int(str(goal.bound(goal.depth, n)))
        for signature in order:
            if time.time() > deadline:
                return replace(first, last_failure=last)
            if any(sample.damage.within(bound) is None for sample in _samples(goal, signature, n)):
                last = n
                order.sort(key=lambda other: other != signature)  # It is the likeliest to fail again.
                break
        n += 1
    return replace(first, last_failure=last, try_from=last + 1)


def _samples(goal: Goal, signature: Signature, n: int) -> Iterator[Sample]:
    rng = random.Random(0)
    vectors = dict.fromkeys(filter(None, (draw(goal, signature, rng, n) for _ in range(_DRAWS))))
    return (Sample(goal, signature, vector) for vector in islice(vectors, _SAMPLES))
