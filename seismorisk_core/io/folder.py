"""A result folder, written whole or not at all.

A run writes into a work folder inside the target, under a lock. Only then do the earlier results
move aside and the new ones move in. A journal lets the next run undo a swap that a kill cut short.
The target itself is never replaced, since it may hold the user's own files.
"""

import json
import os
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path

from .._common import bad_input
from . import summary

WORK = ".seismorisk"
# SQLite and GDAL keep these beside a file, and would apply them to its successor.
_COMPANIONS = ("-wal", "-shm", "-journal", ".aux.xml", ".ovr")


def check_target(target: Path, job: str) -> None:
    """Refuse a folder that cannot take this job's results, before the work is done."""
    if any(path.exists() and not path.is_dir() for path in (target, *target.parents)):
        raise bad_input(
            "{target}: the output must be a folder, and a file is in the way.", target=target
        )
    earlier = summary.read_summary(target)
    if earlier and earlier["job"] != job:
        raise bad_input(
            "{target} holds the results of {job}. Choose another output folder.",
            target=target,
            job=earlier["job"],
        )


@contextmanager
def whole_folder(
    target: Path,
    job: str,
    inputs: Iterable[Path],
    swapping: Callable[[], AbstractContextManager[object]] = nullcontext,
) -> Iterator[Path]:
    """Yield an empty folder, whose files replace the job's earlier ones if all goes well."""
    made = [path for path in (target, *target.parents) if not path.exists()]
    work = target / WORK
    try:
        with _locked(work):
            try:
                _tidy(target, work)
                (work / "new").mkdir()
                yield work / "new"
                check_target(target, job)
                leaving = _files_to_replace(target, work / "new", list(inputs))
                with swapping(), _uninterrupted():
                    _swap(target, work, leaving)
            finally:
                with _uninterrupted():
                    _tidy(target, work)
    except OSError as error:
        raise bad_input(
            "{target}: the results could not be written: {error}. Check that the disk has "
            "room, that the folder may be written to, and that no other program holds its "
            "files open. The earlier results are unchanged.",
            target=target,
            error=error.strerror or error,
        ) from error
    finally:
        for path in (work, *made):
            with suppress(OSError):
                path.rmdir()


def _files_to_replace(target: Path, new: Path, inputs: list[Path]) -> list[str]:
    earlier = (summary.read_summary(target) or {}).get("files")
    # Only plain names count, whatever a summary says.
    ours = {name: digest for name, digest in (earlier or {}).items() if Path(name).name == name}
    names = {path.name for path in new.iterdir()} | ours.keys()
    leaving = []
    for name in sorted(name for name in names if os.path.lexists(target / name)):
        path = target / name
        if path.exists() and any(path.samefile(file) for file in inputs if file.exists()):
            raise bad_input(
                "{path} is an input, and the results would replace it. Choose another output "
                "folder.",
                path=path,
            )
        is_ours = name in ours or (name == summary.NAME and earlier is not None)
        if not is_ours or not path.is_file():
            raise bad_input(
                "{path} was not written by this job, and the results would replace it. "
                "Choose another output folder.",
                path=path,
            )
        # These are the files that users are told to edit.
        if path.suffix == ".toml" and summary.sha256(path) != ours[name]:
            raise bad_input(
                "{path} has been edited, and the results would replace it. Rename it, or "
                "choose another output folder.",
                path=path,
            )
        leaving.append(name)
    return leaving


def _swap(target: Path, work: Path, leaving: list[str]) -> None:
    # The summary leaves first and arrives last: a folder that has one is whole.
    arriving = sorted((path.name for path in (work / "new").iterdir()), key=summary.NAME.__eq__)
    leaving = sorted(leaving, key=summary.NAME.__ne__)
    leaving += [n + end for n in leaving for end in _COMPANIONS if (target / (n + end)).exists()]
    (work / "old").mkdir()
    (work / "plan").write_text(json.dumps(arriving), encoding="utf-8")
    (work / "plan").replace(work / "journal")
    for name in leaving:
        (target / name).replace(work / "old" / name)
    for name in arriving:
        (work / "new" / name).replace(target / name)
    (work / "journal").unlink()


def _tidy(target: Path, work: Path) -> None:
    """Undo an unfinished swap, and clear the work folder. Safe to cut short and run again."""
    if (work / "journal").exists():
        for name in reversed(json.loads((work / "journal").read_text(encoding="utf-8"))):
            if not (work / "new" / name).exists():
                with suppress(FileNotFoundError):
                    (target / name).replace(work / "new" / name)
        for path in sorted((work / "old").iterdir(), key=lambda path: path.name == summary.NAME):
            path.replace(target / path.name)
        (work / "journal").unlink()
    (work / "plan").unlink(missing_ok=True)
    for name in ("new", "old"):
        shutil.rmtree(work / name, ignore_errors=True)


@contextmanager
def _locked(work: Path) -> Iterator[None]:
    """A lock that the system lifts when its holder dies."""
    work.mkdir(parents=True, exist_ok=True)
    path = work / "lock"
    with path.open("a") as file:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # The last holder may have removed the file after we opened it.
            if not os.path.samestat(os.fstat(file.fileno()), path.stat()):
                raise FileNotFoundError
        except (BlockingIOError, PermissionError, FileNotFoundError) as error:
            raise bad_input(
                "{target}: another run is writing there. Wait for it, or choose another "
                "output folder.",
                target=work.parent,
            ) from error
        try:
            yield
        finally:
            if sys.platform == "win32":
                file.close()  # Windows removes no open file
            with suppress(OSError):
                path.unlink()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C and a polite kill until the folder is whole."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    before = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
        if signal.getsignal(number) is not None
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])
