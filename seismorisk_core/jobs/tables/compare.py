"""The job ``compare``: two results of one kind, place by place."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely

from ..._common import bad_input, count, marked, some_of
from ...io.containers import readable
from ...io.local import layer_of
from ...io.summary import NAME, read_summary
from .._engine import Run, assume, warn
from .._engine.options import CompareOptions


@dataclass(frozen=True)
class Kind:
    """What is compared of a job's result: a column of a layer, and a total."""

    layer: str
    value: str
    total: str
    words: str

    @property
    def is_blocks(self) -> bool:
        return self.layer == "blocks"


_RISK = Kind("settlements", "individual_risk", "collective_risk", marked("Deaths a year"))
_FORECAST = Kind("blocks", "probability", "expected", marked("Large events expected"))
KINDS = {
    "risk": _RISK,
    "region-risk": _RISK,
    "risk-map": _RISK,
    "scenario": Kind("settlements", "deaths", "deaths", marked("Expected deaths")),
    "retrofit": Kind("settlements", "risk_after", "lives_saved", marked("Lives saved a year")),
    "building-risk": Kind("buildings", "individual_risk", "collective_risk", _RISK.words),
    "overlay": Kind("areas", "individual_risk", "collective_risk", _RISK.words),
    "hazard": Kind("sites", "intensity_500", "", ""),
    "mine-blocks": Kind("blocks", "level", "dangerous_blocks", marked("Dangerous blocks")),
    "mine-headings": Kind("blocks", "level", "", ""),
    "mine-forecast": _FORECAST,
    "mine-shift": _FORECAST,
}


@dataclass(frozen=True)
class Side:
    """``places`` has a ``value``, and ``context`` the borders or workings to draw about them."""

    label: str
    summary: dict[str, Any]
    places: gpd.GeoDataFrame
    context: gpd.GeoSeries


@dataclass(frozen=True)
class Inputs:
    kind: Kind
    value: str
    before: Side
    after: Side


def read(run: Run[CompareOptions]) -> Inputs:
    folders = [Path(each).expanduser() for each in (run.options.before, run.options.after)]
    first, second = summaries = [
        _summary(run, *each) for each in zip(("before", "after"), folders, strict=True)
    ]
    if (kind := KINDS[first["job"]]) != KINDS[second["job"]]:
        raise bad_input(
            "a result of {first} cannot be compared with one of {second}. Give two of one job.",
            first=first["job"],
            second=second["job"],
        )
    has_plan = any("selected" in each["totals"] for each in summaries) and kind.layer == "buildings"
    if has_plan:
        kind = Kind(kind.layer, "risk_after", "lives_saved", KINDS["retrofit"].words)
    value = run.options.value or kind.value
    labels = [folder.resolve().name for folder in folders]
    labels = labels if labels[0] != labels[1] else list(map(str, folders))
    before, after = (
        _side(*each, kind, value) for each in zip(folders, labels, summaries, strict=True)
    )
    if kind.is_blocks:
        _check_blocks(before, after)
        assume("A block that a result does not list has 0 there.")
    keys = [set(_keys(side.places, kind)) for side in (before, after)]
    if not kind.is_blocks and not keys[0] & keys[1]:
        raise bad_input(
            "{first} and {second} cannot be compared, since they have no place in common.",
            first=before.label,
            second=after.label,
        )
    if not kind.is_blocks and (alone := len(keys[0] ^ keys[1])):
        warn("{places} in only one of the two, with no change given.", places=count(alone, "place"))
    return Inputs(kind, value, before, after)


def _summary(run: Run[CompareOptions], name: str, folder: Path) -> dict[str, Any]:
    with readable(folder):
        summary = read_summary(folder)
    if summary is None:
        raise bad_input(
            "{folder} holds no results of SeismoRisk: it has no summary.json.", folder=folder
        )
    if summary["job"] not in KINDS:
        raise bad_input(
            "a result of {job} cannot be compared. These can: {jobs}.",
            job=summary["job"],
            jobs=", ".join(KINDS),
        )
    run.read_file(name, folder / NAME)
    run.inputs[name]["name"] = folder.resolve().name
    return summary


