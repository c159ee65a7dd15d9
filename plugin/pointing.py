"""What a click on a result shows: a place's hazard curve, or the history of a mine's block."""

from __future__ import annotations

import csv
import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsFeatureRequest, QgsGeometry, QgsRectangle, QgsVectorLayer

from .chart import Curve
from .core import JOBS, MINE_JOBS, InputError, Kind, grouped, tr
from .loading import folder_of, layer_named, summary_of

_NEAR_PIXELS, _DAYS = 12, 30
_PLACES = ("settlements", "buildings", "sites")
_NOT_REPEATED = ("title", "no_report", "language", "boundary", "borders", "workings", "scheduler")


@dataclass(frozen=True)
class Question:
    """The algorithm that answers it, and what makes a curve of that one's folder."""

    job: str
    parameters: dict[str, Any]
    curve: Callable[[Path], Curve]


def question_at(group: Any, point: Any, canvas: Any) -> Question:
    folder = folder_of(group)
    summary = summary_of(folder)
    is_mine = summary["job"] in MINE_JOBS
    layers = (layer_named(group, name) for name in (("blocks",) if is_mine else _PLACES))
    if (layer := next((each for each in layers if each is not None), None)) is None:
        raise InputError(tr('"{name}" has no settlements and no blocks.', name=group.name()))
    settings, near = canvas.mapSettings(), _NEAR_PIXELS * canvas.mapUnitsPerPixel()
    box = QgsRectangle(point.x() - near, point.y() - near, point.x() + near, point.y() + near)
    spot = settings.mapToLayerCoordinates(layer, point)
    if is_mine:
        return _history(summary, folder, spot.x(), spot.y())
    found = list(layer.getFeatures(settings.mapToLayerCoordinates(layer, box)))
    if "unlisted" in layer.fields().names():
        # Most of these have no sign.
        found = [each for each in found if str(each["unlisted"]).lower() != "true"] or found
    if not found:
        raise InputError(tr("There is no place there. Click on a sign or a building."))
    here = QgsGeometry.fromPointXY(spot)
    nearest = min(found, key=lambda feature: feature.geometry().distance(here))
    return _hazard(summary, folder, layer.materialize(QgsFeatureRequest(nearest.id())))


def _as_before(summary: dict[str, Any], job: str) -> dict[str, Any]:
    """The parameters of an earlier run that this job takes too."""
    given: dict[str, Any] = {}
    for option in JOBS[job].options:
        value = summary["parameters"].get(option.name)
        if value is None or option.name in _NOT_REPEATED:
            continue
        if option.kind is Kind.LAYER:
            first, *more = value if option.several and isinstance(value, list) else [value]
            given |= {f"{option.name.upper()}_2": _path(summary, f"{option.name}_2") for _ in more}
            value = first if first in option.presets else _path(summary, option.name)
            if more[1:]:
                raise InputError(tr("This result has too many inputs to repeat from here."))
        elif option.kind is Kind.FIELDS:
            own = (f"{each.name}." for each in (*JOBS[job].inputs, *JOBS[job].options))
            inputs = tuple(own)
            roles = {
                role: c for role, c in value.items() if "." not in role or role.startswith(inputs)
            }
            known = JOBS[job].inputs[0].roles
            value = [f"{role}={c}" for role, c in roles.items() if "." in role or role in known]
        given[option.name.upper()] = value
    return given


