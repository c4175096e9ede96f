"""Sets of n that are unions of arithmetic progressions."""

from __future__ import annotations

from dataclasses import dataclass, replace

from repaircert.model.terms import Bool, Int, and_, any_of, equal, not_, variable

STEPS = (1, 2, 3)
_CYCLE = 6  # Each step divides it.


@dataclass(frozen=True)
class Run:
    """first, first + step, and so on. One that has a last has step 1."""

    first: int
    last: int | None = None
    step: int = 1

    def __contains__(self, n: int) -> bool:
        return self.first <= n <= (self.last or n) and (n - self.first) % self.step == 0

    def __str__(self) -> str:
        if self.step > 1:
            return f"n = {self.first}, {self.first + self.step}, {self.first + 2 * self.step}, ..."
        if self.last is None:
            return f"n >= {self.first}"
        return f"n = {self.first}" if self.first == self.last else f"{self.first} <= n <= {self.last}"


@dataclass(frozen=True)
class Sizes:
    runs: tuple[Run, ...] = ()

    def __contains__(self, n: int) -> bool:
        return any(n in run for run in self.runs)

    def __str__(self) -> str:
        return " and ".join(map(str, self.runs)) or "no n"

    def excludes(self, n: Int) -> Bool:
        """Satisfiable just when n is not in the set. A further unknown divides n by the cycle."""
        residue = n - _CYCLE * variable("cycles", 0)

        def on(run: Run) -> Bool:
            residues = (equal(residue, r) for r in range(run.first % run.step, _CYCLE, run.step))
            return and_(n >= run.first, run.last is None or n <= run.last, run.step == 1 or any_of(residues))

        divides = all(run.step == 1 for run in self.runs) or and_(residue >= 0, residue < _CYCLE)
        return and_(divides, not_(any_of(map(on, self.runs))))

    def normal(self) -> Sizes:
        """The same set, in few and long runs."""
        far = 1 + max((run.last or run.first for run in self.runs), default=0)
        late = [n for n in range(far, far + _CYCLE) if n in self]
        step = next(s for s in (*STEPS, _CYCLE) if all(n + s in self for n in late))
        tail = Sizes(tuple(Run(self._back(n, step), None, step) for n in late if n < far + step))
        kept: list[Run] = []
        for run in sorted((part for run in self.runs for part in tail._rest(run)), key=lambda run: run.first):
            if run.last and kept and kept[-1].last and run.first <= kept[-1].last + 1:
                kept[-1] = replace(kept[-1], last=max(run.last, kept[-1].last))
            else:
                kept.append(run)
        return Sizes(tuple(sorted([*kept, *tail.runs], key=lambda run: run.first)))

    def _rest(self, run: Run) -> list[Run]:
        """What a run adds to these endless ones: a few single sizes, or else all of it."""
        early, later = (range(run.first + i, run.first + i + _CYCLE) for i in (0, _CYCLE))
        if any(n in run and n not in self for n in later):
            return [run]
        return [Run(n, n) for n in early if n in run and n not in self]

    def _back(self, n: int, step: int) -> int:
        """Go back from n in steps, within the set. Stopping early only leaves more runs."""
        for _ in range(100):
            if (run := next((run for run in self.runs if n - step in run), None)) is None:
                break
            n -= step if step % run.step else (n - run.first) // step * step
        return n
