"""The workers of a Dask scheduler. Dask itself gives the jobs of a lost worker to another."""

from __future__ import annotations

import logging
import time
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TypeVar

import distributed

from repaircert.model.errors import InputError, InternalError
from repaircert.proofs.fingerprint import fingerprint
from repaircert.proofs.workers import Workers

CONNECT_SECONDS = 5.0  # For the scheduler to answer.
IDLE_SECONDS = 30.0  # For a worker to join a scheduler that has none.
_Result = TypeVar("_Result")


class _Cluster(Workers):
    def __init__(self, client: Any, address: str) -> None:
        self.client, self.address, self.executor = client, address, client.get_executor(pure=False)
        self.counted = 0.0
        super().__init__(self._submit, 0)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception:
            if self.client.status == "running" and not self.client.scheduler_comm.comm.closed():
                raise
            raise InternalError(f"the scheduler at {self.address} is gone, so there is no result") from None

    def _submit(self, *job: Any) -> Future[Any]:
        with self._connected():
            future: Future[Any] = self.executor.submit(*job)
        return future

    def recount(self) -> bool:
        """Whether there are workers. Some may have joined or left; if all have left, wait for one."""
        deadline = time.monotonic() + IDLE_SECONDS
        while not (threads := self.client.nthreads()) and time.monotonic() < deadline:
            time.sleep(0.2)
        self.count, self.counted = sum(threads.values()), time.monotonic()
        return bool(threads)

    def result(self, future: Future[_Result]) -> _Result:
        with self._connected():
            while True:
                if time.monotonic() > self.counted + 1 and not self.recount():
                    raise InternalError(f"every worker has left {self.address}, so there is no result")
                if wait([future], timeout=1).done:
                    break
            if isinstance(future.exception(), distributed.KilledWorker):
                raise InternalError("several workers died on the same job, so there is no result")
            return future.result()


@contextmanager
def connect(address: str) -> Iterator[Workers]:
    """On leaving, jobs that have not started are withdrawn. The cluster itself keeps running."""
    with ExitStack() as undo:
        log = logging.getLogger("distributed")  # It prints a traceback for each failure that we report.
        undo.callback(log.setLevel, log.level)
        log.setLevel(logging.CRITICAL + 1)
        client = _client(address)
        undo.callback(_close, client)
        cluster = _Cluster(client, address)
        if not cluster.recount():
            raise InputError(f"the scheduler has no workers; start one with: dask worker {address}")
        for worker, theirs in client.run(fingerprint, on_error="return").items():
            if theirs != fingerprint():
                raise InputError(f"the worker {worker} does not have this version of repaircert installed")
        yield cluster


def _client(address: str) -> Any:
    library: Any = distributed
    if not address.strip():  # Dask would start a cluster of its own.
        raise InputError("the scheduler's address is empty; write it as tcp://HOST:PORT")
    try:
        return library.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, TimeoutError):
        raise InputError(
            f"cannot reach a Dask scheduler at {address}; start one with: dask scheduler"
        ) from None
    except (ValueError, TypeError) as error:
        raise InputError(f"cannot use {address!r} as a scheduler's address: {error}") from None


def _close(client: Any) -> None:
    with suppress(OSError):
        client.close(timeout=1)
