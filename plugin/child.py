"""The core as a child process: its progress, its warnings, and Cancel."""

from __future__ import annotations

import json
import subprocess
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import Empty, Queue
from threading import Thread
from typing import Any

from qgis.core import QgsProcessingException, QgsProcessingFeedback

from .core import RELAY_VARIABLE, tr
from .interpreter import Interpreter

_GRACE_SECONDS = 2


def run_core(
    interpreter: Interpreter,
    arguments: list[str],
    feedback: QgsProcessingFeedback,
    release_files: Callable[[], None],
) -> str | None:
    """Returns the job's answer, or None if it was cancelled."""
    # -P keeps a stray numpy.py in the working folder from standing in for the real one.
    process = subprocess.Popen(
        [interpreter.path, "-P", "-m", "seismorisk_core", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        **interpreter.process_settings(**{RELAY_VARIABLE: "1"}),
    )
    stage, swapping, stray, last = "", False, [], {}

    def cancelled() -> bool:
        # Once the files are being swapped, Cancel comes too late and would only do harm.
        return feedback.isCanceled() and not swapping

    try:
        for event in _events(process, cancelled):
            if event["event"] == "progress":
                feedback.setProgress(event["percent"])
                if event["text"] != stage:
                    stage = event["text"]
                    feedback.setProgressText(stage)
            elif event["event"] == "warning":
                feedback.pushWarning(event["text"])
            elif event["event"] == "ready":
                release_files()
                swapping = True
                print("go", file=process.stdin, flush=True)
            elif event["event"] == "stray":
                stray.append(event["text"])
            else:
                last = event
    finally:
        _end(process)
    if last.get("event") == "done":
        return last["text"]
    if feedback.isCanceled():
        return None
    crash = tr(
        "SeismoRisk stopped unexpectedly, with code {returncode}.\n", returncode=process.returncode
    )
    raise QgsProcessingException(last["text"] if last else crash + "".join(stray[-30:]))


def _events(process: Any, cancelled: Callable[[], bool]) -> Iterator[dict[str, Any]]:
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
                process.wait(_GRACE_SECONDS)
            return
        yield json.loads(line) if line.startswith('{"event"') else {"event": "stray", "text": line}


def _end(process: Any) -> None:
    with suppress(OSError):
        process.stdin.close()
    process.terminate()
    try:
        process.wait(_GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
