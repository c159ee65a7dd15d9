"""Pieces of work in many small steps, which threads would only take turns at."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from threading import Thread
from typing import Any, TypeVar

from .._common.arrays import alone, worker_count

T = TypeVar("T")
# Fewer pieces would not repay the start of a process, and Windows takes no more processes.
_PIECES_A_PROCESS, _MOST_PROCESSES = 6, 61


def on_processes(work: Callable[[Any], T], pieces: Sequence[Any]) -> Iterator[T]:
    """A new process imports the main script again, so only our own command may use this."""
    processes = min(worker_count(), len(pieces) // _PIECES_A_PROCESS, _MOST_PROCESSES)
    if processes < 2:
        yield from map(work, pieces)
        return
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _tie_to_parent)
    try:
        yield from pool.map(partial(alone, work), pieces)
    finally:
        pool.shutdown(cancel_futures=True)


def _tie_to_parent() -> None:
    """Ctrl-C is the parent's to handle, and a parent that is killed leaves no orphan."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=watch, daemon=True).start()
