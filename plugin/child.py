"""The core as a child process: its progress, its warnings, and Cancel."""

from __future__ import annotations

import json
from collections.abc import Callable

from qgis.core import QgsProcessingException, QgsProcessingFeedback

from .core import RELAY_VARIABLE, tr
from .interpreter import Interpreter
from .process import lines_of, started


def run_core(
    interpreter: Interpreter,
    arguments: list[str],
    feedback: QgsProcessingFeedback,
    release_files: Callable[[], None],
    explained: Callable[[str], str] = str,
) -> str | None:
    """Returns the job's answer, or None if it was cancelled."""
    stage, swapping, stray = "", False, []
    last: dict[str, str] = {}

    def cancelled() -> bool:
        # Once the files are being swapped, Cancel comes too late and would only do harm.
        return feedback.isCanceled() and not swapping

    # -P keeps a stray numpy.py in the working folder from standing in for the real one.
    line = [interpreter.path, "-P", "-m", "seismorisk_core", *arguments]
    with started(line, {**interpreter.environment(), RELAY_VARIABLE: "1"}) as process:
        for text in lines_of(process, cancelled):
            if not text.startswith('{"event"'):
                stray.append(text)
                continue
            event = json.loads(text)
            if event["event"] == "progress":
                last = {}
                feedback.setProgress(event["percent"])
                if event["text"] != stage:
                    stage = event["text"]
                    feedback.setProgressText(stage)
            elif event["event"] == "warning":
                feedback.pushWarning(explained(event["text"]))
            elif event["event"] == "ready":
                release_files()
                swapping = True
                print("go", file=process.stdin, flush=True)
            else:
                last, swapping = event, False
    if last.get("event") == "done":
        return last["text"]
    if feedback.isCanceled():
        return None
    crash = tr("SeismoRisk stopped unexpectedly, with code {code}.", code=process.returncode)
    raise QgsProcessingException(
        explained(last["text"]) if last else "\n".join([crash, "".join(stray[-30:])])
    )
