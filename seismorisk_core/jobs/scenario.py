"""The job ``scenario``: the losses of one earthquake."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from .._common.areas import sample
from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.globe import wrap
from .._common.language import grouped, tr
from .._common.words import about, count, people_rounded, rounded
from ..io.columns import with_results
from ..io.report import Listing, Picture, Report
from ..maps import qml
from ..maps.scales import intensity_scale, sizes_for
from ..maps.territory import close_up
from ..maps.theme import Theme
from ..risk._losses import event_losses, mixed_exceedance
from ..risk._model import LossModel
from ..shaking._equation import TOP_INTENSITY
from .context import Run
from .parts.earthquakes import distance_to_hazard
from .parts.evidence import Beside, beside, caution, count_countries, evidence
from .parts.ground import Ground, centre_of
from .parts.method import MODEL_FILE, indoors_of, map_note, model_of, shipped_model
from .parts.settlements import Settlements, place_names, read_settlements
from .parts.shaking import Shaking, read_shaking
from .parts.surroundings import Places, surroundings
from .result import Layer, Result

_WORST = 20
_FRAMED_INTENSITY = 5.8


@dataclass(frozen=True)
class Shaken:
    """The table in ``frame``, and each settlement's intensity on the background's soil."""

    shaking: Shaking
    settlements: Settlements
    frame: gpd.GeoDataFrame
    on_background: Floats
    model: LossModel
    model_text: str
    deaths_by: Callable[[LossModel], Floats]


def assess(run: Run) -> Shaken:
    """The table, with no map."""
    model, text = model_of(run)
    shaking = read_shaking(run, model)
    towns = read_settlements(run, model)
    count_countries(run, model, towns)
    epicentre = shaking.epicentre or {}
    points = sample(towns.where.shapes, max(epicentre.get("depth", 0) / 3, 0.5))
    if shaking.extent is None:
        distance_to_hazard(
            points.lon, points.lat, [epicentre["lon"]], [epicentre["lat"]], tr("the epicentre")
        )
    unknown = np.where(shaking.covers(points.lon, points.lat), 0, np.nan)
    _count_uncovered(run, towns, np.isnan(points.mean(unknown)))
    indoors = indoors_of(run, model, shaking.hour if run["hour"] is None else run["hour"])

    def losses(by: Shaking, model: LossModel) -> dict[str, Any]:
        def on_soil(soil: Floats) -> Floats:
            intensity = by.intensity(points.lon, points.lat, soil[points.owner]) + unknown
            worn = intensity + towns.wear[points.owner]
            reached = mixed_exceedance(worn, towns.shares[points.owner], model, by.scatter)
            return points.mean(np.c_[intensity, reached])

        mean = towns.soil.mean(on_soil)
        return {"intensity": mean[:, 0]} | event_losses(
            mean[:, 1:], towns.population, towns.countries, indoors, model
        )

    def deaths_by(other: LossModel) -> Floats:
        return losses(shaking.under(other) if shaking.under else shaking, other)["deaths"]

    columns = losses(shaking, model)
    columns |= {"loss": columns["loss_ratio"] * towns.value, "mix_source": towns.mix_source}
    frame = with_results(towns.table, towns.where, columns)
    soil = towns.soil.at(points.lon, points.lat)
    on_background = points.mean(shaking.intensity(points.lon, points.lat, soil) + unknown)
    return Shaken(shaking, towns, frame, on_background, model, text, deaths_by)


def _calibrated(shaken: Shaken) -> tuple[Beside, str]:
    """The calibrated figure and its limits."""
    is_main, shaking = shaken.model.calibration is not None, shaken.shaking
    model = shaken.model if is_main else shipped_model("calibrated")[0]
    if (fit := model.calibration) is None:
        return Beside(), ""
    deaths = shaken.frame["deaths"].to_numpy() if is_main else shaken.deaths_by(model)
    ms = (shaking.epicentre or {}).get("magnitude")
    return (
        beside(fit, np.nansum(deaths), yearly=False, is_main=is_main),
        evidence(fit, shaken.settlements, deaths, given=shaking.under is None, ms=ms),
    )


def _count_uncovered(run: Run, towns: Settlements, outside: np.ndarray) -> None:
    if outside.all():
        raise InputError(
            tr(
                "{name} is nowhere near the settlements: it covers none of them.",
                name=run.inputs["shakemap"]["name"],
            )
        )
    if outside.any():
        first = place_names(towns.table)[int(outside.argmax())]
        run.warn(
            tr(
                "The grid does not cover {settlements}, such as {first}. Their losses are left "
                "empty, and are not in the totals.",
                settlements=count(int(outside.sum()), "settlement"),
                first=first,
            )
        )


def compute(run: Run) -> Result:
    shaken = assess(run)
    shaking, towns, frame = shaken.shaking, shaken.settlements, shaken.frame
    scale = intensity_scale()
    intensity, deaths = frame["intensity"].to_numpy(), frame["deaths"].to_numpy()
    with run.stage(tr("Drawing the isoseismals"), 0.2, 0.7):
        felt = (
            None
            if run.given("reach")
            else shaking.shaken(scale.breaks[0], centre_of(towns.where)[0])
        )
        ground = Ground(run, towns.where, ~np.isnan(intensity), extent=shaking.extent, also=felt)
        at_nodes = shaking.intensity(ground.lon, ground.lat, towns.soil.at(ground.lon, ground.lat))
        lowest = min(at_nodes.min(), np.nanmin(shaken.on_background), 0) // 1
        contoured = ground.contour(
            scale, "intensity", at_nodes, shaken.on_background, (lowest, TOP_INTENSITY)
        )
        around = surroundings(run, ground.frame, ground.area)
    run.assume(tr("Isoseismals and background are for {soil}.", soil=towns.soil.background))
    calibrated, limits = _calibrated(shaken)
    sizes = sizes_for(tr("Expected deaths"), deaths, least_top=20)
    rank = towns.population * np.maximum(frame["loss_ratio"].to_numpy(), 0.003)
    places = Places(towns.table, towns.where, scale, intensity, deaths, sizes, rank)
    totals = {name: frame[name].sum() for name in ("deaths", "injured", "homeless")} | {
        "loss": frame["loss"].sum(min_count=1),
        "max_intensity": np.nanmax(intensity),
        "settlements": len(frame),
        "population": towns.population.sum(),
        **calibrated.totals,
    }
    answer = tr(
        "{subject} would leave {deaths} dead, {injured} injured and {homeless} homeless.",
        subject=shaking.subject,
        deaths=about(totals["deaths"]),
        injured=about(totals["injured"]),
        homeless=about(totals["homeless"]),
    )
    epicentre = shaking.epicentre

    def report() -> Report:
        from ..maps.thematic import draw_map

        # The area of damage, widened to hold the most shaken settlement.
        level = min(_FRAMED_INTENSITY, np.nanmax(shaken.on_background) - 0.2)
        centre = ground.frame.plane.centre_lon
        soil = tr("The background is for {soil}.", soil=towns.soil.background)
        focus = shaking.shaken(level, centre).intersection(ground.area)
        theme = Theme(
            answer,
            f"{map_note(shaken.model)} {soil} {around.credit}",
            scale,
            close_up(ground.area if focus.is_empty else focus, towns.where.shapes, centre),
            contoured.areas,
            contoured.lines,
            places.signs(),
            around.world,
            around.own_borders,
            (epicentre["lon"], epicentre["lat"]) if epicentre else None,
        )
        title = run["title"] or tr("Losses from a scenario earthquake")
        picture = Picture(draw_map(theme, title), tr("Intensity and expected deaths."), "map.png")
        first, *rest = _figures(totals)
        return Report(title, [first, *calibrated.figures, *rest], [picture], _listings(shaken))

    layers = {
        "settlements": Layer(
            frame, places.style(qml.class_of('"intensity"', scale), 0, "deaths"), True
        ),
        "isolines": contoured.isolines,
        "background": contoured.background,
        "borders": around.layer,
    }
    if epicentre:
        layers["epicentre"] = _epicentre(epicentre, frame, ground.frame.west)
    strongest = tr(
        "The strongest shaking in a settlement is {points:.1f} points, at {place}.",
        points=totals["max_intensity"],
        place=place_names(towns.table)[int(np.nanargmax(intensity))],
    )
    return Result(
        f"{answer}{calibrated.sentence} {strongest}",
        totals,
        layers,
        report,
        caution(run, shaken.model) + limits,
        {"intensity": contoured.raster},
        {MODEL_FILE: shaken.model_text},
    )


def _epicentre(columns: dict[str, float], settlements: gpd.GeoDataFrame, west: float) -> Layer:
    point = shapely.Point(wrap(columns["lon"], west + 180), columns["lat"])
    frame = gpd.GeoDataFrame([columns], geometry=[point], crs=4326).to_crs(settlements.crs)
    return Layer(frame, qml.document(qml.single(qml.marker("#ffffff", 6, shape="star"))), True)


def _figures(totals: dict[str, Any]) -> list[tuple[str, str]]:
    figures = [
        (people_rounded(totals["deaths"]), tr("killed or missing")),
        (people_rounded(totals["injured"]), tr("injured")),
        (people_rounded(totals["homeless"]), tr("homeless")),
        (f"{totals['max_intensity']:.1f}", tr("points, the strongest shaking")),
    ]
    cost = (rounded(totals["loss"]), tr("repair cost, in the unit of value"))
    return figures if np.isnan(totals["loss"]) else [*figures, cost]


def _listings(shaken: Shaken) -> list[Listing]:
    frame, people = shaken.frame, shaken.settlements.population
    names, scale = place_names(shaken.settlements.table), intensity_scale()
    tolls = frame[["deaths", "injured", "homeless"]].to_numpy()
    worst = [
        [
            names[i],
            rounded(people[i], 9),
            *(
                f"{frame[name].iloc[i]:.1f}"
                for name in ("intensity", "mean_grade", "mean_grade_damaged")
            ),
            *map(people_rounded, tolls[i]),
        ]
        for i in np.argsort(-tolls[:, 0], kind="stable")[:_WORST]
        if not np.isnan(tolls[i, 0])
    ]
    classes = scale.classify(frame["intensity"].to_numpy())
    by_class = [
        [
            scale.labels[index],
            grouped(np.sum(classes == index)),
            rounded(people[classes == index].sum(), 3),
            *map(people_rounded, tolls[classes == index].sum(axis=0)),
        ]
        for index in np.unique(classes[classes >= 0])[::-1]
    ]
    losses = [tr("Deaths"), tr("Injured"), tr("Homeless")]
    grades = [tr("Mean damage grade"), tr("Among damaged buildings")]
    return [
        Listing(
            tr("The worst-hit settlements"),
            [tr("Settlement"), tr("Residents"), tr("Intensity"), *grades, *losses],
            worst,
        ),
        Listing(
            tr("By intensity"),
            [tr("Intensity, points"), tr("Settlements"), tr("Residents"), *losses],
            by_class,
        ),
    ]
