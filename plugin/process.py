"""A child process whose lines are read as they come, and which Cancel ends."""

from __future__ import annotations

import subprocess  # nosec B404
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import Empty, Queue
from threading import Thread
from typing import Any

_GRACE_SECONDS = 2


@contextmanager
def started(arguments: list[str], environment: dict[str, str]) -> Iterator[Any]:
    """The process, which has ended when the block is left."""
    process: Any = subprocess.Popen(  # nosec B603
        arguments,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env={**environment, "PYTHONIOENCODING": "utf-8", "PYTHONUNBUFFERED": "1"},
        encoding="utf-8",
        errors="replace",
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    try:
        yield process
    finally:
        with suppress(OSError):
            process.stdin.close()
        process.terminate()
        try:
            process.wait(_GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def lines_of(process: Any, cancelled: Callable[[], bool]) -> Iterator[str]:
    """Read on a thread, since a pipe cannot be polled on Windows."""
    lines: Queue[str] = Queue()

    def read() -> None:
        with process.stdout:
            for line in process.stdout:
                lines.put(line)
        lines.put("")

    Thread(target=read, daemon=True).start()
    while not cancelled():
        try:
            line = lines.get(timeout=0.1)
        except Empty:
            continue
        if not line:
            with suppress(subprocess.TimeoutExpired):
                process.wait(5 * _GRACE_SECONDS)
            return
        yield line
