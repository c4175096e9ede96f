"""Putting formulas to a solver, and keeping what was asked and answered."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from repaircert.model.errors import InputError, InternalError
from repaircert.model.terms import Bool, Var, substitute
from repaircert.proofs import smtlib, solvers
from repaircert.proofs.solvers import Answer
from repaircert.proofs.workers import Workers, workers
from repaircert.selectors.files import write_text

TIMEOUT = 120.0
_Tag = TypeVar("_Tag")


@dataclass(frozen=True, eq=False)
class Query:
    """Is the formula satisfiable? The claim says in words what the answer means."""

    claim: str
    formula: Bool
    least: tuple[Var, ...] = ()  # A model is made least in these, in turn. Each needs a lower bound.


@dataclass(frozen=True)
class Record:
    claim: str
    status: str
    body: str

    @property
    def script(self) -> str:
        return smtlib.script(self.claim, self.status, self.body)


@dataclass
class Session:
    workers: Workers
    solver: str = "z3"
    timeout: float = TIMEOUT  # Seconds for each query.
    on_answer: Callable[[Record], None] = lambda _: None
    undecided: list[Path] = field(default_factory=list)  # Each query that got `unknown`, as a file.

    def __post_init__(self) -> None:
        self.versions = solvers.versions(self.solver)
        if not self.timeout > 0:
            raise InputError(f"the timeout must be more than 0 seconds, not {self.timeout}")

    def ask(self, queries: Iterable[tuple[_Tag, Query]]) -> Iterator[tuple[_Tag, Answer]]:
        """Answer tagged queries in parallel, and in order. Our own terms check each model."""
        jobs = (self._job(tag, query) for tag, query in queries)
        for (tag, query, body), answer in self.workers.map(solvers.solve, jobs):
            if answer.status == "sat" and substitute(query.formula, answer.model) is not True:
                raise InternalError(f"the solver's model {answer.model} does not satisfy: {query.claim}")
            record = Record(query.claim, answer.status, body)
            if answer.status == "unknown":
                self._keep(record)
            self.on_answer(record)
            yield tag, answer

    def one(self, query: Query) -> Answer:
        ((_, answer),) = self.ask([(None, query)])
        return answer

    def _job(self, tag: _Tag, query: Query) -> tuple[tuple[_Tag, Query, str], tuple[Any, ...]]:
        unknowns, body = smtlib.assertions(query.formula, query.least)
        least = [(v.name, v.low) for v in query.least]
        return (tag, query, body), (self.solver, self.timeout, body, [v.name for v in unknowns], least)

    def _keep(self, record: Record) -> None:
        folder = (
            self.undecided[0].parent
            if self.undecided
            else Path(tempfile.mkdtemp("", "repaircert-undecided-"))
        )
        path = folder / f"{len(self.undecided) + 1:04}.smt2"
        write_text(path, record.script)
        self.undecided.append(path)


@contextmanager
def open_session(
    solver: str = "z3",
    timeout: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_answer: Callable[[Record], None] = lambda _: None,
) -> Iterator[Session]:
    with workers(jobs, scheduler) as pool:
        yield Session(pool, solver, TIMEOUT if timeout is None else timeout, on_answer)
