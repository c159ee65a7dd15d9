"""Finding a Python that can run the core.

The core never loads into QGIS itself: wheels from PyPI bring a second GEOS, which aborts it, and
pyproj crashes it when used from a Processing thread.
"""

from __future__ import annotations

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException, QgsProcessingFeedback

from .core import HOME, marked, tr

VARIABLE = SETTING = "SEISMORISK_PYTHON"
SETTING_LABEL = marked("Python that runs the jobs (empty for QGIS's own)")
_PROBE_SECONDS = 60
_able: set[tuple[Interpreter, tuple[str, ...]]] = set()


@dataclass(frozen=True)
class Interpreter:
    path: str
    is_qgis_own: bool

    def process_settings(self, **variables: str) -> dict[str, Any]:
        """For ``subprocess``. Another Python must not see the libraries and data of QGIS."""
        foreign = () if self.is_qgis_own else ("PYTHONPATH", "PYTHONHOME", "PROJ_", "GDAL_")
        env = {key: value for key, value in os.environ.items() if not key.startswith(foreign)}
        env["PYTHONPATH"] = os.pathsep.join(filter(None, (str(HOME), env.get("PYTHONPATH"))))
        return {
            "env": {**env, "PYTHONIOENCODING": "utf-8", **variables},
            "encoding": "utf-8",
            "errors": "replace",
            "creationflags": getattr(subprocess, "CREATE_NO_WINDOW", 0),
        }


def candidates() -> list[Interpreter]:
    named = (os.environ.get(VARIABLE), ProcessingConfig.getSetting(SETTING))
    # On Windows and macOS, sys.executable is QGIS itself.
    prefix, version = Path(sys.exec_prefix), f"python3.{sys.version_info.minor}"
    near = [prefix / "python.exe", prefix / "bin" / version, prefix / "bin" / "python3"]
    near += [
        Path(sys.executable).with_name(name) for name in (version, "python3") if sys.executable
    ]
    own = [Interpreter(str(path), True) for path in near if path.is_file()]
    return [Interpreter(str(path), False) for path in named if path] + own[:1]


def find_interpreter(needs: tuple[str, ...], feedback: QgsProcessingFeedback) -> Interpreter:
    """The first candidate that has what the job needs."""
    problems = []
    for interpreter in candidates():
        if (interpreter, needs) not in _able and (problem := _problem(interpreter, needs)):
            problems.append(f"{interpreter.path} {problem}.")
            continue
        _able.add((interpreter, needs))
        for problem in problems:
            feedback.pushWarning(
                tr("{problem} {path} is used instead.", problem=problem, path=interpreter.path)
            )
        return interpreter
    raise QgsProcessingException(
        " ".join([tr("SeismoRisk found no Python that can run this job."), *problems])
        + tr(
            " Install SeismoRisk's Python package into a virtual environment (make install). "
            "Then open Settings > Options > Processing > Providers > SeismoRisk, and choose that "
            "environment's python."
        )
    )


def _problem(interpreter: Interpreter, needs: tuple[str, ...]) -> str:
    try:
        probe = subprocess.run(
            [interpreter.path, str(HOME / "probe.py"), *needs],
            capture_output=True,
            stdin=subprocess.DEVNULL,
            timeout=_PROBE_SECONDS,
            check=True,
            **interpreter.process_settings(),
        )
    except (OSError, subprocess.SubprocessError):
        return tr("does not run")
    return tr("lacks {stdout}", stdout=probe.stdout.strip()) if probe.stdout.strip() else ""
