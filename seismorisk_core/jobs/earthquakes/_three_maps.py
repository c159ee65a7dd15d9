"""From individual risk to its three maps and its report."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import geopandas as gpd
import numpy as np

from ..._common import count, grouped, per_100k, rounded, tr
from ..._common.arrays import Bools, Floats
from ..._common.globe import unit_vectors
from ...io.positions import Positions
from ...io.table import Table
from ...maps.interpolate import interpolate_risk
from ...maps.scales import Scale, sizes_for
from ...maps.shades import shades_within
from ...maps.theme import Theme
from .._engine import Layer, Listing, Page, Picture, Report, assume, stage
from .._shared.places import PlaceSigns, place_names
from ._both_models import BothModels
from ._classes import RiskClasses
from ._ground import Contoured, Ground
from ._hazard import Hazard
from ._outlines import faults_layer, with_faults

_WORST, _LISTED, _EVEN = 15, 1000, 1.5


def interpolated(ground: Ground, where: Positions, risk: Floats, scale: Scale) -> Floats:
    """Risk at the ground's nodes, where it is known only at the settlements."""
    known = ~np.isnan(risk)
    places = unit_vectors(where.lon[known], where.lat[known])
    nodes = unit_vectors(ground.lon, ground.lat)
    return interpolate_risk(places, risk[known], nodes, scale.breaks[0])


def assume_interpolation() -> None:
    assume(
        "Between the settlements, lg risk is interpolated by inverse distance. It is exact "
        "at each settlement, and tells nothing new about the ground between them."
    )


@dataclass(frozen=True)
class Assessed:
    """Settlements with their risk in ``frame``. Population is NaN where it is not known."""

    table: Table
    where: Positions
    population: Floats
    classes: RiskClasses
    frame: gpd.GeoDataFrame
    is_unlisted: Bools | None = None

    def column(self, name: str) -> Floats:
        return self.frame[name].to_numpy(float, na_value=np.nan)


def risk_report(
    assessed: Assessed,
    ground: Callable[[], Ground],
    compute_grid: Callable[[Ground], tuple[Floats, Floats]],
    *,
    subtitle: str,
    note: str,
    both: BothModels,
    totals: Mapping[str, Any],
    hazard: Hazard | None = None,
) -> Report:
    """``compute_grid`` gives the risk at the nodes, and at the places on the background's soil."""
    table, scale, population = assessed.table, assessed.classes.scale, assessed.population
    risk, collective = assessed.column("individual_risk"), assessed.column("collective_risk")
    has_people, above = not np.isnan(population).all(), risk > assessed.classes.acceptable
    sizes = sizes_for(tr("Collective risk, \ndeaths a year"), collective)
    rank = population if has_people else risk
    rest = assessed.is_unlisted
    rank = rank if rest is None else rank * ~rest
    places = PlaceSigns(table, assessed.where, scale, risk, collective, sizes, rank, rest, 1e9)
    totals = {
        "settlements": len(risk),
        "population": np.nansum(population) if has_people else None,
        "collective_risk": np.nansum(collective) if has_people else None,
        "max_individual_risk": np.nanmax(risk),
        "settlements_above_acceptable": int(above.sum()),
        "population_above_acceptable": np.nansum(population[above]) if has_people else None,
        **totals,
        **both.totals,
    }

    values = cache(lambda: compute_grid(ground()))

    @cache
    def mapped(scale: Scale = scale) -> Contoured:
        at_nodes, floor = values(), scale.breaks[0] / 100
        with stage("Drawing the isolines", 0.6, 0.7):
            return ground().contour(
                scale, "risk", *at_nodes, (0.0, 1.0), lambda r: np.log10(np.maximum(r, floor))
            )

    finer = cache(lambda: shades_within(scale, ground().inner(values()[0]), 1e5))

    def shades(kind: str) -> Layer:
        layer: Layer = getattr(mapped(finer()) if finer() else mapped(), kind)
        return layer if finer() else replace(layer, frame=layer.frame[:0])

    def page(title: str) -> Page:
        words, shown, signs = note, finer() or scale, replace(places, scale=finer() or scale)
        if finer():
            words += " " + tr("Nearly all of it is in one class, which is shown in finer steps.")
        elif len(inner := ground().inner(values()[0])) and inner.max() < _EVEN * inner.min():
            words += " " + tr("The risk is nearly the same all over.")
        if rest is not None and rest.any():
            words += " " + tr(
                "Villagers whom GeoNames does not list are counted, but have no signs."
            )
        theme = ground().theme(
            subtitle, words, shown, mapped(shown) if finer() else mapped(), signs.signs()
        )
        theme = with_faults(theme, hazard, assessed.where) if hazard else theme
        pictures = _pictures(replace(theme, territory=ground().area), title)
        first, *more = _headlines(totals)
        return Page([first, *both.headlines, *more], pictures, _listings(assessed, has_people))

    style = places.style("risk_class", 1, "collective_risk")
    return Report(
        tr("Individual seismic risk"),
        _answer(assessed, totals, both.sentence),
        totals,
        {
            "settlements": Layer(assessed.frame, style, True),
            "isolines": lambda: mapped().isolines,
            "background": lambda: mapped().background,
            "shades": lambda: shades("background"),
            "shade_lines": lambda: shades("isolines"),
            "borders": lambda: ground().around.layer,
            "water": lambda: ground().around.water,
            **(faults_layer(hazard, assessed.where) if hazard else {}),
        },
        page,
        rasters={"risk": lambda: mapped().raster},
        brief=both.brief,
    )


