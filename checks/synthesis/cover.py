"""Counterexample-guided search for the cases of one row: the placements with faults in given places.

Samples suggest a scheme and a guard. Z3 then either proves that case for all n, or gives a
placement that becomes one more sample. This repeats until Z3 finds no placement left over.
"""

from __future__ import annotations

import random
import time
from dataclasses import dataclass

from repaircert.checks.optimum import least_depth
from repaircert.checks.synthesis.goal import Goal, Impossible
from repaircert.checks.synthesis.guards import Guard, Guards
from repaircert.checks.synthesis.moves import Move, Repertoire
from repaircert.checks.synthesis.samples import Bits, Sample, Samples, Vector, draw
from repaircert.checks.synthesis.schemes import Scheme, Schemes
from repaircert.model import places
from repaircert.model.errors import InternalError
from repaircert.model.forest import Forest, Repair, Step
from repaircert.model.network import Ball
from repaircert.model.places import Signature
from repaircert.model.terms import Bool, Int, Var, and_, any_of, not_, variable
from repaircert.proofs import smtlib, solvers
from repaircert.proofs.obligations import failures, sorted_in_ball
from repaircert.selectors.instance import Instance

_DRAWS = 60_000
_FRESH = 300  # How many samples that no case has yet are kept at hand.
_SEEDS = 3
_LARGE = 30  # A counterexample this far past the least n is made smaller before it is searched.


@dataclass(frozen=True)
class Case:
    guard: Guard
    moves: tuple[Move, ...]
    depth: str


class _OutOfTimeError(Exception):
    pass


class _ImpossibleError(Exception):
    pass


def cover(goal: Goal, signature: Signature, deadline: float) -> list[Case] | Impossible | None:
    """The cases in order, a placement that cannot meet the bound, or None if the time ran out."""
    search = _Search(goal, signature, deadline)
    try:
        while search.replenish():
            search.add_case()
    except _OutOfTimeError:
        return None
    except _ImpossibleError:
        return search.impossible()
    return search.cases


