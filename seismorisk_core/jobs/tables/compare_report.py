"""What the job ``compare`` shows."""

from functools import partial
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..._common import count, marked, rounded, tr
from ..._common.globe import middle_longitude
from ...io.basemap import CREDIT, world_countries
from ...maps import qml, scales
from ...maps.scales import Scale
from .._engine import Layer, Listing, Page, Picture, Report
from .compare import Inputs

_LISTED, _FRAMED = 15, 0.02
_NOT_OF_NUMBERS = ("title", "language", "no_report", "workers", "scheduler", "watch")
_RISKS = ("individual_risk", "risk_after", "risk_before")
_NAMES = {
    "deaths": marked("Expected deaths"),
    "level": marked("Hazard level"),
    "probability": marked("Chance"),
    **dict.fromkeys(_RISKS, marked("Risk per 100,000 a year")),
}


def present(inputs: Inputs, changes: gpd.GeoDataFrame) -> Report:
    kind, change = inputs.kind, changes["change"].to_numpy()
    is_same = np.isclose(changes["before"], changes["after"], rtol=1e-9, atol=0)
    risen, fallen = (int(np.sum((sign * change > 0) & ~is_same)) for sign in (1, -1))
    old, new = (side.summary["totals"].get(kind.total) for side in (inputs.before, inputs.after))
    totals = {"value": inputs.value, "places": len(changes), "risen": risen, "fallen": fallen}
    name, unit = tr(_NAMES.get(inputs.value, inputs.value)), 1e5 if inputs.value in _RISKS else 1
    answer = tr(
        "From {before} to {after}. {value}: higher in {risen:,} of {places}, and lower in "
        "{fallen:,}.",
        before=inputs.before.label,
        after=inputs.after.label,
        value=name,
        places=count(len(changes), "block" if kind.is_blocks else "place"),
        risen=risen,
        fallen=fallen,
    )
    if old is not None or new is not None:
        old, new = old or 0, new or 0
        totals |= {"before": old, "after": new, "change": new - old}
        answer += " " + tr(
            "{what}: {old} before, and {new} after.",
            what=tr(kind.words),
            old=rounded(old, 3),
            new=rounded(new, 3),
        )
    scale = scales.change_scale(tr("{value}: the change", value=name), change, unit)
    is_point = (changes.geom_type == "Point").all()
    symbols = [
        qml.marker(c, 2.6) if is_point else qml.fill(c, 0.9, "#b8bec4") for c in scale.colours
    ]
    classes = list(zip(range(len(symbols)), scale.labels, symbols, strict=True))[::-1]
    renderer = qml.categorized(qml.class_of('"change"', scale), classes)
    style = qml.document(qml.drawn_by(renderer, 'abs("change")', ascending=True))
    differences = _differences(inputs)
    return Report(
        tr("Two results compared"),
        answer,
        totals,
        {"changes": Layer(changes, style, True), "differences": Layer(differences, as_table=True)},
        partial(_page, inputs, changes, differences, scale, (name, unit), answer),
        inputs.after.summary.get("caution", ""),
    )


def _differences(inputs: Inputs) -> pd.DataFrame:
    """A file differs by what it holds, and not by its path."""
    sides = []
    for summary in (inputs.before.summary, inputs.after.summary):
        own = {k: v for k, v in summary["parameters"].items() if k not in _NOT_OF_NUMBERS}
        own = {
            k: "" if v is None else ",".join(map(str, v)) if isinstance(v, list) else str(v)
            for k, v in own.items()
        }
        own |= {"job": summary["job"], "version": summary["version"]}
        marks = dict(own)
        for key, read in summary["inputs"].items():
            marks[key] = read.get("sha256") or f"{read['name']} {read.get('rows')}"
            own[key] = (
                f"{Path(read['name']).name} ({marks[key][:6]})"
                if "sha256" in read
                else read["name"]
            )
        sides.append((own, marks))
    (old, old_marks), (new, new_marks) = sides
    keys = [key for key in old | new if old_marks.get(key, "") != new_marks.get(key, "")]
    rows = [(key, old.get(key, ""), new.get(key, "")) for key in keys]
    return pd.DataFrame(rows, columns=["option", "before", "after"], dtype=object)


