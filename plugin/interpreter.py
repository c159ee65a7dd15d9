"""Finding a Python that can run the core.

The core never loads into QGIS itself: wheels from PyPI bring a second GEOS, which aborts it, and
pyproj crashes it when used from a Processing thread.
"""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsApplication, QgsProcessingException, QgsProcessingFeedback

from .core import HOME, marked, tr
from .process import lines_of, started

VARIABLE = SETTING = "SEISMORISK_PYTHON"
SETTING_LABEL = marked("Python that runs the jobs (leave it empty as a rule)")
# In a private environment whose Python cannot find its standard library: where that is.
HOME_FILE = "seismorisk_home.txt"
_PROBE_SECONDS = 60
_able: set[tuple[Interpreter, tuple[str, ...]]] = set()


class NoInterpreter(QgsProcessingException):
    """What "Check the installation" can mend."""


@dataclass(frozen=True)
class Interpreter:
    path: str
    is_qgis_own: bool

    def environment(self) -> dict[str, str]:
        """Another Python must not see the libraries and data of QGIS."""
        foreign = () if self.is_qgis_own else ("PYTHONPATH", "PYTHONHOME", "PROJ_", "GDAL_")
        env = {key: value for key, value in os.environ.items() if not key.startswith(foreign)}
        with suppress(OSError, IndexError):
            env["PYTHONHOME"] = (Path(self.path).parents[1] / HOME_FILE).read_text("utf-8")
        env["PYTHONPATH"] = os.pathsep.join(filter(None, (str(HOME), env.get("PYTHONPATH"))))
        return env

    def lacks(self, needs: Sequence[str]) -> list[str] | None:
        """Which of the needs it does not meet, or None if it does not run."""
        end = time.monotonic() + _PROBE_SECONDS
        try:
            with started([self.path, str(HOME / "probe.py"), *needs], self.environment()) as probe:
                lines = list(lines_of(probe, lambda: time.monotonic() > end))
        except OSError:
            return None
        found = [line.strip().split(";")[1:] for line in lines if line.startswith("lacks")]
        return found[0] if found else None


def kept_folder() -> Path:
    """In the user's profile, outside the plugin, so that it outlasts an upgrade."""
    return Path(QgsApplication.qgisSettingsDirPath()).absolute() / "seismorisk"


def python_of(environment: Path) -> Interpreter:
    return Interpreter(
        str(environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")), False
    )


def private_folder() -> Path:
    return kept_folder() / "python"


def candidates() -> list[Interpreter]:
    """Those that the user named, the private one, and QGIS's own."""
    named = (os.environ.get(VARIABLE), ProcessingConfig.getSetting(SETTING))
    private = [python_of(private_folder())] if private_folder().exists() else []
    # On Windows and macOS, sys.executable is QGIS itself.
    prefix, version = Path(sys.exec_prefix), f"python3.{sys.version_info.minor}"
    near = [prefix / "python.exe", prefix / "bin" / version, prefix / "bin" / "python3"]
    near += [
        Path(sys.executable).with_name(name) for name in (version, "python3") if sys.executable
    ]
    if sys.executable and Path(sys.executable).parent.name == "MacOS":
        # This script tells the bare Python beside it where its standard library is.
        near.insert(0, Path(sys.executable).with_name("python"))
    own = [Interpreter(str(path), True) for path in near if path.is_file()]
    return [Interpreter(str(path), False) for path in named if path] + private + own[:1]


def find_interpreter(needs: tuple[str, ...], feedback: QgsProcessingFeedback) -> Interpreter:
    """The first candidate that has what the job needs."""
    problems = []
    for interpreter in candidates():
        if (interpreter, needs) not in _able and (lacking := interpreter.lacks(needs)) != []:
            problems.append(shortfall(interpreter, lacking))
            continue
        _able.add((interpreter, needs))
        for problem in problems:
            feedback.pushWarning(
                tr("{problem} {path} is used instead.", problem=problem, path=interpreter.path)
            )
        return interpreter
    advice = tr(
        "Open the menu SeismoRisk > Check the installation, which can install what is missing. "
        "Or name another Python in Settings > Options > Processing > Providers > SeismoRisk."
    )
    raise NoInterpreter(
        " ".join([tr("SeismoRisk found no Python that can run this job."), *problems, advice])
    )


def forget_checks() -> None:
    _able.clear()


def shortfall(interpreter: Interpreter, lacking: Sequence[str] | None) -> str:
    if lacking is None:
        return tr("{path} does not run.", path=interpreter.path)
    names = ", ".join(need.split("|")[0] for need in lacking)
    return tr("{path} lacks {names}.", path=interpreter.path, names=names)
