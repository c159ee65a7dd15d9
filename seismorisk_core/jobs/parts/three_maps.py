"""From individual risk to its classes, its three maps and its report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ..._common.arrays import Floats
from ..._common.errors import InputError
from ..._common.globe import unit_vectors
from ..._common.language import grouped, tr
from ..._common.words import count, per_100k, rounded
from ...io.positions import Positions
from ...io.report import Listing, Picture, Report
from ...io.table import Table
from ...maps.interpolate import interpolate_risk
from ...maps.scales import Scale, risk_scale, sizes_for
from ...maps.territory import close_up
from ...maps.theme import Theme
from ..context import Run
from ..result import Layer, Result
from .evidence import Beside
from .ground import Ground
from .settlements import place_names
from .surroundings import Places, surroundings

_MOST_BREAKS = 12
_MOST_YEARLY = 0.01
_WORST = 15


def yearly_breaks(breaks: Sequence[float]) -> tuple[float, ...]:
    if breaks[-1] <= _MOST_YEARLY:
        return tuple(breaks)
    # Through text, so that 30 per 100,000 is exactly the 3e-4 of a user's table.
    return tuple(float(f"{limit / 1e5:.12g}") for limit in breaks)


def scale_of(run: Run) -> Scale:
    breaks = run["breaks"]
    if not 0 < len(breaks) <= _MOST_BREAKS or np.any(np.diff(breaks) <= 0):
        raise InputError(
            tr(
                "--breaks must be up to {most} rising numbers, such as 1,10,100.",
                most=_MOST_BREAKS,
            )
        )
    if breaks[-1] <= _MOST_YEARLY:
        run.warn(
            tr("--breaks are too small to be per 100,000, so they were taken as yearly chances.")
        )
    scale = risk_scale(yearly_breaks(breaks))
    text = tr(
        "[ours] Risk classes break at {breaks} per 100,000 a year. The acceptable risk is "
        "{acceptable} per 100,000 a year."
        if run.given("acceptable")
        else "[ours] Risk classes break at {breaks} per 100,000 a year. The acceptable risk is "
        "{acceptable} per 100,000 a year: put in your own region's norm with --acceptable.",
        breaks=", ".join(scale.break_labels),
        acceptable=per_100k(run["acceptable"], 6),
    )
    run.assume(text)
    return scale


def class_columns(run: Run, scale: Scale, risk: Floats) -> dict[str, Any]:
    classes, above = scale.classify(risk) + 1, risk > run["acceptable"]
    if not (unknown := np.isnan(risk)).any():
        return {"risk_class": classes, "above_acceptable": above}
    return {
        "risk_class": pd.arrays.IntegerArray(classes, unknown),
        "above_acceptable": pd.arrays.BooleanArray(above, unknown),
    }


def interpolated(run: Run, ground: Ground, where: Positions, risk: Floats, scale: Scale) -> Floats:
    """Risk at the ground's nodes, where it is known only at the settlements."""
    run.assume(
        tr(
            "Between the settlements, lg risk is interpolated by inverse distance. It is exact "
            "at each settlement, and tells nothing new about the ground between them."
        )
    )
    known = ~np.isnan(risk)
    places = unit_vectors(where.lon[known], where.lat[known])
    return interpolate_risk(
        places, risk[known], unit_vectors(ground.lon, ground.lat), scale.breaks[0]
    )


@dataclass(frozen=True)
class Assessed:
    """Settlements with their risk in ``frame``. Population is NaN where it is not known."""

    table: Table
    where: Positions
    population: Floats
    scale: Scale
    frame: gpd.GeoDataFrame

    def column(self, name: str) -> Floats:
        return self.frame[name].to_numpy(float, na_value=np.nan)


