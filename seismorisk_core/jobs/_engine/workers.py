"""Independent pieces of work: on threads, on processes or on a cluster."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from functools import partial
from threading import Thread
from typing import Any, TypeVar

from ..._common.arrays import Mapper, alone, on_threads, using_workers, worker_count
from .cluster import on_cluster

T = TypeVar("T")
# Then a second process costs nothing. Elsewhere it loads the libraries anew, and is sent its data.
CAN_FORK = sys.platform == "linux"
# Fewer pieces would not repay the start of a process, and Windows takes no more processes.
_PIECES_A_PROCESS, _MOST_PROCESSES = 6, 61
# For pieces that spend their time in NumPy, and for those in many small steps.
_mappers: ContextVar[tuple[Mapper, Mapper]] = ContextVar("mappers")
_inherited: dict[int, tuple[Callable[[Any], Any], Sequence[Any]]] = {}


@contextmanager
def working(threads: int | None, scheduler: str | None, is_command: bool) -> Iterator[None]:
    """A new process imports the main script again, so only our own command starts any."""
    with using_workers(threads), on_cluster(scheduler) if scheduler else nullcontext() as cluster:
        local = _on_processes if is_command else on_threads
        forked = _on_forks if is_command and CAN_FORK else None
        token = _mappers.set((cluster or forked or on_threads, cluster or forked or local))
        try:
            yield
        finally:
            _mappers.reset(token)


def in_pieces(work: Callable[[Any], T], pieces: Sequence[Any]) -> Iterator[T]:
    """``work(piece)`` for each piece, in order."""
    return _mappers.get()[0](work, pieces)


def in_small_steps(work: Callable[[Any], T], pieces: Sequence[Any]) -> Iterator[T]:
    """The same for work in many small steps, which threads would only take turns at."""
    return _mappers.get()[1](work, pieces)


@contextmanager
def meanwhile(work: Callable[[], None], *, apart: bool) -> Iterator[None]:
    """Do the work beside the block, in a process ``apart``, or else after the block."""
    context: Any = multiprocessing.get_context("fork" if CAN_FORK else "spawn")
    child = context.Process(target=_quietly, args=(work,))
    if apart := apart and worker_count() > 1:
        child.start()
    try:
        yield
        if apart:
            child.join()
        # Work that failed there is done again here, where its error can be told.
        if child.exitcode != 0:
            work()
    finally:
        if apart:
            child.kill()
            child.join()


def _quietly(work: Callable[[], None]) -> None:
    _tie_to_parent()
    try:
        work()
    except BaseException:
        os._exit(1)


def _on_processes(work: Callable[[Any], T], pieces: Sequence[Any]) -> Iterator[T]:
    processes = min(worker_count(), len(pieces) // _PIECES_A_PROCESS, _MOST_PROCESSES)
    if processes < 2:
        yield from map(work, pieces)
        return
    yield from _pooled("spawn", processes, partial(alone, work), pieces)


def _on_forks(work: Callable[[Any], T], pieces: Sequence[Any]) -> Iterator[T]:
    """Threads would wait for each other between NumPy's calls. A fork has the data already."""
    processes = min(worker_count(), len(pieces) // _PIECES_A_PROCESS)
    if processes < 2:
        yield from on_threads(work, pieces)
        return
    _inherited[id(pieces)] = work, pieces
    try:
        yield from _pooled(
            "fork", processes, partial(_of_inherited, id(pieces)), range(len(pieces))
        )
    finally:
        del _inherited[id(pieces)]


def _of_inherited(key: int, index: int) -> Any:
    work, pieces = _inherited[key]
    return alone(work, pieces[index])


def _pooled(start: str, processes: int, work: Callable[[Any], T], pieces: Any) -> Iterator[T]:
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context(start), _tie_to_parent)
    try:
        yield from pool.map(work, pieces)
    except BrokenProcessPool as error:
        # As a rule, the system has killed one for its size.
        raise MemoryError from error
    finally:
        pool.shutdown(cancel_futures=True)


def _tie_to_parent() -> None:
    """Ctrl-C is the parent's to handle, and a parent that is killed leaves no orphan."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    Thread(target=watch, daemon=True).start()
