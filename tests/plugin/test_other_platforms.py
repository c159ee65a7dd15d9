"""What can be tried here of the platforms that cannot be run: Qt 6, and the Python of macOS."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.plugin.conftest import ACTIVATED
from tests.plugin.test_first_run import write_wheels

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def plugins(qgis):
    with zipfile.ZipFile(qgis.zip) as archive:
        archive.extractall(qgis.home / "plugins")
    return qgis.home / "plugins"


def test_the_windows_open_under_pyqt6(qgis, plugins):
    pytest.importorskip("PyQt6")
    plain = {"QT_QPA_PLATFORM": "offscreen", "QT_PLUGIN_PATH": "", "PYTHONPATH": ""}
    done = qgis.run(sys.executable, HERE / "under_qt6.py", plugins, **plain)
    assert done.stdout.split() == ["Panel", "Installation", "Help"], done.stderr


@pytest.mark.skipif(bool(ACTIVATED) or sys.version_info[:2] != (3, 11), reason="for Debian 12")
def test_the_private_environment_works_where_python_needs_a_wrapper(qgis, plugins):
    """As in QGIS.app: the bare program looks for its standard library in the wrong place."""
    programs = qgis.home / "QGIS.app/Contents/MacOS"
    (programs / "lib/python3.11").mkdir(parents=True)
    (programs / "lib/python3.11/os.py").touch()
    bare = shutil.copy("/usr/bin/python3.11", programs)
    (programs / "python").write_text(f'#!/bin/sh\nPYTHONHOME=/usr exec "{bare}" "$@"\n')
    (programs / "python").chmod(0o755)
    assert b"encodings" in subprocess.run([bare, "-c", "1"], capture_output=True).stderr
    write_wheels(qgis.home / "wheels")
    line = ("python3", HERE / "like_macos.py", plugins, programs / "QGIS")
    done = qgis.run(*line, QT_QPA_PLATFORM="offscreen", SEISMORISK_PYTHON="")
    expected = [str(programs / "python"), "The libraries are installed.", "[]"]
    assert done.stdout.splitlines() == expected, done.stderr
