"""Runs the algorithms of runs.json in one QGIS with no desktop, as a user's script would."""

import json
import sys
from pathlib import Path

from qgis.core import QgsApplication

application = QgsApplication([], False)
application.initQgis()
sys.path += [f"{application.pkgDataPath()}/python/plugins", sys.argv[1]]

import processing  # noqa: E402
import seismorisk  # noqa: E402

plugin = seismorisk.classFactory(None)
plugin.initProcessing()
outcomes = {}
for name, parameters in json.loads(Path("runs.json").read_bytes()).items():
    try:
        outcomes[name] = processing.run(f"seismorisk:{name}", parameters)
    except Exception as error:
        outcomes[name] = {"error": str(error)}
Path("outcomes.json").write_text(json.dumps(outcomes), "utf-8")
