"""What the job ``loss-curve`` shows."""

from functools import partial

import geopandas as gpd
import numpy as np
import pandas as pd

from ... import risk
from ..._common import marked, people_rounded, percent, rounded, tr
from ..._common.globe import nearest, wrap
from ...io.columns import point_layer
from ...io.positions import Positions
from ...maps import qml
from ...maps.scales import Scale, Sizes, decade_scale, sizes_for
from ...maps.theme import Signs
from .._engine import Layer, Listing, Page, Picture, Report, assume
from .._shared.frame import centre_of
from .._shared.place_map import PlaceMap
from .._shared.places import place_names
from ._both_models import words_of, yearly_deaths
from ._method import MODEL_FILE
from ._surfaces import planes_text
from .loss_curve import Inputs, Tables

_PERIODS = (100, 500, 1000)


def present(inputs: Inputs, tables: Tables) -> Report:
    exposed, curve, chosen = inputs.exposed, tables.curve, inputs.exposed.chosen
    towns = exposed.places
    both = yearly_deaths(chosen, curve.mean, tables.other.mean)
    totals = {"collective_risk": curve.mean, **both.totals}
    for prefix, each in (("", curve), (f"{chosen.other}_", tables.other)):
        totals |= {f"{prefix}deaths_{years}": risk.deaths_at(each, years) for years in _PERIODS}
    rows, above = pd.DataFrame({"deaths": curve.deaths, "rate": curve.rate}), ""
    if tables.limit is not None:
        rows["limit"], totals["above_limit"] = tables.limit, bool(np.any(curve.rate > tables.limit))
        above = _against_the_limit(curve.deaths[curve.rate > tables.limit])
    assume(
        "[ours] Each listed earthquake stands for those of its half unit of magnitude, on its "
        "fault or in a cell of 80 km. Its deaths are near their mean, and its rate gives their "
        "risk."
    )
    quakes = _earthquakes(inputs, curve.earthquakes)
    scale = decade_scale(tr("Deaths in that earthquake"), quakes["deaths"].to_numpy())
    sizes = sizes_for(tr("Collective risk, \ndeaths a year"), quakes["collective_risk"].to_numpy())
    sheet = PlaceMap(towns.where, borders=inputs.borders)

    def page(title: str) -> Page:
        from ._plots import societal_plot

        curves = list(zip(words_of(chosen), (curve, tables.other), strict=True))
        plot = partial(societal_plot, title, curves, inputs.limit, _PERIODS)
        subtitle = tr("Each sign is a kind of earthquake, and bears its rank.")
        heading, signs = tr("The earthquakes that make the risk"), _signs(quakes, scale, sizes)
        pictures = [
            Picture(plot, tr("The F-N curve, by both models."), "curve.png"),
            sheet.picture(heading, f"{subtitle} {both.brief}", "", scale, signs),
        ]
        headlines = [(rounded(curve.mean), tr("deaths a year, on average")), *both.headlines[:1]]
        for years in _PERIODS:
            label = tr("dead or more, once in {years:,} years", years=years)
            headlines.append((rounded(totals[f"deaths_{years}"]), label))
        return Page(headlines, pictures, [_by_period(curves), _listing(heading, quakes)])

    first = tr(
        "The collective risk is about {deaths} deaths a year, as a long-run mean.",
        deaths=rounded(curve.mean),
    )
    once = tr(
        " One earthquake kills {often} or more once in 100 years, and {rare} or more once in "
        "1,000, {by_own}.",
        by_own=words_of(chosen)[0],
        often=rounded(totals["deaths_100"]),
        rare=rounded(totals["deaths_1000"]),
    )
    classes = qml.class_of('"deaths"', scale)
    naming = qml.town_labels("near", range(1, len(quakes) + 2), "5")
    style = qml.signs_style(
        scale, classes, sizes=sizes, size_column="collective_risk", naming=naming
    )
    return Report(
        tr("Societal risk"),
        f"{first}{both.sentence}{once}{above}{_foremost(quakes)}",
        totals,
        {
            "earthquakes": Layer(quakes, style, True),
            "curve": Layer(rows, as_table=True),
            "borders": sheet.borders,
        },
        page,
        exposed.caution(towns.population),
        texts={MODEL_FILE: chosen.text},
        brief=both.brief,
    )


