"""Hand jobs to the caller's executor, and get the records to each of its workers once."""

import concurrent.futures as futures
import hashlib
import os
import pickle
import reprlib
import tempfile
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from yure._base.checks import refusal
from yure._base.errors import InputError
from yure._core import __version__
from yure.records import Motion, Record

from .record_cache import Ticket, hold, release
from .work import Columns, Job, work


def check_executor(executor: Any) -> None:
    """Raise `InputError` unless studies can use `executor`."""
    if not (executor is None or isinstance(executor, futures.Executor) or _is_dask(executor)):
        raise refusal(
            "executor",
            " must be a concurrent.futures.Executor or a dask.distributed.Client, not "
            f"{reprlib.repr(executor)}",
        )


def results[T](
    jobs: Iterable[tuple[T, Job]],
    records: Sequence[Record | Motion],
    executor: Any,
    threads: int | None,
) -> Generator[tuple[T, Columns]]:
    """Each job's columns beside its tag, as they finish. Only a few jobs are out at a time."""
    if executor is None:
        yield from ((tag, work(job, records, threads)) for tag, job in jobs)
        return
    packed = pickle.dumps(tuple(records))
    ticket = Ticket(hashlib.sha256(packed).hexdigest(), __version__)
    with ExitStack() as stack:
        if _is_dask(executor):
            from .dask_client import lent

            pool, workers = stack.enter_context(lent(executor, ticket._replace(enclosed=packed)))
        else:
            # An executor cannot address one worker, so those on this machine read a file.
            path = (
                Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="yure-"))) / "records"
            )
            path.write_bytes(packed)
            ticket = ticket._replace(path=str(path))
            pool, workers = executor, lambda: _workers_of(executor)
        stack.callback(release, ticket.checksum)
        yield from _spread(jobs, pool, workers, ticket, packed, threads or 1)


def _work_there(job: Job, ticket: Ticket, threads: int) -> Columns | None:
    if ticket.version != __version__:
        raise InputError(
            f"a worker has yure {__version__}, but the study runs on {ticket.version}; install "
            "the same version everywhere"
        )
    records = hold(ticket)
    return None if records is None else work(job, records, threads)


def _spread[T](
    jobs: Iterable[tuple[T, Job]],
    pool: futures.Executor,
    workers: Callable[[], int],
    ticket: Ticket,
    packed: bytes,
    threads: int,
) -> Iterator[tuple[T, Columns]]:
    waiting = iter(jobs)
    pending: dict[futures.Future[Columns | None], tuple[T, Job]] = {}
    try:
        while True:
            room = 2 * workers() + 2
            while len(pending) < room and (following := next(waiting, None)):
                pending[pool.submit(_work_there, following[1], ticket, threads)] = following
            if not pending:
                return
            # The timeout lets a cluster that has grown be filled.
            for future in futures.wait(pending, 2, futures.FIRST_COMPLETED).done:
                (tag, job), columns = pending.pop(future), future.result()
                if columns is None:
                    full = ticket._replace(enclosed=packed)
                    pending[pool.submit(_work_there, job, full, threads)] = tag, job
                else:
                    yield tag, columns
    finally:
        for future in pending:
            future.cancel()


def _workers_of(executor: Any) -> int:
    """The standard pools keep their size private; MPI's and loky's follow them or say so."""
    sizes = (getattr(executor, name, None) for name in ("_max_workers", "num_workers"))
    return next((size for size in sizes if isinstance(size, int)), os.cpu_count() or 1)


def _is_dask(executor: Any) -> bool:
    return hasattr(executor, "get_executor") and hasattr(executor, "register_plugin")
