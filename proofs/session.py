"""Putting formulas to a solver, and keeping what was asked and answered."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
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
    satisfiable: bool = False  # A model is known already, so `unsat` would be the solver's error.


@dataclass(frozen=True)
class Record:
    """A query that was put to the solver, and its answer."""

    claim: str
    status: str
    body: str
    model: Mapping[str, int] = field(default_factory=dict)
    reason: str = ""

    @cached_property
    def script(self) -> str:
        return smtlib.script(self.claim, self.status, self.body)

    @cached_property
    def digest(self) -> str:
        return sha256(self.script.encode()).hexdigest()

    @property
    def file_name(self) -> str:
        """It follows from the content, and holds no text of a table."""
        return f"{self.status}-{self.digest[:16]}.smt2"


@dataclass
class Session:
    workers: Workers
    solver: str = "z3"
    timeout: float = TIMEOUT  # Seconds for each query.
    on_answer: Callable[[Record], object] = lambda _: None
    folder: Path | None = None  # Where `on_answer` files every record, if it does.
    undecided: list[Path] = field(default_factory=list)  # Each query that got `unknown`, as a file.

    def __post_init__(self) -> None:
        self.versions = solvers.versions(self.solver)
        if not (isinstance(self.timeout, int | float) and self.timeout > 0):
            raise InputError(f"the timeout must be more than 0 seconds, not {self.timeout!r}")

    def ask(self, queries: Iterable[tuple[_Tag, Query]]) -> Iterator[tuple[_Tag, Answer]]:
        """Answer tagged queries in parallel, and in order. Our own terms check each model."""
        waiting = 0

        def jobs() -> Iterator[tuple[tuple[_Tag, Query, str], tuple[Any, ...]]]:
            nonlocal waiting
            for tag, query in queries:
                waiting += 1
                unknowns, body = smtlib.assertions(query.formula, query.least)
                names, least = [v.name for v in unknowns], [(v.name, v.low) for v in query.least]
                yield (tag, query, body), (self.solver, self.timeout, body, names, least)

        for (tag, query, body), answer in self.workers.map(solvers.solve, jobs()):
            waiting -= 1
            if answer.status == "sat" and substitute(query.formula, answer.model) is not True:
                raise InternalError(f"the solver's model {answer.model} does not satisfy: {query.claim}")
            if answer.status == "unsat" and query.satisfiable:
                raise InternalError(f"the solver denies a model that it gave before: {query.claim}")
            self._record(query.claim, body, answer)
            for probe in answer.smaller:
                self._record(f"Where {probe.condition}: {query.claim}", body + probe.assertions, probe.answer)
            yield tag, answer
        if waiting:  # A verdict rests on finding no failure, so silence must not pass for an answer.
            raise InternalError(f"{waiting} queries got no answer")

    def one(self, query: Query) -> Answer:
        ((_, answer),) = self.ask([(None, query)])
        return answer

    def _record(self, claim: str, body: str, answer: Answer) -> None:
        record = Record(claim, answer.status, body, answer.model, answer.reason)
        self.on_answer(record)
        if answer.status == "unknown":
            self.undecided.append((self.folder or self._scratch) / record.file_name)
            if self.folder is None:
                write_text(self.undecided[-1], record.script)

    @cached_property
    def _scratch(self) -> Path:
        return Path(tempfile.mkdtemp(prefix="repaircert-undecided-"))


@contextmanager
def open_session(
    solver: str = "z3",
    timeout: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_answer: Callable[[Record], object] = lambda _: None,
    folder: Path | None = None,
) -> Iterator[Session]:
    with workers(jobs, scheduler) as pool:
        yield Session(pool, solver, TIMEOUT if timeout is None else timeout, on_answer, folder)
