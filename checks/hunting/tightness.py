"""For which n a row's bound is attained: that is, for which n the bound less one would fail.

"Attained for every such n" needs a placement for each. We extend one that the solver found to a
line of placements, have it prove the whole line, and go on until it proves that no n is left.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from repaircert.checks.hunting.sites import NODE_UNKNOWNS, Site, at_node, row_site
from repaircert.checks.hunting.sizes import STEPS, Run, Sizes
from repaircert.model.points import Node, Point
from repaircert.model.terms import and_, not_, substitute, variable
from repaircert.proofs.obligations import Obligation, Situation, failures
from repaircert.proofs.session import Query, Session
from repaircert.selectors.instance import Instance
from repaircert.selectors.source import evaluator

BOUNDS = (Obligation.DEPTH, Obligation.COMPONENTS, Obligation.CHANGES)
_ROUNDS = 24
_SLOPES = 5000  # The most that are tried for one step of n.
_PROBES = (0, 1, 2, 3, 7, 1000)  # Steps along a line at which it is tried before the solver is asked.


@dataclass(frozen=True)
class Tightness:
    row: str
    obligation: str
    bound: str  # As the row writes it.
    exceeded: bool  # The bound is refuted, so nothing more is asked.
    sizes: Sizes = field(default_factory=Sizes)  # Proved: at each of these, some placement attains it.
    exact: bool = False  # Proved: at no other n does one.
    example: tuple[int, tuple[Node, ...]] | None = None  # The least such n, and faults for it.

    @property
    def status(self) -> str:
        if self.exceeded:
            return "exceeded"
        return "attained" if self.sizes.runs else "never attained" if self.exact else "unknown"

    def __str__(self) -> str:
        if not self.sizes.runs:
            return self.status
        return f"attained for {self.sizes}{'' if self.exact else ', and perhaps for other n'}"

    def to_dict(self) -> dict[str, Any]:
        return {
            "row": self.row,
            "obligation": self.obligation,
            "bound": self.bound,
            "status": self.status,
            "text": str(self),
            "sizes": [vars(run) for run in self.sizes.runs],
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
    examples: list[tuple[Any, Any]] = []
    for situation in situations:
        n = situation.placements.dispatch.parameters[0]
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
            sizes = Sizes((*sizes.runs, _run(site, start, claim, session)))
    return replace(asked, sizes=sizes.normal(), exact=exact, example=min(examples, default=None))


def _run(site: Site, start: Sequence[int], claim: str, session: Session) -> Run:
    """The sizes along a line of failures that begins at `start`, as far as it is proved to go."""
    first, best = start[0], None
    for line in _lines(site, start):
        if best is None or line[0] > best[0]:
            best = line
        if best[0] == len(_PROBES):
            break
    if best is None:
        return Run(first, first)
    _, slope, node = best
    steps = variable("steps", 0)
    moved = {v.name: a + steps * b for v, a, b in zip(site.placements.unknowns, start, slope, strict=True)}
    moved |= {name: substitute(value, moved) for name, value in at_node(node).items()}
    endless = Run(first, None, slope[0])
    ends = not_(substitute(and_(site.selected, site.fails), moved))
    answer = session.one(Query(f"If unsat: {claim} for {endless}.", ends, (steps,)))
    if answer.status == "unsat":
        return endless
    length = answer.model["steps"] if answer.status == "sat" and answer.least and slope[0] == 1 else 1
    return Run(first, first + length - 1)


def _lines(site: Site, start: Sequence[int]) -> Iterator[tuple[int, tuple[int, ...], Point]]:
    """Promising lines, each as how many probes it passes, its slope, and its free node."""
    unknowns = site.placements.unknowns
    holds = evaluator([*unknowns, *NODE_UNKNOWNS], [and_(site.selected, site.fails)])
    nodes = {node: evaluator(unknowns, [node.x, node.y]) for node in site.suspects}
    for step in (step for step in STEPS if (step + 1) ** (len(start) - 1) <= _SLOPES):
        for slope in product([step], *[range(step + 1)] * (len(start) - 1)):
            fitting = site.suspects
            for passed, probe in enumerate(_PROBES, 1):
                values = [value + probe * rate for value, rate in zip(start, slope, strict=True)]
                if not (fitting := [node for node in fitting if holds(*values, *nodes[node](*values))[0]]):
                    break
                if step == 1 or passed == len(_PROBES):
                    yield passed, slope, fitting[0]
