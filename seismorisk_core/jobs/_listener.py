"""Who hears of a run while it goes on: nobody, a terminal, or the QGIS plugin."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._common.language import tr

# Set by the plugin for the child process.
RELAY_VARIABLE = "SEISMORISK_RELAY"


class Listener:
    """Hears everything and says nothing."""

    # Whether the process is our own, and not a user's script.
    is_command = False
    # Whether the user knows the options by their labels, and not by their flags.
    has_dialog = False

    def progress(self, fraction: float, text: str) -> None: ...

    def warning(self, text: str) -> None: ...

    def setback(self, text: str) -> None:
        """A failure after which the job goes on. It cannot wait for the answer."""
        self.warning(text)

    def error(self, text: str) -> None: ...

    def done(self, answer: str, folder: Path | None) -> None: ...

    @contextmanager
    def swapping(self) -> Iterator[None]:
        """Around the moment when new results replace the earlier ones."""
        yield


class Terminal(Listener):
    """A progress bar where a person watches. Warnings wait, so that a refusal stands alone."""

    is_command = True

    def __init__(self) -> None:
        self._bar = ""
        self._warnings: list[str] = []

    def _show(self, bar: str) -> None:
        if bar != self._bar and sys.stderr.isatty():
            end = "" if bar else "\r"
            print(f"\r{bar:<{len(self._bar)}}", end=end, file=sys.stderr, flush=True)
        self._bar = bar

    def progress(self, fraction: float, text: str) -> None:
        self._show(f"[{'#' * round(20 * fraction):<20}] {fraction:4.0%} {text}")

    def warning(self, text: str) -> None:
        self._warnings.append(text)

    def setback(self, text: str) -> None:
        self.error(text)

    def error(self, text: str) -> None:
        self._show("")
        print(f"seismorisk: {text}", file=sys.stderr)

    def done(self, answer: str, folder: Path | None) -> None:
        self._show("")
        while self._warnings:
            # One that the answer repeats need not be on the same screen twice.
            if (text := self._warnings.pop(0)) not in answer or not sys.stdout.isatty():
                print(tr("warning: {text}", text=text), file=sys.stderr)
        print(answer, flush=True)
        if folder is not None:
            report = folder / "report.html"
            print(tr("Results: {path}", path=report if report.exists() else folder), flush=True)


class Relay(Listener):
    """A line of JSON for each event, for the plugin."""

    is_command = has_dialog = True

    def __init__(self) -> None:
        self._last: dict[str, Any] = {}

    def _send(self, **event: Any) -> None:
        if event != self._last:
            print(json.dumps(event), flush=True)
        self._last = event

    def progress(self, fraction: float, text: str) -> None:
        self._send(event="progress", percent=round(100 * fraction), text=text)

    def warning(self, text: str) -> None:
        self._send(event="warning", text=text)

    def error(self, text: str) -> None:
        self._send(event="error", text=text)

    def done(self, answer: str, folder: Path | None) -> None:
        self._send(event="done", text=answer)

    @contextmanager
    def swapping(self) -> Iterator[None]:
        # QGIS must first let go of the earlier files. No reply means Cancel, or that it is gone.
        self._send(event="ready")
        if not sys.stdin.readline():
            raise KeyboardInterrupt
        yield


def listener_for_command() -> Listener:
    return Relay() if os.environ.get(RELAY_VARIABLE) else Terminal()
