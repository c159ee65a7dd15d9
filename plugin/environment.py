"""The plugin's private Python environment, built when the user asks."""

from __future__ import annotations

import os
import shutil
import time
from contextlib import suppress
from pathlib import Path

from .core import HOME, InputError, tr
from .interpreter import (
    HOME_FILE,
    Interpreter,
    candidates,
    forget_checks,
    private_folder,
    python_of,
)
from .process import lines_of, started
from .tasks import Task

# Only the jobs on seismic records need it, and it has no wheels for the newest Pythons.
_OPTIONAL = "obspy"
_QUIET = ["--disable-pip-version-check", "--no-input"]
# Nothing is compiled, so no build script of a package ever runs.
_WHEELS_ONLY = ["--only-binary=:all:", "--progress-bar=off", "--retries=2"]


class _Cancelled(Exception):
    pass


def build(task: Task, wheels: Path | None) -> str:
    """From the network, or from a folder of wheels. An earlier environment stays until the end."""
    if wheels is not None and not any(wheels.glob("*.whl")):
        raise InputError(tr("{folder} holds no wheels (.whl files).", folder=wheels))
    final = private_folder()
    draft, old = final.with_name("python-new"), final.with_name("python-old")
    try:
        python, pip = _with_pip(task, draft, wheels)
        source = [] if wheels is None else ["--no-index", f"--find-links={wheels}"]
        note = _fetch(task, python, [*pip, "install", "--no-compile", *source])
        check = [python_of(draft).path, "-c", "import seismorisk_core._api, matplotlib.figure"]
        if problem := _run(task, python_of(draft), check, 90, 100):
            raise InputError(
                tr("The libraries were installed, but do not load: {problem}", problem=problem)
            )
        shutil.rmtree(old, ignore_errors=True)
        if final.exists():
            _rename(final, old)
        _rename(draft, final)
    except PermissionError as error:
        raise InputError(
            tr(
                "{path} is in use or protected. Let any running job end, and try again.",
                path=error.filename,
            )
        ) from error
    finally:
        if old.exists() and not final.exists():
            old.rename(final)
        for folder in (draft, old):
            shutil.rmtree(folder, ignore_errors=True)
        forget_checks()
    return tr("The libraries are installed.") + note


def save_wheels(task: Task, folder: Path) -> str:
    """For a machine with no network that has the same system and the same QGIS."""
    draft = private_folder().with_name("python-new")
    try:
        python, pip = _with_pip(task, draft, None)
        note = _fetch(task, python, [*pip, "download", f"--dest={folder}", "pip"])
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return tr("The wheels are in {folder}.", folder=folder) + note


def _rename(source: Path, target: Path) -> None:
    """On Windows a virus scanner holds new files for a moment."""
    for _ in range(10):
        with suppress(PermissionError):
            source.rename(target)
            return
        time.sleep(1)
    source.rename(target)


def _base() -> Interpreter:
    """A Python that is new enough. QGIS's own comes first, as it lasts as long as QGIS does."""
    others = [
        Interpreter(path, False) for name in ("python3", "python") if (path := shutil.which(name))
    ]
    for python in (*candidates()[::-1], *others):
        if python != python_of(private_folder()) and python.lacks([]) == []:
            return python
    raise InputError(
        tr(
            "No Python 3.11 or newer was found. Install a newer QGIS. Or install Python, and name "
            "it in Settings > Options > Processing > Providers > SeismoRisk."
        )
    )


def _with_pip(task: Task, folder: Path, wheels: Path | None) -> tuple[Interpreter, list[str]]:
    """An empty environment, and the pip that fills it. Debian's Python may lack its own."""
    base, python = _base(), python_of(folder)
    make = [base.path, "-m", "venv", "--clear", "--without-pip", str(folder)]
    if problem := _run(task, base, make, 0, 3):
        raise InputError(tr("The environment could not be made: {problem}", problem=problem))
    if python.lacks([]) is None:
        # So it is with the Python of QGIS for macOS, which only a script makes whole.
        note = "import sys, pathlib; pathlib.Path(sys.argv[1]).write_text(sys.base_prefix, 'utf-8')"
        _run(task, base, [base.path, "-c", note, str(folder / HOME_FILE)], 3, 3)
    if base.is_qgis_own and (root := os.environ.get("OSGEO4W_ROOT")):
        # That Python finds OpenSSL and SQLite through a sitecustomize.py, which a venv lacks.
        line = f"import os; os.add_dll_directory({str(Path(root, 'bin'))!a})\n"
        (folder / "Lib/site-packages/osgeo4w.pth").write_text(line, "ascii")
    for wheel in wheels.glob("pip-*.whl") if wheels else ():
        return python, [python.path, str(wheel / "pip"), *_QUIET]
    if not _run(task, python, [python.path, "-m", "ensurepip"], 3, 10, shown=False):
        return python, [python.path, "-m", "pip", *_QUIET]
    if base.lacks(["pip>=23"]) == []:
        return Interpreter(base.path, False), [
            base.path,
            "-m",
            "pip",
            f"--python={python.path}",
            *_QUIET,
        ]
    raise InputError(
        tr(
            "{path} has no pip. Install the system's package python3-venv, or use a folder of "
            "wheels that has pip among them.",
            path=base.path,
        )
    )


def _fetch(task: Task, python: Interpreter, pip: list[str]) -> str:
    """Run pip for all the libraries, or else without the optional one. Returns a note of that."""
    needs = (HOME / "requirements.txt").read_text("utf-8").split()
    if not _run(task, python, [*pip, *_WHEELS_ONLY, *needs], 10, 90):
        return ""
    needs = [need for need in needs if not need.startswith(_OPTIONAL)]
    if problem := _run(task, python, [*pip, *_WHEELS_ONLY, *needs], 10, 90):
        raise InputError(
            tr(
                "The libraries could not be fetched. Check the network, or that the wheels are for "
                "this system and this Python. pip says: {problem}",
                problem=problem,
            )
        )
    return " " + tr("ObsPy could not be had, so the jobs on seismic records will not run.")


def _run(
    task: Task, python: Interpreter, line: list[str], start: float, end: float, shown: bool = True
) -> str:
    """Returns the last words of a command that fails, and nothing for one that succeeds."""
    last, done = "", start
    with started(line, python.environment()) as process:
        for text in lines_of(process, task.isCanceled):
            last = text.strip() or last
            # pip tells no total, so each line takes a share of what is left.
            done += (end - done) / 70
            task.setProgress(done)
            if shown:
                task.said.emit(text.rstrip())
    if task.isCanceled():
        raise _Cancelled
    task.setProgress(end)
    return (last or str(process.returncode)) if process.returncode else ""