class _Search:
    def __init__(self, goal: Goal, signature: Signature, deadline: float) -> None:
        self.goal, self.signature, self.deadline = goal, signature, deadline
        self.rng = random.Random(0)
        self.reserve = [v for v in dict.fromkeys(draw(goal, signature, self.rng) for _ in range(_DRAWS)) if v]
        self.samples = Samples()
        self.open: Bits = 0  # The samples that no case has yet.
        self.hard: Bits = 0  # The samples known to be past the aim.
        self.cases: list[Case] = []
        self.repertoire = Repertoire(goal, signature)
        self.schemes = {
            depth: Schemes(self.samples, self.repertoire, depth) for depth in (goal.aim, goal.depth)
        }
        self.guards = Guards(self.samples, signature)

        self.n = variable("n", goal.least)
        self.vector: list[Int] = [
            self.n,
            *(c for i, p in enumerate(signature) for c in places.unknowns(p, i)),
        ]
        self.forest = Forest(Ball(goal.family, self.n), goal.tree, self.repertoire.faults)
        self.left = sorted_in_ball(self.forest.ball, signature)  # The placements that no case has yet.

    def add(self, vector: Vector) -> Bits:
        bit = self.samples.add(Sample(self.goal, self.signature, vector))
        self.open |= bit
        return bit

    def example(self, formula: Bool) -> Vector | None:
        """A placement that no case has yet, and that satisfies the formula."""
        unknowns = tuple(v for v in self.vector if isinstance(v, Var))
        declared, text = smtlib.assertions(and_(self.left, formula), unknowns)
        for least in ([], [("n", self.goal.least)]):
            answer = solvers.solve("z3", self.seconds(), text, [v.name for v in declared], least)
            if answer.status == "unknown":
                raise _OutOfTimeError
            if answer.status == "unsat":
                return None
            if answer.model["n"] <= self.goal.least + _LARGE:
                break
        return tuple(answer.model[v.name] if isinstance(v, Var) else 0 for v in self.vector)

    def seconds(self) -> float:
        seconds = self.deadline - time.time()
        if seconds <= 0:
            raise _OutOfTimeError
        return seconds

    def replenish(self) -> bool:
        """Top up the open samples, and tell whether any placement is left."""
        while self.reserve and self.open.bit_count() < _FRESH:
            vector = self.reserve.pop()
            if not any(case.guard.holds(vector) for case in self.cases):
                self.add(vector)
        if not self.open and (missed := self.example(True)):
            self.add(missed)
        return bool(self.open)

    def add_case(self) -> None:
        """Placements that can meet the aim come first, and then those that need the looser bound."""
        loose = not self.open & ~self.hard
        schemes = self.schemes[self.goal.depth if loose else self.goal.aim]
        pool = list(self.samples.members(self.open if loose else self.open & ~self.hard))
        options = []
        for seed, sample in self.rng.sample(pool, min(len(pool), _SEEDS)):
            self.seconds()
            if scheme := self.scheme(schemes, seed, sample):
                options.append((scheme.works.bit_count(), seed, scheme.moves))
            elif schemes.depth == self.goal.depth:
                raise _ImpossibleError
            else:
                self.hard |= seed
        if options:
            _, seed, moves = max(options, key=lambda option: option[0])
            self.prove(schemes, seed, moves)

    def scheme(self, schemes: Schemes, seed: Bits, sample: Sample) -> Scheme | None:
        bound = schemes.bound(sample.n)
        edges = sample.damage.within(bound)
        if edges is None:
            return None
        if found := schemes.best(seed, self.open):
            return found
        exact = [self.repertoire.learn(sample, edge) for edge in edges]
        return schemes.best(seed, self.open) or schemes.best(seed, self.open, exact)

    def prove(self, schemes: Schemes, seed: Bits, moves: tuple[Move, ...]) -> None:
        fails = self.failure(moves, schemes.depth)
        while True:
            works = schemes.run(moves, self.open).works & self.shallow_enough(schemes)
            if schemes.depth == self.goal.aim:
                guard, admitted = self.guards.learn(seed, works, self.open & ~works)
            else:  # The looser bound is for hard placements alone, so its guard avoids all others.
                works &= self.hard
                guard, admitted = self.guards.learn(
                    seed, works, self.samples.everything & ~self.hard | self.open & ~works
                )
            fits = guard.holds(self.vector)
            vector = self.example(and_(fits, fails))
            if vector is None:
                break
            if any(sample.vector == vector for _, sample in self.samples.members(admitted)):
                raise InternalError(f"the solver and the search disagree on the placement {vector}")
            self.add(vector)
        needed = tuple(move for move in moves if self.needs(schemes, move, admitted, fits))
        self.cases.append(Case(guard, needed, schemes.depth))
        self.left = and_(self.left, not_(fits))
        self.open &= ~admitted

    def shallow_enough(self, schemes: Schemes) -> Bits:
        """The samples whose source's component is within the bound, which no edge can change."""

        def measure(sample: Sample) -> bool:
            return sample.damage.floor <= schemes.bound(sample.n)

        return self.samples.by(schemes.depth, measure, self.open).get(True, 0)

    def needs(self, schemes: Schemes, move: Move, admitted: Bits, fits: Bool) -> bool:
        """Whether the move's piece can exist in this case. If not, the table is simpler without it."""
        return bool(schemes.exists(move.piece, admitted) or self.example(and_(fits, self.step(move).used)))

    def step(self, move: Move) -> Step:
        forest = self.forest
        piece, outside, entry = (
            spot.point(forest.tree, self.n, self.repertoire.faults)
            for spot in (move.piece, move.outside, move.entry)
        )
        return Step(forest.healthy(piece), forest.ball.wrap(outside), entry)

    def failure(self, moves: tuple[Move, ...], depth: str) -> Bool:
        repair = Repair(self.forest, [self.step(move) for move in moves])
        instance = Instance(repair, self.goal.bound(depth, self.n), 1 + len(self.forest.pieces), None)
        return any_of(failures(instance).values())

    def impossible(self) -> Impossible:
        """The least sample that cannot meet the bound."""
        bound = self.schemes[self.goal.depth].bound
        by_size = sorted(self.samples.items, key=lambda sample: sample.vector)
        sample = next(s for s in by_size if s.damage.within(bound(s.n)) is None)
        best = least_depth(sample.network, sample.flags, sample.faults)
        return Impossible(sample.n, sample.faults, bound(sample.n), best)