def _answer(assessed: Assessed, totals: Mapping[str, Any], both: str) -> str:
    risk = assessed.column("individual_risk")
    worst = place_names(assessed.table)[int(np.nanargmax(risk))]
    answer = tr(
        "The acceptable risk of {acceptable} per 100,000 a year is exceeded in "
        "{above:,} of {settlements}.",
        acceptable=per_100k(assessed.classes.acceptable, 6),
        above=totals["settlements_above_acceptable"],
        settlements=count(len(risk), "settlement"),
    )
    if np.nanmax(risk) > 0:
        answer += tr(
            " The highest is about {risk} per 100,000, at {place}.",
            risk=per_100k(np.nanmax(risk)),
            place=worst,
        )
    if totals["collective_risk"] is not None:
        deaths = rounded(totals["collective_risk"])
        first = tr(
            "The collective risk is about {deaths} deaths a year, as a long-run mean.",
            deaths=deaths,
        )
        return f"{first}{both} {answer}"
    return answer


def _headlines(totals: Mapping[str, Any]) -> list[tuple[str, str]]:
    figures = [
        (totals["collective_risk"], tr("deaths a year, on average")),
        (totals.get("injured"), tr("injured a year")),
        (totals["max_individual_risk"] * 1e5, tr("per 100,000 a year at the worst place")),
        (totals["population_above_acceptable"], tr("people live above the acceptable risk")),
        (totals.get("loss"), tr("repair cost a year, in the unit of value")),
    ]
    return [(rounded(value), label) for value, label in figures if value is not None]


def _pictures(theme: Theme, title: str) -> list[Picture]:
    from ...maps.thematic import draw_map

    pictures = [Picture(partial(draw_map, theme, title), tr("The three maps in one."), "map.png")]
    kinds = {
        "signs": (tr("point signs"), tr("The point signs alone.")),
        "isolines": (tr("isolines"), tr("The isolines alone.")),
        "background": (tr("qualitative background"), tr("The qualitative background alone.")),
    }
    for kind, (words, caption) in kinds.items():
        draw = partial(
            draw_map, theme, f"{title}: {words}", **{other: other == kind for other in kinds}
        )
        pictures.append(Picture(draw, caption, f"map_{kind}.png"))
    return pictures


def _listings(assessed: Assessed, has_people: bool) -> list[Listing]:
    risk, collective = assessed.column("individual_risk"), assessed.column("collective_risk")
    names, people = place_names(assessed.table), assessed.population
    classes = assessed.classes.scale.classify(risk)
    shown = slice(None) if has_people else slice(-2)
    per_year, tolls = tr("Risk per 100,000 a year"), (tr("Residents"), tr("Deaths a year"))

    def worst(title: str, values: Floats) -> Listing:
        order = [i for i in np.argsort(-values, kind="stable")[:_LISTED] if values[i] > 0]
        rows = [
            [names[i], per_100k(risk[i]), rounded(people[i], 9), rounded(collective[i])][shown]
            for i in order
        ]
        listing = Listing(title, [tr("Settlement"), per_year, *tolls][shown], rows)
        return listing.first_of(int(np.sum(values > 0)), "settlements", _WORST)

    by_class = [
        [
            str(index + 1),
            label,
            grouped(np.sum(classes == index)),
            rounded(np.nansum(people[classes == index]), 3),
            rounded(np.nansum(collective[classes == index])),
        ][shown]
        for index, label in enumerate(assessed.classes.scale.labels)
    ]
    header = [tr("Class"), per_year, tr("Settlements"), *tolls]
    return [
        worst(tr("Where the most deaths are expected"), collective),
        worst(tr("Where a resident's risk is highest"), risk),
        Listing(tr("By risk class"), header[shown], by_class[::-1], words=2),
    ]
