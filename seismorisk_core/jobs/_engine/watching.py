"""A job that follows its inputs, and renews its results whenever they change."""

import gc
import shutil
import signal
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import current_thread, main_thread
from typing import Any, NoReturn

from ..._common import InputError, bad_input, tr
from ...io.many import files_of
from ...io.problems import NoRows
from ...io.raw import GROWING_SECONDS
from .._listener import Listener
from ..declarations.schema import Job, Kind

_POLL_SECONDS, _SETTLING_POLLS, _RETRY_SECONDS, _REFIT_SECONDS = 1.0, 5, 60, 86_400


def _state(sources: list[Any]) -> list[Any]:
    """It also changes once a last line with no end has been left so for long."""
    state: list[Any] = []
    for source in sources:
        with suppress(InputError, OSError):
            for file in map(Path, files_of(source)):
                file = file / "summary.json" if file.is_dir() else file
                file = file if file.exists() else Path(str(file).rpartition(":")[0] or file)
                with file.open("rb") as opened:
                    opened.seek(max((facts := file.stat()).st_size - 1, 0))
                    is_open = opened.read() != b"\n" and file.suffix.lower() in (
                        ".csv",
                        ".txt",
                        ".tsv",
                    )
                is_growing = is_open and time.time() - facts.st_mtime < GROWING_SECONDS
                state.append((file, facts.st_size, facts.st_mtime_ns, is_growing))
    return state


@contextmanager
def _noting_stops() -> Iterator[list[int]]:
    """Python drops an interruption that lands in a finalizer, and the loop would then go on."""
    stops: list[int] = []

    def stop(number: int, _: Any) -> None:
        stops.append(number)
        raise KeyboardInterrupt

    numbers = (signal.SIGINT, signal.SIGTERM) if current_thread() is main_thread() else ()
    before = {number: signal.signal(number, stop) for number in numbers}
    try:
        yield stops
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def watch(
    job: Job,
    source: Any,
    output: Path,
    options: Mapping[str, Any],
    listener: Listener,
    once: Callable[[Mapping[str, Any]], Any],
) -> NoReturn:
    """Until it is interrupted. A run that fails leaves the earlier results."""
    if options.get("at") is not None:
        raise bad_input("give either --watch or --at, not both.")
    others = (options.get(o.name) for o in job.options if o.kind in (Kind.LAYER, Kind.FILE))
    sources = [each for each in (source, *others) if isinstance(each, str | Path | list | tuple)]
    if not any(each is source for each in sources):
        raise bad_input("--watch needs a file or a folder to follow.")
    done, failure, tried, fitted = None, "", 0.0, -float(_REFIT_SECONDS)
    with TemporaryDirectory() as scratch, _noting_stops() as stops:
        has_worked, kept = False, Path(scratch, "forecast.toml")
        while not stops:
            state = _state(sources)
            if state == done and not (failure and time.monotonic() - tried > _RETRY_SECONDS):
                time.sleep(_POLL_SECONDS)
                continue
            # A writer is given time to finish, but one that never rests is not waited for.
            for _ in range(_SETTLING_POLLS if done is not None else 0):
                time.sleep(_POLL_SECONDS)
                if state == (state := _state(sources)):
                    break
            tried = time.monotonic()
            is_kept = options.get("forecast") is None and tried - fitted < _REFIT_SECONDS
            try:
                once({**options, "forecast": kept} if is_kept else options)
                failure, has_worked = "", True
                if not is_kept and (output / kept.name).exists():
                    shutil.copyfile(output / kept.name, kept)
                    fitted = tried
            except InputError as error:
                # Files that were wrong from the start, and that nobody is writing, will stay so.
                newest = max((changed for _, _, changed, _ in state), default=0) / 1e9
                is_awaited = isinstance(error, NoRows) or time.time() - newest < GROWING_SECONDS
                if not (has_worked or is_awaited):
                    raise
                if failure != (failure := str(error)):
                    listener.setback(tr("The results were not renewed: {error}", error=error))
            done = state
            gc.collect()
    raise KeyboardInterrupt
