"""Running jobs in worker processes, with results in the order of the jobs."""

from __future__ import annotations

import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from repaircert.model.errors import InputError, InternalError

_Tag = TypeVar("_Tag")
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Workers:
    submit: Callable[..., Future[Any]]
    count: int

    def map(
        self, function: Callable[..., _Result], jobs: Iterable[tuple[_Tag, tuple[Any, ...]]]
    ) -> Iterator[tuple[_Tag, _Result]]:
        """For each (tag, arguments), the tag and the result. Few jobs are in flight at a time."""
        pending: deque[tuple[_Tag, Future[_Result]]] = deque()
        for tag, arguments in jobs:
            pending.append((tag, self.submit(function, *arguments)))
            while pending and (len(pending) > 16 * self.count or pending[0][1].done()):
                tag, future = pending.popleft()
                yield tag, future.result()
        for tag, future in pending:
            yield tag, future.result()


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def workers(jobs: int | None = None, scheduler: str | None = None) -> AbstractContextManager[Workers]:
    """Local processes, one a core by default, or the workers of a Dask scheduler."""
    return _local(jobs) if scheduler is None else _cluster(scheduler)


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    from distributed import Client

    with Client(address, timeout=10) as client:  # type: ignore[no-untyped-call]
        yield Workers(client.get_executor(pure=False).submit, max(1, sum(client.nthreads().values())))


@contextmanager
def _local(jobs: int | None) -> Iterator[Workers]:
    """Any error or interrupt kills the processes at once."""
    import loky

    if jobs is not None and jobs < 1:
        raise InputError(f"the number of jobs must be at least 1, not {jobs}")
    count = jobs or loky.cpu_count()
    executor = loky.get_reusable_executor(count, initializer=_leave_interrupts_to_the_parent)
    try:
        yield Workers(executor.submit, count)
    except BaseException as error:
        executor.shutdown(kill_workers=True)
        if isinstance(error, BrokenExecutor):
            raise InternalError("a worker process died, so there is no result") from None
        raise
