"""Builds the private environment in a QGIS whose program lies where argv[2] says."""

import sys
from pathlib import Path

from qgis.core import QgsApplication

application = QgsApplication([], False)
sys.path += [f"{application.pkgDataPath()}/python/plugins", sys.argv[1]]

from seismorisk import environment, interpreter, tasks  # noqa: E402

sys.executable = sys.argv[2]
print(interpreter.candidates()[-1].path)
print(environment.build(tasks.Task("", print, print), Path("wheels").absolute()))
print(interpreter.python_of(interpreter.private_folder()).lacks(["geopandas>=1"]))