def _side(folder: Path, label: str, summary: dict[str, Any], kind: Kind, value: str) -> Side:
    with readable(package := folder / f"{summary['job']}.gpkg"):
        names = pyogrio.list_layers(package)[:, 0]
        places = pyogrio.read_dataframe(package, layer=kind.layer)
    if value == "risk_after" and value not in places:
        value = "individual_risk"
    elif value == "risk_after" and {"selected", "risk_before"} <= set(places):
        places[value] = places[value].where(places["selected"], places["risk_before"])
    numbers = list(places.select_dtypes(["number", "bool"]))
    if value not in numbers:
        raise bad_input(
            '{label} has no column of numbers "{value}". Give --value one of: {columns}.',
            label=label,
            value=value,
            columns=some_of(numbers, 30),
        )
    about = "workings" if kind.is_blocks else "borders"
    context = (
        pyogrio.read_dataframe(package, layer=about).geometry
        if about in names
        else places.geometry[:0]
    )
    kept = [c for c in ("x", "y", "z") if kind.is_blocks and c in places]
    named = summary["inputs"].get(kind.layer, {}).get("columns", {})
    name = next((named[role] for role in ("address", "name") if named.get(role) in places), None)
    own = places[[*kept, "geometry"]].assign(value=places[value].astype(float))
    return Side(label, summary, own.assign(name=places[name].fillna("") if name else ""), context)


def _check_blocks(before: Side, after: Side) -> None:
    def grid(side: Side) -> tuple[Any, ...]:
        first = side.places.iloc[0]
        edge = np.sqrt(first.geometry.area)
        return (
            round(edge, 3),
            bool(np.isnan(first.z)),
            *np.round(np.mod([first.x, first.y], edge / 2) % (edge / 2 - 1e-3), 1),
        )

    if before.places.empty and after.places.empty:
        raise bad_input("neither result has any blocks.")
    is_square = (
        before.summary["job"] != "mine-headings" and len(before.places) and len(after.places)
    )
    if before.places.crs != after.places.crs or (is_square and grid(before) != grid(after)):
        raise bad_input(
            "{first} and {second} cannot be compared, since their blocks differ. Run both with the "
            "same --edge, --origin, --plan and --crs.",
            first=before.label,
            second=after.label,
        )


def _keys(places: gpd.GeoDataFrame, kind: Kind) -> pd.MultiIndex:
    """A place is known by where it is, to a metre, and by its turn among those on that spot."""
    if kind.is_blocks:
        spots = places[["x", "y", "z"]].fillna(0).round(2)
    else:
        middles = shapely.centroid(places.to_crs(4326).geometry.to_numpy())
        spots = pd.DataFrame(shapely.bounds(middles)[:, :2]).round(5)
    return pd.MultiIndex.from_frame(spots.assign(turn=spots.groupby(list(spots)).cumcount()))


def compute(inputs: Inputs) -> gpd.GeoDataFrame:
    crs = inputs.before.places.crs
    before, after = (
        (own.to_crs(crs) if crs else own).set_axis(_keys(own, inputs.kind))
        for own in (inputs.before.places, inputs.after.places)
    )
    every = pd.concat([before, after[~after.index.isin(before.index)]]).drop(columns="value")
    missing = 0.0 if inputs.kind.is_blocks else np.nan
    old, new = (own["value"].reindex(every.index, fill_value=missing) for own in (before, after))
    every = every.assign(before=old, after=new, change=new - old).reset_index(drop=True)
    shapes = every.pop("geometry").to_numpy()
    if not inputs.kind.is_blocks:
        lon, lat = shapely.bounds(
            shapely.centroid(gpd.GeoSeries(shapes, crs=crs).to_crs(4326).to_numpy())
        ).T[:2]
        every = every.assign(lon=lon, lat=lat)
    return layer_of(pd.DataFrame(every), shapes, crs, "Unknown")