def risk_result(
    run: Run,
    assessed: Assessed,
    ground: Ground,
    at_nodes: Floats,
    at_places: Floats,
    *,
    subtitle: str,
    note: str,
    caution: str,
    totals: Mapping[str, Any],
    texts: Mapping[str, str],
    beside: Beside | None = None,
) -> Result:
    """The layers, the grid and the report of a risk map."""
    scale, population = assessed.scale, assessed.population
    risk, collective = assessed.column("individual_risk"), assessed.column("collective_risk")
    beside = beside or Beside()
    floor = scale.breaks[0] / 100
    with run.stage(tr("Drawing the isolines"), 0.6, 0.7):
        contoured = ground.contour(
            scale, "risk", at_nodes, at_places, (0.0, 1.0), lambda r: np.log10(np.maximum(r, floor))
        )
        around = surroundings(run, ground.frame, ground.area)
    has_people = not np.isnan(population).all()
    sizes = sizes_for(tr("Collective risk, \ndeaths a year"), collective)
    places = Places(
        assessed.table,
        assessed.where,
        scale,
        risk,
        collective,
        sizes,
        population if has_people else risk,
    )
    above = risk > run["acceptable"]
    totals = {
        "settlements": len(risk),
        "population": np.nansum(population) if has_people else None,
        "collective_risk": np.nansum(collective) if has_people else None,
        "max_individual_risk": np.nanmax(risk),
        "settlements_above_acceptable": int(above.sum()),
        "population_above_acceptable": np.nansum(population[above]) if has_people else None,
        **totals,
        **beside.totals,
    }

    def report() -> Report:
        theme = Theme(
            subtitle,
            f"{note} {around.credit}".strip(),
            scale,
            close_up(ground.area, assessed.where.shapes, ground.frame.plane.centre_lon),
            contoured.areas,
            contoured.lines,
            places.signs(),
            around.world,
            around.own_borders,
            territory=ground.area,
        )
        title, figures = run["title"] or tr("Individual seismic risk"), _figures(totals)
        return Report(
            title,
            [*figures[:1], *beside.figures, *figures[1:]],
            _pictures(theme, title),
            _listings(assessed, has_people),
        )

    return Result(
        _answer(run, assessed, totals, beside),
        totals,
        {
            "settlements": Layer(
                assessed.frame, places.style("risk_class", 1, "collective_risk"), True
            ),
            "isolines": contoured.isolines,
            "background": contoured.background,
            "borders": around.layer,
        },
        report,
        caution,
        {"risk": contoured.raster},
        texts,
    )


def _answer(run: Run, assessed: Assessed, totals: Mapping[str, Any], beside: Beside) -> str:
    risk = assessed.column("individual_risk")
    worst = place_names(assessed.table)[int(np.nanargmax(risk))]
    answer = tr(
        "The acceptable risk of {acceptable} per 100,000 a year is exceeded in "
        "{above:,} of {settlements}.",
        acceptable=per_100k(run["acceptable"], 6),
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
        answer = (
            tr(
                "The collective risk is about {deaths} deaths a year, as a long-run mean.",
                deaths=rounded(totals["collective_risk"]),
            )
            + f"{beside.sentence} {answer}"
        )
    return answer


def _figures(totals: Mapping[str, Any]) -> list[tuple[str, str]]:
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

    pictures = [Picture(draw_map(theme, title), tr("The three maps in one."), "map.png")]
    kinds = {
        "signs": (tr("point signs"), tr("The point signs alone.")),
        "isolines": (tr("isolines"), tr("The isolines alone.")),
        "background": (tr("qualitative background"), tr("The qualitative background alone.")),
    }
    for kind, (words, caption) in kinds.items():
        png = draw_map(theme, f"{title}: {words}", **{other: other == kind for other in kinds})
        pictures.append(Picture(png, caption, f"map_{kind}.png"))
    return pictures


def _listings(assessed: Assessed, has_people: bool) -> list[Listing]:
    risk, collective = assessed.column("individual_risk"), assessed.column("collective_risk")
    names, people = place_names(assessed.table), assessed.population
    classes = assessed.scale.classify(risk)
    shown = slice(None) if has_people else slice(-2)
    per_year, tolls = tr("Risk per 100,000 a year"), (tr("Residents"), tr("Deaths a year"))

    def worst(title: str, values: Floats) -> Listing:
        order = [i for i in np.argsort(-values, kind="stable")[:_WORST] if values[i] > 0]
        rows = [
            [names[i], per_100k(risk[i]), rounded(people[i], 9), rounded(collective[i])][shown]
            for i in order
        ]
        return Listing(title, [tr("Settlement"), per_year, *tolls][shown], rows)

    by_class = [
        [
            str(index + 1),
            label,
            grouped(np.sum(classes == index)),
            rounded(np.nansum(people[classes == index]), 3),
            rounded(np.nansum(collective[classes == index])),
        ][shown]
        for index, label in enumerate(assessed.scale.labels)
    ]
    header = [tr("Class"), per_year, tr("Settlements"), *tolls]
    return [
        worst(tr("Where the most deaths are expected"), collective),
        worst(tr("Where a resident's risk is highest"), risk),
        Listing(tr("By risk class"), header[shown], by_class[::-1], words=2),
    ]
