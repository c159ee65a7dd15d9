"""The two demo projects. The jobs themselves make them, so they also prove the installation."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from qgis.core import QgsCoordinateReferenceSystem, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QUrl

from .child import run_core
from .core import JOBS, __version__, language, marked, tr
from .interpreter import find_interpreter, kept_folder
from .loading import load_folder
from .tasks import Task

_LON_LAT = "xField=lon&yField=lat&crs=EPSG:4326"


@dataclass(frozen=True)
class Demo:
    """The last of the ``folders`` is shown. ``inputs`` are a file, its title and how it is read."""

    title: str
    folders: tuple[str, ...]
    inputs: tuple[tuple[str, str, str], ...]

    @property
    def home(self) -> Path:
        return kept_folder() / f"demo-{__version__}-{language()}"

    @property
    def result(self) -> Path:
        return self.home / self.folders[-1]


DEMOS = (
    Demo(
        marked("Risk in the Caucasus"),
        ("caucasus",),
        (
            ("caucasus_settlements.csv", marked("Settlements"), _LON_LAT),
            ("caucasus_sources.csv", marked("Seismic sources"), _LON_LAT),
            ("caucasus_sites.csv", marked("Sites"), _LON_LAT),
            ("caucasus_regions.geojson", marked("Districts"), ""),
        ),
    ),
    Demo(
        marked("A simulated mine"),
        ("mine_events", "mine"),
        (
            ("../mine_events/events.csv", marked("Events"), "geomType=none"),
            ("simulated_workings.csv", marked("Workings"), "geomType=none"),
            ("simulated_picks.csv", marked("Picks"), "geomType=none"),
            ("simulated_sensors.csv", marked("Sensors"), "geomType=none"),
        ),
    ),
)


def is_made(demo: Demo) -> bool:
    files = [demo.home / "inputs" / name for name, _, _ in demo.inputs]
    return all(file.exists() for file in (demo.result / "summary.json", *files))


def make(demo: Demo, task: Task) -> None:
    interpreter = find_interpreter(JOBS["risk"].needs, task.feedback)
    arguments = [f"--only={','.join(demo.folders)}", f"--language={language()}"]
    run_core(
        interpreter, ["demo", *arguments, f"--output={demo.home}"], task.feedback, lambda: None
    )


def fill_project(demo: Demo) -> None:
    """The result, and under it the inputs to try the jobs on."""
    project = QgsProject.instance()
    project.setCrs(QgsCoordinateReferenceSystem())
    project.setTitle(tr(demo.title))
    load_folder(demo.result)
    group = project.layerTreeRoot().addGroup(tr("Inputs, to try the jobs on"))
    for name, title, reading in demo.inputs:
        path = str((demo.home / "inputs" / name).resolve())
        if reading:
            address = bytes(QUrl.fromLocalFile(path).toEncoded()).decode()
            layer = QgsVectorLayer(f"{address}?type=csv&{reading}", tr(title), "delimitedtext")
        else:
            layer = QgsVectorLayer(path, tr(title))
        group.addLayer(project.addMapLayer(layer, False)).setItemVisibilityChecked(False)
    project.setDirty(False)
