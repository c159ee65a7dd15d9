"""Real QGIS, with the plugin installed from its zip."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tools.build_zip import build

# QGIS must meet the system's Python, never that of the tests.
SYSTEM_PATH, ACTIVATED = "/usr/sbin:/usr/bin:/bin", {}
# Another QGIS, in an environment of conda-forge: see make test-qgis-3.44.
if prefix := os.environ.get("SEISMORISK_QGIS"):
    SYSTEM_PATH = f"{prefix}/bin:{SYSTEM_PATH}"
    ACTIVATED = {
        "QGIS_PREFIX_PATH": prefix,
        "PYTHONPATH": f"{prefix}/share/qgis/python:{prefix}/share/qgis/python/plugins",
        "QT_PLUGIN_PATH": f"{prefix}/plugins",
        "PROJ_DATA": f"{prefix}/share/proj",
        "GDAL_DATA": f"{prefix}/share/gdal",
    }
SETTINGS = """\
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[app]
news-feed\\items\\httpsfeedqgisorg\\disabled=true
plugin_installer\\checkOnStart=false
[plugin-manager]
automatically-check-for-updates=false
"""


def program(*names):
    for name in names:
        if path := shutil.which(name, path=SYSTEM_PATH):
            return path
    if os.environ.get("CI"):
        pytest.fail(f"{names[0]} is not installed, and the plugin's tests may not skip in CI")
    pytest.skip(f"{names[0]} is not installed: apt-get install qgis python3-qgis xvfb xauth")


class Qgis:
    """An empty profile, in a folder with a Russian name and a space."""

    def __init__(self, home):
        self.process = program(*["qgis_process.bin"] * (not ACTIVATED), "qgis_process")
        self.home, self.profiles = home, home / "profiles"
        self.zip = build(home)
        self.settings = self.profiles / "profiles/default/QGIS/QGIS3.ini"
        self.settings.parent.mkdir(parents=True)
        self.settings.write_text(SETTINGS)
        self.environment = {
            **{name: value for name, value in os.environ.items() if name.startswith("OPENBLAS")},
            **ACTIVATED,
            "PATH": SYSTEM_PATH,
            "HOME": str(home),
            "LANG": "C.UTF-8",
            "QGIS_CUSTOM_CONFIG_PATH": str(self.profiles),
            "SEISMORISK_PYTHON": sys.executable,
        }

    def run(self, *arguments, **variables):
        environment = self.environment | variables
        return subprocess.run(
            list(map(str, arguments)),
            env=environment,
            cwd=self.home,
            capture_output=True,
            text=True,
            timeout=600,
        )

    def desktop(self, script, **variables):
        """What the script saw."""
        command = [program("xvfb-run"), "-a", "-s", "-screen 0 1500x950x24", program("qgis")]
        options = ["--noversioncheck", "--nologo", "--profiles-path", self.profiles]
        path = Path(__file__).parent / script
        done = self.run(*command, *options, "--code", path, TESTS=str(path.parent), **variables)
        assert (self.home / "seen.json").exists(), done.stdout + done.stderr
        seen = json.loads((self.home / "seen.json").read_text("utf-8"))
        assert "crash" not in seen, seen["crash"]
        return seen

    def old_geopandas(self):
        """For PYTHONPATH, where it hides whichever one QGIS's own Python has."""
        old = self.home / "old/geopandas-0.9.dist-info"
        old.mkdir(parents=True)
        (old / "METADATA").write_text("Name: geopandas\nVersion: 0.9\n")
        return os.pathsep.join(filter(None, (str(old.parent), ACTIVATED.get("PYTHONPATH"))))

    def speak(self, language):
        with self.settings.open("a") as file:
            file.write(f"[locale]\noverrideFlag=true\nuserLocale={language}\n")


@pytest.fixture(scope="module")
def qgis(tmp_path_factory):
    home = tmp_path_factory.mktemp("qgis") / "Карты риска"
    home.mkdir()
    return Qgis(home)