def _path(summary: dict[str, Any], name: str) -> str:
    typed, read = summary["parameters"].get(name), summary["inputs"].get(name, {})
    is_typed = isinstance(typed, str) and Path(typed).is_absolute()
    path = typed if is_typed else read.get("path")
    is_whole = is_typed or not (isinstance(typed, list) and read.get("beside"))
    if not (read.get("path") and Path(read["path"]).exists() and is_whole):
        raise InputError(
            tr(
                "The input {name} of this result is gone, or was no single file. Save it as a "
                "file, and run the job again with that.",
                name=read.get("name", name),
            )
        )
    return str(path)


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _hazard(summary: dict[str, Any], folder: Path, place: Any) -> Question:
    """Under the result's own hazard; or, if it had none, under the built-in sources."""
    if summary["job"] == "region-risk":
        summary["parameters"]["sources"] = "world"
    given = _as_before(summary, "hazard")
    hazards = {"SOURCES", "CATALOGUE", "ZONING_FIELDS", "ZONING_VALUES", "RATES"}
    if not hazards & given.keys():
        given = {"SOURCES": "world"}
    elif (folder / "loss_model.toml").exists():
        given["MODEL"] = str(folder / "loss_model.toml")
    # The layer has its own geometry, whichever columns that came from.
    moved = ("lon=", "lat=", "x=", "y=", "wkt=")
    given["FIELD"] = [
        each
        for each in given.get("FIELD", ())
        if not each.removeprefix("settlements.").startswith(moved)
    ]
    given |= {"INPUT": place, "WHERE": None, "REACH": 1, "CELL": 1}
    return Question("hazard", given, partial(_hazard_curve, given.get("SOURCES") == "world"))


def _hazard_curve(is_built_in: bool, folder: Path) -> Curve:
    (row,), summary = _rows(folder / "sites.csv"), summary_of(folder)
    rates = {5 + step / 2: float(row[f"rate_{5 + step / 2:g}"] or 0) for step in range(13)}
    name = row.get(summary["inputs"]["sites"]["columns"].get("name", ""), "")
    text = tr("Years between shakings of so many points.")
    if row["intensity_500"]:
        text += " " + tr("Once in 500 years: {points:.1f}.", points=float(row["intensity_500"]))
    if is_built_in:
        text += " " + tr("A first look, from the built-in sources.")
    return Curve(
        f"{name}. {text}" if name else text,
        [(points, -math.log10(max(rate, 1e-9))) for points, rate in rates.items()],
        {points: str(points) for points in range(5, 12)},
        {power: grouped(10**power) for power in range(5, -1, -1)},
    )


def _history(summary: dict[str, Any], folder: Path, x: float, y: float) -> Question:
    if "at" not in summary["totals"] or summary["job"] == "mine-headings":
        raise InputError(tr("Click on the blocks of a plan, a forecast or a shift's sheet."))
    end = datetime.strptime(summary["totals"]["at"], "%Y-%m-%d %H:%M UTC")
    given = _as_before(summary, "mine-history") | {"INPUT": _path(summary, "events"), "AT": None}
    # The moment is kept to the minute, and its own event must count.
    end += timedelta(seconds=59.999 * (summary["parameters"].get("at") is None))
    given |= {"START": f"{end - timedelta(days=_DAYS)}Z", "END": f"{end}Z", "STEP": "1"}
    if (folder / "criteria_used.toml").exists():
        given["CRITERIA"] = str(folder / "criteria_used.toml")
    return Question("mine-history", given, partial(_levels, x, y, end))


def _levels(x: float, y: float, end: datetime, folder: Path) -> Curve:
    history = QgsVectorLayer(f"{folder / 'mine-history.gpkg'}|layername=history")
    levels = dict.fromkeys(range(-_DAYS, 1), 0)
    for block in history.getFeatures(QgsRectangle(x, y, x, y)):
        time = datetime.fromisoformat(block["time"].toString("yyyy-MM-dd hh:mm"))
        day = round((time - end) / timedelta(days=1))
        levels[day] = max(levels[day], block["level"])
    return Curve(
        tr(
            "The level at x = {x:.0f}, y = {y:.0f}, the worst at any height, by the day (UTC). "
            "Levels 4 and 5 are dangerous.",
            x=x,
            y=y,
        ),
        [(day + side, level) for day, level in levels.items() for side in (-0.5, 0.5)],
        {day: f"{end + timedelta(days=day):%d.%m}" for day in range(-_DAYS, 1, 10)},
        {level: str(level) for level in range(6)},
    )
