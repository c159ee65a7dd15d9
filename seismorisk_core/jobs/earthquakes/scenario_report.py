"""What the job ``scenario`` shows."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..._common import about, grouped, people_rounded, rounded, tr
from ..._common.globe import wrap
from ...maps import qml
from ...maps.scales import Scale, intensity_scale, sizes_for
from ...maps.territory import close_up
from ...maps.theme import Theme
from ...shaking import TOP_INTENSITY, Earthquake, Rupture
from .._engine import Layer, Listing, Page, Picture, Report, assume, stage
from .._shared.frame import centre_of
from .._shared.places import PlaceSigns, place_names
from ._evidence import CalibratedFigure, calibrated_figure, evidence, runs_high
from ._ground import Contoured, Ground, ground_on_demand
from ._method import MODEL_FILE, map_note
from ._observations_report import held_picture, held_totals, residuals_style, tell_of_held
from ._outlines import outline_layer, outlines_of
from ._settlements import Settlements
from ._surfaces import sizes_of
from .scenario import Inputs, Tables, compute_grid

_WORST = 20
_FRAMED_INTENSITY = 5.8


def present(inputs: Inputs, tables: Tables) -> Report:
    shaking, towns, frame = tables.shaking, inputs.settlements, tables.settlements
    intensity, deaths = frame["intensity"].to_numpy(), frame["deaths"].to_numpy()
    assume("Isoseismals and background are for {soil}.", soil=towns.soil.background)
    calibrated, limits = _calibrated(inputs, tables)
    scale, sizes = intensity_scale(), sizes_for(tr("Expected deaths"), deaths, least_top=20)
    rank = towns.population * np.maximum(frame["loss_ratio"].to_numpy(), 0.003)
    places = PlaceSigns(towns.table, towns.where, scale, intensity, deaths, sizes, rank)
    totals = {name: frame[name].sum() for name in ("deaths", "injured", "homeless")} | {
        "loss": frame["loss"].sum(min_count=1),
        "max_intensity": np.nanmax(intensity),
        "settlements": len(frame),
        "population": towns.population.sum(),
        **calibrated.totals,
        **(held_totals(tables.held) if tables.held else {}),
    }
    toll = tr(
        "{subject} would leave {deaths} dead, {injured} injured and {homeless} homeless.",
        subject=shaking.subject,
        **{name: about(totals[name]) for name in ("deaths", "injured", "homeless")},
    )
    strongest = tr(
        "The strongest shaking in a settlement is {points:.1f} points, at {place}.",
        points=totals["max_intensity"],
        place=place_names(towns.table)[int(np.nanargmax(intensity))],
    )
    corrected = tell_of_held(tables.held) if tables.held else ""
    ground = ground_on_demand(inputs.framing, partial(_ground, inputs, tables, scale))
    mapped = cache(lambda: _isoseismals(inputs, tables, ground(), scale))

    def page(title: str) -> Page:
        from ...maps.thematic import draw_map

        soil = tr("The background is for {soil}.", soil=towns.soil.background)
        note = f"{map_note(inputs.chosen.model)} {soil}"
        if shaking.quake and shaking.quake.attenuation.is_allen:
            note += " " + tr("Intensity is by Allen's equation.")
        if tables.held:
            note += " " + tr("It is corrected by observations.")
        theme = ground().theme(toll, note, scale, mapped(), places.signs())
        draw = partial(draw_map, _on_the_damage(theme, inputs, tables, ground()), title)
        picture = Picture(draw, tr("Intensity and expected deaths."), "map.png")
        first, *rest = _headlines(totals)
        pictures = [picture]
        if tables.held and shaking.quake:
            pictures.append(held_picture(tables.held, shaking.quake))
        return Page([first, *calibrated.headlines, *rest], pictures, _listings(towns, frame))

    style = places.style(qml.class_of('"intensity"', scale), 0, "deaths")
    layers: dict[str, Layer | Callable[[], Layer]] = {
        "settlements": Layer(frame, style, True),
        "isolines": lambda: mapped().isolines,
        "background": lambda: mapped().background,
        "borders": lambda: ground().around.layer,
    }
    if shaking.epicentre:
        layers["epicentre"] = _epicentre(shaking.epicentre, frame, centre_of(towns.where)[1])
    if (quake := shaking.quake) and quake.rupture:
        layers["rupture"] = _rupture(quake, quake.rupture, towns)
    if tables.held:
        layers["observations"] = Layer(tables.held.observations, residuals_style(), as_table=True)
    return Report(
        tr("Losses from a scenario earthquake"),
        f"{toll}{calibrated.sentence} {strongest} {corrected}".strip(),
        totals,
        layers,
        page,
        runs_high(inputs.chosen) + limits,
        {"intensity": lambda: mapped().raster},
        {MODEL_FILE: inputs.chosen.text},
    )


def _calibrated(inputs: Inputs, tables: Tables) -> tuple[CalibratedFigure, str]:
    """The calibrated figure and its limits."""
    if (fit := (inputs.second_model or inputs.chosen.model).calibration) is None:
        return CalibratedFigure(), ""
    second, shaking = tables.second_deaths, inputs.shaking
    deaths = tables.settlements["deaths"].to_numpy() if second is None else second
    ms = (shaking.epicentre or {}).get("magnitude")
    is_given = shaking.quake is None or tables.held is not None
    if second is not None and not is_given and shaking.quake and shaking.quake.attenuation.is_allen:
        assume("The calibrated figure rests on that model's own equation, for a point.")
    return (
        calibrated_figure(fit, np.nansum(deaths), yearly=False, is_main=second is None),
        evidence(fit, inputs.settlements, deaths, given=is_given, ms=ms),
    )


def _ground(inputs: Inputs, tables: Tables, scale: Scale) -> Ground:
    towns, shaking = inputs.settlements, tables.shaking
    known = tables.settlements["intensity"].notna().to_numpy()
    felt = None if inputs.only_near else shaking.shaken(scale.breaks[0], centre_of(towns.where)[0])
    return Ground(inputs.framing, towns.table, towns.where, known, extent=shaking.extent, also=felt)


def _isoseismals(inputs: Inputs, tables: Tables, ground: Ground, scale: Scale) -> Contoured:
    with stage("Drawing the isoseismals", 0.2, 0.7):
        at_nodes, at_places = compute_grid(inputs, tables, ground), tables.on_background
        lowest = min(at_nodes.min(), np.nanmin(at_places), 0) // 1
        return ground.contour(scale, "intensity", at_nodes, at_places, (lowest, TOP_INTENSITY))


def _on_the_damage(theme: Theme, inputs: Inputs, tables: Tables, ground: Ground) -> Theme:
    """Framed on the area of damage, widened to hold the most shaken settlement."""
    level = min(_FRAMED_INTENSITY, np.nanmax(tables.on_background) - 0.2)
    centre, star = ground.frame.plane.centre_lon, inputs.shaking.epicentre
    damaged = tables.shaking.shaken(level, centre).intersection(ground.area)
    area = ground.area if damaged.is_empty else damaged
    focus = close_up(area, inputs.settlements.where.shapes, centre)
    if (quake := inputs.shaking.quake) and quake.rupture:
        outline = outlines_of(quake.rupture.surfaces, centre)
        theme = replace(theme, faults=(tr("rupture, seen from above"), outline))
    return replace(theme, focus=focus, epicentre=(star["lon"], star["lat"]) if star else None)


def _rupture(quake: Earthquake, rupture: Rupture, towns: Settlements) -> Layer:
    (centre, west), rings = centre_of(towns.where), (each.outline() for each in rupture.surfaces)
    row: dict[str, Any] = sizes_of(rupture) | {"magnitude": quake.size, "magnitude_type": "Mw"}
    row |= {"event_lon": quake.lon, "event_lat": quake.lat, "depth": quake.depth_km}
    row["planes"] = shapely.to_wkt(shapely.GeometryCollection([*map(shapely.Polygon, rings)]))
    outline = outlines_of(rupture.surfaces, centre)
    frame = outline_layer(pd.DataFrame([row]), [outline], towns.where.given.crs, west)
    return Layer(frame, qml.fault_style(), as_table=True)


def _epicentre(columns: dict[str, Any], settlements: gpd.GeoDataFrame, west: float) -> Layer:
    point = shapely.Point(wrap(columns["lon"], west + 180), columns["lat"])
    frame = gpd.GeoDataFrame([columns], geometry=[point], crs=4326).to_crs(settlements.crs)
    return Layer(frame, qml.document(qml.single(qml.marker("#ffffff", 6, shape="star"))), True)


def _headlines(totals: dict[str, Any]) -> list[tuple[str, str]]:
    figures = [
        (people_rounded(totals["deaths"]), tr("killed or missing")),
        (people_rounded(totals["injured"]), tr("injured")),
        (people_rounded(totals["homeless"]), tr("homeless")),
        (f"{totals['max_intensity']:.1f}", tr("points, the strongest shaking")),
    ]
    cost = (rounded(totals["loss"]), tr("repair cost, in the unit of value"))
    return figures if np.isnan(totals["loss"]) else [*figures, cost]


def _listings(towns: Settlements, frame: gpd.GeoDataFrame) -> list[Listing]:
    names, people, scale = place_names(towns.table), towns.population, intensity_scale()
    tolls = {tr("Deaths"): "deaths", tr("Injured"): "injured", tr("Homeless"): "homeless"}
    top = frame.iloc[np.argsort(-frame["deaths"].to_numpy(), kind="stable")[:_WORST]]
    top = top[top["deaths"].notna()]
    shaken = {tr("Intensity"): "intensity", tr("Mean damage grade"): "mean_grade"}
    shaken[tr("Among damaged buildings")] = "mean_grade_damaged"
    worst = {
        tr("Settlement"): [names[i] for i in top.index],
        tr("Residents"): [rounded(people[i], 9) for i in top.index],
        **{label: map("{:.1f}".format, top[name]) for label, name in shaken.items()},
        **{label: map(people_rounded, top[name]) for label, name in tolls.items()},
    }
    classes = scale.classify(frame["intensity"].to_numpy())
    sums = frame[list(tolls.values())].assign(people=people, size=1).groupby(classes).sum()
    sums = sums[sums.index >= 0][::-1]
    by_class = {
        tr("Intensity, points"): [scale.labels[index] for index in sums.index],
        tr("Settlements"): map(grouped, sums["size"]),
        tr("Residents"): sums["people"].apply(rounded, digits=3),
        **{label: map(people_rounded, sums[name]) for label, name in tolls.items()},
    }
    return [
        Listing.of(tr("The worst-hit settlements"), worst),
        Listing.of(tr("By intensity"), by_class),
    ]