def _against_the_limit(deaths: np.ndarray) -> str:
    if not len(deaths):
        return tr(" The curve stays under your limit.")
    return tr(
        " The curve is above your limit between {low} and {high} deaths.",
        low=rounded(deaths[0]),
        high=rounded(deaths[-1]),
    )


def _foremost(quakes: pd.DataFrame) -> str:
    if not len(quakes):
        return ""
    first = quakes.iloc[0]
    return tr(
        " The most risk, {share}, comes from earthquakes of about {scale} {size:.1f} near {place}.",
        share=percent(first["share"]),
        scale=first["magnitude_type"],
        size=first["magnitude"],
        place=first["near"],
    )


def _earthquakes(inputs: Inputs, found: pd.DataFrame) -> gpd.GeoDataFrame:
    """With what ``scenario`` needs of each."""
    towns, (sources, law) = inputs.exposed.places, inputs.exposed.hazard.earthquakes()
    source, planes = found["source"].to_numpy(int), []
    for fault, limits in zip(
        source - len(sources.points.lon), found[risk.LIMITS].to_numpy(), strict=True
    ):
        parts = sources.faults[fault].surfaces if fault >= 0 and law.is_allen else []
        parts = parts if np.isnan(limits).any() else [parts[0].part(limits)]
        planes.append(planes_text(parts) if parts else "")
    frame = found[
        ["lon", "lat", "depth", "magnitude", "rate", "deaths", "collective_risk", "share"]
    ]
    frame = frame.assign(
        lon=wrap(frame["lon"], centre_of(towns.where)[1] + 180),
        magnitude_type=law.scale,
        near=_largest_near(frame, towns.where, towns.population, place_names(towns.table)),
        source=np.array(sources.names, object)[sources.owners[source]],
        **({"planes": planes} if any(planes) else {}),
    )
    frame.insert(0, "rank", np.arange(len(frame)) + 1)
    layer = point_layer(frame).to_crs(towns.where.given.crs)
    layer.attrs["geometry_type"] = "Point"
    return layer


def _largest_near(
    quakes: pd.DataFrame, where: Positions, population: np.ndarray, names: list[str]
) -> list[str]:
    """The settlement that each one threatens most: large, and near."""
    spots = zip(quakes["lon"], quakes["lat"], strict=True)
    apart = (nearest(where.lon, where.lat, [lon], [lat])[0] for lon, lat in spots)
    return [names[int(np.argmax((population + 1) / np.hypot(km, 15) ** 4))] for km in apart]


def _signs(quakes: pd.DataFrame, scale: Scale, sizes: Sizes | None) -> Signs:
    amounts = quakes["collective_risk"].to_numpy()
    labels = [f"{rank}. {near}" for rank, near in zip(quakes["rank"], quakes["near"], strict=True)]
    diameters = sizes.diameter_mm(amounts) if sizes else np.full(len(amounts), 4.0)
    classes, points = scale.classify(quakes["deaths"].to_numpy()), quakes[["lon", "lat"]].to_numpy()
    return Signs(points, classes, diameters, labels, amounts, sizes, np.empty(0, object), False)


def _by_period(curves: list[tuple[str, risk.LossCurve]]) -> Listing:
    periods = (10, 50, *_PERIODS, 5000, 10_000)
    columns = {tr("Once in so many years"): [rounded(years) for years in periods]}
    for name, curve in curves:
        columns[name] = [rounded(risk.deaths_at(curve, years)) for years in periods]
    return Listing.of(tr("Deaths that one earthquake reaches"), columns)


def _listing(title: str, quakes: pd.DataFrame) -> Listing:
    columns = {
        tr("Rank"): map(str, quakes["rank"]),
        tr("Near"): quakes["near"],
        tr("Latitude"): map("{:.2f}".format, quakes["lat"]),
        tr("Longitude"): map("{:.2f}".format, quakes["lon"]),
        tr("Depth, km"): map("{:.0f}".format, quakes["depth"]),
        tr("Magnitude"): map("{:.1f}".format, quakes["magnitude"]),
        tr("Once in so many years"): map(rounded, 1 / quakes["rate"]),
        tr("Deaths"): map(people_rounded, quakes["deaths"]),
        tr("Share of the whole"): map(percent, quakes["share"]),
    }
    note = marked(
        "To run one as a scenario, give that job this folder as its earthquake from a file, with "
        "the rank and the same loss model."
    )
    return Listing.of(title, columns, words=2, note=tr(note))
