"""For which n a row's bound is attained: that is, for which n the bound less one would fail.

"Attained for every such n" needs a placement for each. We extend one that the solver found to a
line of placements, have it prove the whole line, and go on until it proves that no n is left.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from repaircert.checks.hunting.sites import NODE_UNKNOWNS, Site, at_node, row_site
from repaircert.model.points import Node
from repaircert.model.terms import Bool, Int, and_, any_of, equal, not_, substitute, variable
from repaircert.proofs.obligations import Obligation, Situation, failures
from repaircert.proofs.session import Query, Session
from repaircert.selectors.instance import Instance
from repaircert.selectors.source import evaluator

BOUNDS = (Obligation.DEPTH, Obligation.COMPONENTS, Obligation.CHANGES)
_PERIODS = (1, 2, 3)
_CYCLE = 6  # Each period divides it.
_ROUNDS = 24
_SLOPES = 5000  # The most that are tried for one period.


@dataclass(frozen=True)
class Sizes:
    """A set of n: some single ones, and some progressions, each given as (first, step)."""

    single: tuple[int, ...] = ()
    progressions: tuple[tuple[int, int], ...] = ()

    def __contains__(self, n: int) -> bool:
        return n in self.single or any(n >= a and (n - a) % step == 0 for a, step in self.progressions)

    def __bool__(self) -> bool:
        return bool(self.single or self.progressions)

    def excludes(self, n: Int) -> Bool:
        if any(step > 1 for _, step in self.progressions):
            residue = n - _CYCLE * variable("cycles", 0)
            division = and_(residue >= 0, residue < _CYCLE)
        else:
            residue, division = 0, True
        on_line = (
            and_(n >= a, any_of(equal(residue, r) for r in range(a % step, _CYCLE, step)))
            for a, step in self.progressions
        )
        return and_(division, not_(any_of([*(equal(n, size) for size in self.single), *on_line])))

    def normal(self) -> Sizes:
        """The same set, with the fewest and longest progressions."""
        far = 1 + max([0, *self.single, *(first for first, _ in self.progressions)])
        late = [n for n in range(far, far + _CYCLE) if n in self]
        step = next(s for s in (*_PERIODS, _CYCLE) if all(n + s in self for n in late))
        lines = []
        for first in (n for n in late if n < far + step):
            # Jump back along the progressions, as they may start far apart.
            while first - step in self:
                whole = [a for a, s in self.progressions if a < first and step % s == (first - a) % s == 0]
                first -= max(1, (first - min(whole, default=first)) // step) * step
            lines.append((first, step))
        tail = Sizes((), tuple(sorted(lines)))
        early = {*self.single, *(first for first, _ in self.progressions)}
        return Sizes(tuple(sorted(n for n in early if n not in tail)), tail.progressions)

    def __str__(self) -> str:
        parts = [f"n = {', '.join(map(str, self.single))}"] if self.single else []
        for a, step in self.progressions:
            parts.append(f"n >= {a}" if step == 1 else f"n = {a}, {a + step}, {a + 2 * step}, ...")
        return " and ".join(parts) or "no n"


@dataclass(frozen=True)
class Tightness:
    row: str
    obligation: str
    bound: str  # As the row writes it.
    exceeded: bool  # The bound is refuted, so nothing more is asked.
    sizes: Sizes = Sizes()  # Proved: at each of these n, some placement attains the bound.
    exact: bool = True  # Proved: at no other n does one.
    example: tuple[int, tuple[Node, ...]] | None = None  # The least such n, and faults for it.

    @property
    def status(self) -> str:
        if self.exceeded:
            return "exceeded"
        return "attained" if self.sizes else "never attained" if self.exact else "unknown"

    def __str__(self) -> str:
        if not self.sizes:
            return self.status
        return f"attained for {self.sizes}{'' if self.exact else ', and perhaps for other n'}"

    def to_dict(self) -> dict[str, Any]:
        return {
            "row": self.row,
            "obligation": self.obligation,
            "bound": self.bound,
            "status": self.status,
            "text": str(self),
            "sizes": list(self.sizes.single),
            "progressions": [{"from": first, "step": step} for first, step in self.sizes.progressions],
            "exact": self.exact,
            "example": self.example and {"n": self.example[0], "faults": list(map(list, self.example[1]))},
        }


def attained(
    asked: Tightness,
    situations: Sequence[Situation],
    instances: Callable[[Situation], Instance],
    session: Session,
) -> Tightness:
    obligation = Obligation(asked.obligation)
    claim = f"row '{asked.row}' attains its {obligation} bound"
    sizes, exact = Sizes(), True
    examples: list[tuple[int, tuple[Node, ...]]] = []
    for situation in situations:
        n = situation.placements.dispatch.n
        if sizes.excludes(n) is False:
            break
        instance = instances(situation)
        if (bound := getattr(instance, obligation)) is None:
            continue
        site = row_site(situation, failures(replace(instance, **{obligation.value: bound - 1}))[obligation])
        unknowns = site.placements.unknowns
        while (formula := and_(sizes.excludes(n), site.selected, site.fails)) is not False:
            answer = session.one(Query(f"If sat: {claim} at a further n.", formula, unknowns))
            if answer.status != "sat" or len(examples) == _ROUNDS:
                exact &= answer.status == "unsat"
                break
            examples.append(site.placements.read(answer.model))
            start = [answer.model[v.name] for v in unknowns]
            if step := _line(site, start, claim, session):
                sizes = replace(sizes, progressions=(*sizes.progressions, (start[0], step)))
            else:
                sizes = replace(sizes, single=(*sizes.single, start[0]))
    return replace(asked, sizes=sizes.normal(), exact=exact, example=min(examples, default=None))


def _line(site: Site, start: Sequence[int], claim: str, session: Session) -> int | None:
    """The step of n on a proved line of failures that begins at `start`, if we find one."""
    unknowns, formula = site.placements.unknowns, and_(site.selected, site.fails)
    holds = evaluator([*unknowns, *NODE_UNKNOWNS], [formula])
    nodes = evaluator(unknowns, [c for node in site.suspects for c in (node.x, node.y)])
    for period in (p for p in _PERIODS if (p + 1) ** (len(start) - 1) <= _SLOPES):
        for slope in product([period], *[range(period + 1)] * (len(start) - 1)):
            fitting = list(range(len(site.suspects)))
            for steps in (1000, 0, 1, 2, 3, 7):
                values = [value + steps * rate for value, rate in zip(start, slope, strict=True)]
                at = nodes(*values)
                fitting = [i for i in fitting if holds(*values, *at[2 * i : 2 * i + 2])[0]]
            if not fitting:
                continue
            along = variable("steps", 0)
            line = {v.name: a + along * rate for v, a, rate in zip(unknowns, start, slope, strict=True)}
            node = {name: substitute(c, line) for name, c in at_node(site.suspects[fitting[0]]).items()}
            words = f"If unsat: {claim} at n = {start[0]}, {start[0] + period}, and so on."
            if session.one(Query(words, not_(substitute(formula, line | node)))).status == "unsat":
                return period
    return None