def _common_scale(inputs: Inputs, changes: pd.DataFrame, name: str) -> Scale:
    values = changes[["before", "after"]].to_numpy().ravel()
    if inputs.value in _RISKS:
        return scales.risk_scale([limit / 1e5 for limit in (0.1, 1, 5, 10, 30, 100)])
    if inputs.value == "level":
        return scales.named_scale(name, list("012345"), scales.LEVEL_COLOURS)
    is_linear = inputs.value.startswith("intensity") or np.nanmin(values, initial=0) < 0
    return scales.step_scale(name, values) if is_linear else scales.decade_scale(name, values)


def _pictures(
    inputs: Inputs, changes: Any, scale: Scale, name: str, words: tuple[str, str]
) -> list[Picture]:
    from ...maps import footprints
    from ...maps.backdrop import View

    context, common = inputs.after.context, _common_scale(inputs, changes, name)
    if inputs.kind.is_blocks:
        # In plan: the worst block of each column, and its greatest change.
        worst = changes.groupby(["x", "y"])[["before", "after"]].transform("max")
        changes = changes.assign(**worst).iloc[
            np.argsort(-changes["change"].abs().to_numpy(), kind="stable")
        ]
        changes = changes.drop_duplicates(["x", "y"])
        shapes, lines = changes.geometry.to_numpy(), context.to_numpy()
        lines = np.where(shapely.get_dimensions(lines) == 2, shapely.boundary(lines), lines)
        is_notable = common.classify(changes[["before", "after"]].max(axis=1)) > 1
        framed = shapely.bounds(shapes[is_notable] if is_notable.any() else shapes)
        box = np.r_[
            np.quantile(framed[:, :2], _FRAMED, axis=0),
            np.quantile(framed[:, 2:], 1 - _FRAMED, axis=0),
        ]
    else:
        on_globe = changes.to_crs(4326).geometry.to_numpy()
        view = View(middle_longitude(changes["lon"].to_numpy()), changes["lat"].mean())
        shapes = shapely.transform(on_globe, view.points)
        lines, box = view.shapes(context.to_crs(4326).to_numpy()), shapely.total_bounds(shapes)
    box = box + np.array([-1, -1, 1, 1]) * max(0.04 * (box[2:] - box[:2]).max(), 30)
    classes = scale.classify(changes["change"].to_numpy())
    if inputs.kind.is_blocks:
        draw = partial(footprints.draw_flat, *words, box.tolist(), shapes, scale, classes, lines)
    else:
        shown = on_globe, scale, classes, changes["name"].tolist(), world_countries()
        draw = partial(footprints.draw_town, *words, tr(CREDIT), *shown)
    panels = {
        f"{title}: {side.label}": common.classify(changes[key].to_numpy())
        for key, title, side in (
            ("before", tr("Before"), inputs.before),
            ("after", tr("After"), inputs.after),
        )
    }
    both = partial(footprints.side_by_side, panels, box, shapes, common, lines)
    return [
        Picture(both, tr("Both on one scale."), "side_by_side.png"),
        Picture(draw, tr("The difference."), "map.png"),
    ]


def _page(
    inputs: Inputs,
    changes: gpd.GeoDataFrame,
    differences: pd.DataFrame,
    scale: Scale,
    measure: tuple[str, float],
    answer: str,
    title: str,
) -> Page:
    (name, unit), moved = measure, changes[changes["change"].abs() > 0]
    most = moved.iloc[np.argsort(-moved["change"].abs().to_numpy(), kind="stable")[:_LISTED]]
    spots = most[["x", "y", "z"] if inputs.kind.is_blocks else ["lon", "lat"]].dropna(axis=1)
    spots = [", ".join(f"{value:.7g}" for value in spot) for spot in spots.to_numpy()]
    columns = {
        tr("Where"): [str(own or spot) for own, spot in zip(most["name"], spots, strict=True)]
    }
    for key, heading in (
        ("before", tr("Before")),
        ("after", tr("After")),
        ("change", tr("Change")),
    ):
        columns[heading] = [rounded(unit * value, 3) for value in most[key]]
    header = [tr("Input or option"), tr("Before"), tr("After")]
    listings = [
        Listing(
            tr("What differs between the two runs"),
            header,
            differences.values.tolist() or [[tr("None."), "", ""]],
            3,
        ),
        Listing.of(tr("{value}: the greatest changes", value=name), columns),
    ]
    return Page([], _pictures(inputs, changes, scale, name, (title, answer)), listings)
