"""Array types, and work on long arrays in blocks."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Shapes = NDArray[Any]  # of Shapely's geometries
Progress = Callable[[float], None]
# Gives ``work(piece)`` for each piece, in order.
Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterator[Any]]

T = TypeVar("T")
_workers: ContextVar[int | None] = ContextVar("workers", default=None)


def no_progress(fraction: float) -> None:
    """For callers that do not watch."""


def worker_count() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return _workers.get() or usable or 1


def threads_for(points: int) -> int:
    """For a library's own search. A few points would not repay the start of a thread."""
    return worker_count() if points > 20_000 else 1


@contextmanager
def using_workers(number: int | None) -> Iterator[None]:
    """So many threads for the work within. None is one for each core."""
    token = _workers.set(number)
    try:
        yield
    finally:
        _workers.reset(token)


def alone(work: Callable[[Any], T], piece: Any) -> T:
    """One piece of work that starts no threads of its own, since other pieces have the cores."""
    with using_workers(1):
        return work(piece)


def on_threads(work: Callable[[Any], T], pieces: Sequence[Any]) -> Iterator[T]:
    """``work`` of each piece, in order, with only a few results held at a time."""
    threads = min(worker_count(), len(pieces))
    if threads <= 1:
        yield from map(work, pieces)
        return

    pool, waiting = ThreadPoolExecutor(threads), deque[Future[T]]()
    try:
        for piece in pieces:
            waiting.append(pool.submit(copy_context().run, alone, work, piece))
            if len(waiting) > 3 * threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        # On Ctrl-C, do not wait for the pieces that have not begun.
        pool.shutdown(cancel_futures=True)


def map_blocks(
    work: Callable[[slice], Floats], length: int, block: int, progress: Progress = no_progress
) -> Floats:
    """Join ``work`` over consecutive slices, on threads.

    The slices do not depend on the number of cores, so neither does the result.
    """
    slices = [slice(start, start + block) for start in range(0, max(length, 1), block)]
    parts = []
    for part in on_threads(work, slices):
        parts.append(part)
        progress(len(parts) / len(slices))
    return np.concatenate(parts)
