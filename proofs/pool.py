"""What all workers have in common: jobs go in, and their results come out in the same order."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from repaircert.model.errors import InternalError

_Tag = TypeVar("_Tag")
_Result = TypeVar("_Result")


@dataclass
class Workers:
    submit: Callable[..., Future[Any]]
    count: int

    def map(
        self, function: Callable[..., _Result], jobs: Iterable[tuple[_Tag, tuple[Any, ...]]]
    ) -> Iterator[tuple[_Tag, _Result]]:
        """For each (tag, arguments), the tag and the result. Few jobs are in flight at a time.

        A run of equal jobs is done once: most queries about coverage fold to one and the same text.
        """
        pending: deque[tuple[_Tag, Future[_Result]]] = deque()
        last = None
        try:
            for tag, arguments in jobs:
                if arguments != last:
                    last, started = arguments, self.submit(function, *arguments)
                pending.append((tag, started))
                while pending and (len(pending) > 16 * self.count or pending[0][1].done()):
                    tag, future = pending.popleft()
                    yield tag, self.result(future)
            for tag, future in pending:
                yield tag, self.result(future)
        except OSError as error:  # Callers would take it for a failure of the file that they are writing.
            raise InternalError(f"the workers failed, so there is no result: {error}") from error

    def result(self, future: Future[_Result]) -> _Result:
        return future.result()


@contextmanager
def in_threads(count: int) -> Iterator[Workers]:
    """Unlike those of an executor, these threads do not hold up the exit after an interrupt."""
    from multiprocessing.pool import ThreadPool

    def submit(function: Callable[..., _Result], *arguments: Any) -> Future[_Result]:
        future: Future[_Result] = Future()
        pool.apply_async(function, arguments, {}, future.set_result, future.set_exception)
        return future

    with ThreadPool(count) as pool:
        yield Workers(submit, count)
