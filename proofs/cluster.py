"""The workers of a Dask scheduler. Dask itself gives the jobs of a lost worker to another."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

import cloudpickle  # type: ignore[import-untyped]
import dask.config
import distributed
from distributed.comm.addressing import get_address_host_port
from distributed.comm.core import CommClosedError

from repaircert.model.errors import InputError, InternalError
from repaircert.proofs.fingerprint import fingerprint
from repaircert.proofs.pool import Workers, in_threads

CONNECT_SECONDS = 5.0  # For the scheduler to answer.
IDLE_SECONDS = 20.0  # For a worker to join a scheduler that has none.
_LOGS = ("distributed", "distributed.client", "tornado.application", "asyncio")
_Result = TypeVar("_Result")
_OTHER_CODE = "other code"


def _guard(ours: str) -> Callable[[bytes], Any]:
    """What a worker runs for each job. It unpacks the job only if the worker has our code.

    A closure travels by value, so it runs as it stands here, whatever the worker has installed.
    """

    def run(job: bytes) -> Any:
        try:
            from repaircert.proofs.fingerprint import fingerprint

            theirs = fingerprint()
        except ImportError:
            theirs = None
        if theirs != ours:
            raise RuntimeError(_OTHER_CODE, distributed.get_worker().address)
        function, *arguments = cloudpickle.loads(job)
        return function(*arguments)

    return run


def _foreign(worker: str) -> InputError:
    return InputError(f"the worker {worker} does not have this version of repaircert installed")


class _Cluster(Workers):
    def __init__(self, client: Any, address: str) -> None:
        self.client, self.address = client, address
        self.counted, self.guard = 0.0, _guard(fingerprint())
        super().__init__(self._submit, 0)

    @contextmanager
    def connected(self) -> Iterator[None]:
        """A call can find the scheduler gone before the client's own stream does, or after."""
        try:
            yield
        except Exception as error:
            listening = self.client.status == "running" and not self.client.scheduler_comm.comm.closed()
            if listening and not isinstance(error, CommClosedError):
                raise
            raise InternalError(f"the scheduler at {self.address} is gone, so there is no result") from None

    def _submit(self, *job: Any) -> Future[Any]:
        with self.connected():
            future: Future[Any] = self.client.submit(self.guard, cloudpickle.dumps(job), pure=False)
        return future

    def recount(self) -> bool:
        """Whether there are workers. Some may have joined or left; if all have left, wait for one."""
        deadline = time.monotonic() + IDLE_SECONDS
        while not (threads := self.client.nthreads()) and time.monotonic() < deadline:
            time.sleep(0.2)
        self.count, self.counted = sum(threads.values()), time.monotonic()
        return bool(threads)

    def result(self, future: Future[_Result]) -> _Result:
        with self.connected():
            while True:
                if time.monotonic() > self.counted + 1 and not self.recount():
                    raise InternalError(f"every worker has left {self.address}, so there is no result")
                try:
                    return future.result(timeout=IDLE_SECONDS)
                except TimeoutError:
                    continue
                except distributed.KilledWorker:
                    raise InternalError("several workers died on one job, so there is no result") from None
                except RuntimeError as error:
                    if error.args[:1] == (_OTHER_CODE,):
                        raise _foreign(error.args[1]) from None
                    raise


@contextmanager
def connect(address: str) -> Iterator[Workers]:
    """On leaving, jobs that have not started are withdrawn. The cluster itself keeps running."""
    with ExitStack() as undo:
        for log in map(logging.getLogger, _LOGS):  # They print a traceback for each failure that we report.
            undo.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL + 1)
        client = _client(address)
        undo.callback(_close, client)
        cluster = _Cluster(client, address)
        with cluster.connected():
            if not cluster.recount():
                raise InputError(f"the scheduler has no workers; start one with: dask worker {address}")
            versions = client.run(fingerprint, on_error="return")
        for worker, theirs in versions.items():  # Each job checks too, as workers come and go.
            if theirs != fingerprint():
                raise _foreign(worker)
        yield cluster


def _client(address: str) -> Any:
    try:
        host, port = get_address_host_port(address)
    except (ValueError, NotImplementedError):
        host, port = "", 0
    if not (host and 0 < port < 1 << 16):
        raise InputError(f"cannot read {address[:80]!r} as a scheduler's address; write tcp://HOST:PORT")
    if address.startswith(("tls:", "wss:")) and not dask.config.get("distributed.comm.tls.ca-file"):
        raise InputError(f"{address} needs certificates; set distributed.comm.tls in Dask's configuration")
    start = partial(distributed.Client, address, timeout=CONNECT_SECONDS, set_as_default=False)
    try:
        with in_threads(1) as aside:  # Dask waits for ever on a port that accepts and is silent.
            return aside.submit(start).result(2 * CONNECT_SECONDS)
    except OSError:
        raise InputError(
            f"cannot reach a Dask scheduler at {address}; start one with: dask scheduler"
        ) from None


def _close(client: Any) -> None:
    with suppress(OSError):
        client.close(timeout=1)
