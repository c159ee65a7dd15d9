"""What a job tells while it runs. As with logging, no function has to be handed the run for it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import UTC, tzinfo
from typing import Any

from ..._common import tr
from ..._common.arrays import Progress
from .._listener import Listener


@dataclass(frozen=True)
class Notes:
    listener: Listener
    # In which people read the times.
    zone: tzinfo = UTC
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    alerts: list[str] = field(default_factory=list)


_notes: ContextVar[Notes] = ContextVar("notes")


@contextmanager
def taking(notes: Notes) -> Iterator[None]:
    token = _notes.set(notes)
    try:
        yield
    finally:
        _notes.reset(token)


def local_zone() -> tzinfo:
    return _notes.get().zone


def warn(text: str, /, **values: Any) -> None:
    """Count a row that was left out, or a default that stood in for data."""
    warn_as_is(tr(text, **values))


def assume(text: str, /, **values: Any) -> None:
    """Add a line to the report's assumptions."""
    assume_as_is(tr(text, **values))


def warn_as_is(text: str) -> None:
    """For a text that is in the user's language already."""
    if text not in (warnings := warnings_so_far()):
        warnings.append(text)


def alert(text: str) -> None:
    """A warning, in the user's language, without which the answer itself would mislead."""
    warn_as_is(text)
    if text not in (alerts := _notes.get().alerts):
        alerts.append(text)


def assume_as_is(text: str) -> None:
    if text not in (assumptions := _notes.get().assumptions):
        assumptions.append(text)


def warnings_so_far() -> list[str]:
    return _notes.get().warnings


@contextmanager
def stage(text: str, start: float, end: float) -> Iterator[Progress]:
    """A part of the work, which fills this stretch of the progress bar."""
    listener, text = _notes.get().listener, tr(text)
    listener.progress(start, text)
    yield lambda fraction: listener.progress(start + fraction * (end - start), text)
