"""What the job ``scenario`` shows."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..._common import about, grouped, people_rounded, percent, rounded, tr
from ..._common.arrays import Floats
from ..._common.globe import distance_km, wrap
from ...io.table import Table
from ...maps import qml
from ...maps.scales import Scale, damage_scale, intensity_scale, sizes_for
from ...maps.territory import close_up
from ...maps.theme import Theme
from ...risk import tau_of
from ...shaking import DEEP_FROM_KM, TOP_INTENSITY, Earthquake, Rupture
from .._engine import Layer, Listing, Page, Picture, Report, alert, assume, stage, warn_as_is
from .._shared.frame import centre_of
from .._shared.places import PlaceSigns, place_names
from ._both_models import deaths_at_once
from ._buildings import RULES_FILE, Buildings
from ._evidence import UNDERRATED, evidence, runs_high
from ._ground import Contoured, Ground, ground_on_demand
from ._method import MODEL_FILE
from ._observations_report import held_picture, held_totals, residuals_style, tell_of_held
from ._outlines import outline_layer, outlines_of
from ._settlements import Settlements
from ._surfaces import planes_text, sizes_of
from ._world_people import HARMLESS
from .building_risk_report import footprints_picture, footprints_style
from .scenario import Inputs, Tables, compute_grid

_WORST, _LISTED = 20, 500
_FRAMED_INTENSITY, _DAMAGING = 5.8, 6.5
_UNDER_KM, _MANY = 40, 5000  # what is meant by right under people


def present(inputs: Inputs, tables: Tables) -> Report:
    shaking, towns, frame = tables.shaking, inputs.settlements, tables.settlements
    intensity, deaths = frame["intensity"].to_numpy(), frame["deaths"].to_numpy()
    assume("Isoseismals and background are for {soil}.", soil=towns.soil.background)
    chosen, rest = inputs.chosen, towns.is_unlisted
    other = frame[f"{chosen.other}_deaths"].to_numpy()
    both = deaths_at_once(chosen, np.nansum(deaths), np.nansum(other), tables.spread)
    _tell_of_edge(towns.table, intensity)
    scale, sizes = intensity_scale(), sizes_for(tr("Expected deaths"), deaths, least_top=20)
    rank = towns.population * np.maximum(frame["loss_ratio"].to_numpy(), 0.003) * ~rest
    places = PlaceSigns(towns.table, towns.where, scale, intensity, deaths, sizes, rank, rest)
    totals = {name: frame[name].sum() for name in ("deaths", "injured", "homeless")} | {
        "loss": frame["loss"].sum(min_count=1),
        "max_intensity": np.nanmax(intensity),
        "settlements": len(frame),
        "population": towns.population.sum(),
        **both.totals,
        **({"houses_destroyed": frame["houses_destroyed"].sum()} if tau_of(chosen.model) else {}),
        **(_of_unlisted(towns, deaths) if inputs.is_built_in or rest.any() else {}),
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
    answer = f"{toll}{both.sentence} {strongest}"
    if inputs.is_nobody:
        answer = _nobody(inputs, tables)
    elif inputs.is_built_in:
        answer += tr(" The people are the built-in ones.")
    if rest.any():
        share = percent(totals["unlisted_deaths"] / (totals["deaths"] or 1))
        answer += tr(" Of the deaths, {share} are among villagers who are not listed.", share=share)
    subtitle = answer if inputs.is_nobody else f"{toll} {both.brief}"
    corrected = tell_of_held(tables.held) if tables.held else ""
    ground = ground_on_demand(inputs.framing, partial(_ground, inputs, tables, scale))
    mapped = cache(lambda: _isoseismals(inputs, tables, ground(), scale))

    def page(title: str) -> Page:
        from ...maps.thematic import draw_map

        note = tr("The background is for {soil}.", soil=towns.soil.background)
        if shaking.quake and shaking.quake.attenuation.is_allen:
            note += " " + tr("Intensity is by Allen's equation.")
        if rest.any():
            note += " " + tr("Squares are villagers whom GeoNames does not list.")
        if tables.held:
            note += " " + tr("It is corrected by observations.")
        theme = ground().theme(subtitle, note, scale, mapped(), places.signs())
        draw = partial(draw_map, _on_the_damage(theme, inputs, tables, ground()), title)
        picture = Picture(draw, tr("Intensity and expected deaths."), "map.png")
        if isinstance(towns, Buildings):
            classes = damage_scale().classify(frame["mean_grade"].to_numpy())
            picture = footprints_picture(
                towns, (title, subtitle, ""), damage_scale(), classes, "map.png"
            )
        first, *more = _headlines(totals)
        pictures = [picture]
        if tables.held and shaking.quake:
            pictures.append(held_picture(tables.held, shaking.quake))
        return Page([first, *both.headlines, *more], pictures, _listings(towns, frame))

    style = places.style(qml.class_of('"intensity"', scale), 0, "deaths")
    texts = {MODEL_FILE: chosen.text}
    if isinstance(towns, Buildings):
        style = footprints_style(towns, damage_scale(), '"mean_grade"')
        texts[RULES_FILE], totals["population"] = (
            towns.rules_text,
            towns.occupants[towns.is_home].sum(),
        )
    layers: dict[str, Layer | Callable[[], Layer]] = {
        "settlements": Layer(frame, style, True),
        "isolines": lambda: mapped().isolines,
        "background": lambda: mapped().background,
        "borders": lambda: ground().around.layer,
        "water": lambda: ground().around.water,
    }
    if shaking.epicentre:
        layers["epicentre"] = _epicentre(shaking.epicentre, frame, centre_of(towns.where)[1])
    if (quake := shaking.quake) and quake.rupture:
        layers["rupture"] = _rupture(quake, quake.rupture, towns)
    if tables.held:
        layers["observations"] = Layer(tables.held.observations, residuals_style(), as_table=True)
    return Report(
        tr("Losses from a scenario earthquake"),
        f"{answer} {corrected}".strip(),
        totals,
        layers,
        page,
        _caution(inputs, tables, deaths if chosen.model.calibration else other),
        {"intensity": lambda: mapped().raster},
        texts,
        brief=answer if inputs.is_nobody else both.brief,
    )


def _tell_of_edge(table: Table, intensity: Floats) -> None:
    at_edge = np.nanmax(intensity[np.isin(table.raw.rows, table.raw.at_edge)], initial=0)
    if at_edge >= _DAMAGING:
        text = tr(
            "The total is partial: the shaking is still {points:.1f} points at the edge of "
            "{label}, and nobody beyond it is counted.",
            points=at_edge,
            label=table.label,
        )
        alert(text)


def _of_unlisted(towns: Settlements, deaths: Floats) -> dict[str, float]:
    rest = towns.is_unlisted
    return {
        "unlisted_population": towns.population[rest].sum(),
        "unlisted_deaths": np.nansum(deaths[rest]),
    }


def _nobody(inputs: Inputs, tables: Tables) -> str:
    where, source = inputs.settlements.where, inputs.shaking.epicentre or {"lon": 0, "lat": 0}
    why = tr(
        "Nobody lives where the shaking reaches {points:g} points: the nearest listed place, "
        "{place}, is {distance:,.0f} km away. A tsunami is not counted.",
        points=HARMLESS,
        place=place_names(inputs.settlements.table)[0],
        distance=distance_km(source["lon"], source["lat"], where.lon, where.lat)[0],
    )
    warn_as_is(why)
    return tr(
        "{subject} would kill nobody, by either model. {why}",
        subject=tables.shaking.subject,
        why=why,
    )


def _caution(inputs: Inputs, tables: Tables, deaths: Floats) -> str:
    """``deaths`` are the calibrated model's."""
    chosen, towns, held = inputs.chosen, inputs.settlements, tables.held
    quake = (inputs.shaking if chosen.model.calibration else inputs.other).quake
    size, is_given = quake.size if quake else None, quake is None or held is not None
    text = evidence(chosen.calibration, towns, deaths, given=is_given, size=size)
    if quake and chosen.calibration.tau and quake.depth_km < DEEP_FROM_KM:
        where = towns.where
        is_near = distance_km(quake.lon, quake.lat, where.lon, where.lat) < _UNDER_KM
        if 5.5 <= quake.size <= 7.6 and towns.population[is_near].sum() >= _MANY:
            text = f"{tr(UNDERRATED)} {text}"
            if chosen.model.calibration:
                warn_as_is(tr(UNDERRATED))
    return runs_high(chosen) + text


def _ground(inputs: Inputs, tables: Tables, scale: Scale) -> Ground:
    towns, shaking, points = inputs.settlements, tables.shaking, tables.settlements["intensity"]
    # The built-in people go on far beyond any damage.
    least = min(scale.breaks[0] + 0.5, points.max()) if inputs.is_built_in else -np.inf
    known = (points >= least).to_numpy()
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
    centre, west = centre_of(towns.where)
    row: dict[str, Any] = sizes_of(rupture) | {"magnitude": quake.size, "magnitude_type": "Mw"}
    row |= {"event_lon": quake.lon, "event_lat": quake.lat, "depth": quake.depth_km}
    row["planes"] = planes_text(rupture.surfaces)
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
    top = frame.iloc[np.argsort(-frame["deaths"].to_numpy(), kind="stable")[:_LISTED]]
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
        Listing.of(tr("The worst-hit settlements"), worst).first_of(
            frame["deaths"].count(), "settlements", _WORST
        ),
        Listing.of(tr("By intensity"), by_class),
    ]
