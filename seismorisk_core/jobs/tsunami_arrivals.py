"""The job ``tsunami-arrivals``: minutes from the source to the coast."""

import numpy as np
import pandas as pd
import shapely
from contourpy import contour_generator
from scipy.ndimage import label, minimum_filter

from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.globe import nearest, wrap
from .._common.language import marked, tr
from .._common.words import count, fixed, percent, rounded, some_of
from ..io.columns import with_results
from ..io.positions import Positions, points_at
from ..io.report import Listing, Picture, Report
from ..maps import qml
from ..maps.scales import Scale, minutes_scale
from ..tsunami._sea import Field
from ..tsunami._travel import source_edge, travel_minutes
from .context import Run
from .parts.place_map import PlaceMap
from .parts.settlements import place_names
from .parts.surroundings import Places
from .result import Layer, Result
from .tsunami_parts.fields import read_bathymetry, read_uplift
from .tsunami_parts.layers import CAUTION, as_raster, in_crs_of

_MARGIN_DEGREES, _INLAND_KM, _FAR_INLAND_KM = 8, 20, 100
_PUDDLE_CELLS, _SLOW_SHORE_MINUTES, _LISTED = 4, 10, 60
_NOTES = (
    marked("off the bathymetry"),
    marked("over 100 km inland"),
    marked("the sea cannot reach it"),
)


def compute(run: Run) -> Result:
    table = run.table("points")
    where, uplift = run.positions("points", table), read_uplift(run)
    heights, edge, level = _sea_and_source(run, uplift, where)
    with run.stage(tr("Tracing the wave"), 0.1, 0.65):
        times = travel_minutes(heights, np.abs(uplift.at(*heights.nodes)) >= level, edge)
    results = _at_points(heights, times, where)
    minutes, found = results["minutes"], pd.DataFrame(results).assign(place=place_names(table))
    _warn(run, found)
    _state_assumptions(run, level, heights.cell_km[1])
    ranked = found.sort_values("minutes", kind="stable")
    reached = ranked[ranked["note"] == ""]
    scale = minutes_scale(np.nanmax(minutes if len(reached) else times.values))
    places = Places(table, where, scale, minutes, minutes, None, -np.nan_to_num(minutes, nan=1e9))
    sheet = PlaceMap(run, where, points_at(*edge[:: len(edge) // 500 + 1].T))
    lines, answer = _isolines(times, scale), _answer(reached, len(table))

    def report() -> Report:
        from ..maps.tsunami_maps import arrivals_map

        title = run["title"] or tr("Arrival of the tsunami")
        base, grid = sheet.base(answer, tr(CAUTION)), (*times.nodes, times.values)
        png = arrivals_map(base, title, scale, grid, lines, places.signs(), minutes)
        caption = tr("The first wave may be a fall of the sea, and is seldom the highest.")
        return Report(title, [], [Picture(png, caption, "map.png")], [_first_arrivals(ranked)])

    levels = pd.DataFrame(
        {"minutes": np.array(list(lines), float), "label": [f"{value:g}" for value in lines]}
    )
    style = places.style(qml.class_of('"minutes"', scale), 0, "")
    return Result(
        answer,
        {"points": len(table), "reached": len(reached), "first_minutes": ranked["minutes"].min()},
        {
            "points": Layer(with_results(table, where, results), style, True),
            "isolines": Layer(
                in_crs_of(where, levels, list(lines.values()), "LineString"), qml.isolines_style()
            ),
            "borders": sheet.borders,
        },
        report,
        tr(CAUTION),
        rasters={"minutes": as_raster(times, scale)},
    )


def _sea_and_source(run: Run, uplift: Field, where: Positions) -> tuple[Field, Floats, float]:
    """The heights, the points of the source that are at sea, and the least uplift among them."""
    size, name = np.abs(np.nan_to_num(uplift.values)), run.inputs["uplift"]["name"]
    if not 0 < size.max() < 200:
        raise InputError(
            tr(
                "{name}: an uplift must be in metres, and not all zero. Its largest value is "
                "{most:g}.",
                name=name,
                most=size.max(),
            )
        )
    core = [each[size >= size.max() / 2] for each in uplift.nodes]
    lon = np.r_[uplift.lon[[0, -1]], wrap(where.lon, core[0].mean())]
    lat = np.r_[uplift.lat[[0, -1]], where.lat]
    # Wide enough for a wave that goes round a land, or by way of deeper water.
    margin = max(_MARGIN_DEGREES, 0.3 * np.ptp(lon), 0.3 * np.ptp(lat))
    box = lon.min() - margin, lat.min() - margin, lon.max() + margin, lat.max() + margin
    heights = read_bathymetry(run, box, np.transpose(core))
    level = run["source_edge"] * size[heights.at(*uplift.nodes, order=0) < 0].max(initial=0)
    if level < 1e-3 * run["source_edge"] * size.max():
        raise InputError(
            tr("{name}: the source is on land. No sea floor of the bathymetry moved.", name=name)
        )
    if max(size[[0, -1]].max(), size[:, [0, -1]].max()) >= level:
        run.warn(
            tr("The source reaches the edge of {name}, so some times may be too late.", name=name)
        )
    edge = source_edge(uplift, level)
    return heights, edge[heights.at(*edge.T, order=0) < 0], level


def _at_points(heights: Field, times: Field, where: Positions) -> dict[str, np.ndarray]:
    """The columns of the result."""
    own = heights.at(where.lon, where.lat, order=0)
    bodies = label(heights.values < 0, np.ones((3, 3)))[0]
    # A stray cell below sea level must not hide the sea from a town beside it.
    is_puddle = (np.bincount(bodies.ravel())[bodies] <= _PUDDLE_CELLS) & np.isnan(times.values)
    sea = (heights.values < 0) & ~is_puddle
    km, cell = nearest(where.lon, where.lat, *(each[sea] for each in heights.nodes))
    between = times.at(where.lon, where.lat)
    afloat = np.where(np.isnan(between), times.at(where.lon, where.lat, order=0), between)
    minutes, km = np.where(own < 0, afloat, times.values[sea][cell]), np.where(own < 0, 0, km)
    # A coarse grid's last cell is often far too shallow, which makes the wave late.
    offshore = minimum_filter(np.nan_to_num(times.values, nan=np.inf), 3)[sea][cell]
    notes = np.select([np.isnan(own), km > _FAR_INLAND_KM, np.isnan(minutes)], _NOTES, "")
    minutes = np.where(notes == "", minutes, np.nan)
    return {
        "minutes": minutes,
        "minutes_offshore": np.minimum(minutes, offshore),
        "sea_distance": km,
        "note": notes.astype(object),
    }


def _isolines(times: Field, scale: Scale) -> dict[float, shapely.MultiLineString]:
    tracer = contour_generator(
        times.lon, times.lat, np.ma.masked_invalid(times.values), line_type="Separate"
    )
    lines = {
        level: [line for line in tracer.lines(level) if len(line) > 1] for level in scale.breaks
    }
    return {level: shapely.MultiLineString(found) for level, found in lines.items() if found}


def _warn(run: Run, found: pd.DataFrame) -> None:
    def some(chosen: pd.Series) -> str:
        return some_of(found["place"][chosen].tolist())

    for note in sorted(set(found["note"]) - {""}):
        names = some(found["note"] == note)
        run.warn(tr("No time for {names}: {note}.", names=names, note=tr(note)))
    if (inland := (found["sea_distance"] > _INLAND_KM) & (found["note"] == "")).any():
        run.warn(
            tr(
                "Over {km} km from the nearest sea cell, whose time they got: {names}.",
                km=_INLAND_KM,
                names=some(inland),
            )
        )
    if (slow := found["minutes"] - found["minutes_offshore"] > _SLOW_SHORE_MINUTES).any():
        run.warn(
            tr(
                "The last cell before the shore adds over {minutes} min at {names}. The wave may "
                "come that much sooner: see minutes_offshore, or take a finer bathymetry.",
                minutes=_SLOW_SHORE_MINUTES,
                names=some(slow),
            )
        )


def _state_assumptions(run: Run, level_m: float, cell_km: float) -> None:
    run.assume(
        tr(
            "[ours] The wave starts at the moment of the earthquake, from all the sea floor that "
            "moved by {share} of the peak or more, which is {level} m.",
            share=percent(run["source_edge"]),
            level=rounded(level_m),
        )
    )
    run.assume(
        tr(
            "Its speed is the root of g times depth, on cells of {km} km. Bays smaller than a "
            "cell are not seen.",
            km=rounded(cell_km),
        )
    )


def _answer(reached: pd.DataFrame, points: int) -> str:
    """``reached`` has the soonest first."""
    names, minutes = reached["place"].to_numpy(), reached["minutes"].to_numpy()
    if not len(reached):
        return tr("No time could be found for any of the points. That does not rule out a wave.")
    if at_once := names[minutes < 0.5].tolist():
        first = tr("The wave is at once at {names}, within the source.", names=some_of(at_once, 3))
    else:
        first = tr(
            "The wave comes first to {name}, after {minutes} min.",
            name=names[0],
            minutes=fixed(minutes[0], 0),
        )
    last = tr(
        "It reaches {reached:,} of {points} within {minutes} min.",
        reached=len(reached),
        points=count(points, "point"),
        minutes=fixed(minutes[-1], 0),
    )
    return f"{first} {last}"


def _first_arrivals(ranked: pd.DataFrame) -> Listing:
    header = [
        tr("Place"),
        "",
        tr("Minutes"),
        tr("A cell offshore, min"),
        tr("From the sea cell, km"),
    ]
    rows = [
        [
            r.place,
            tr(r.note),
            *(fixed(n, 0) for n in (r.minutes, r.minutes_offshore, r.sea_distance)),
        ]
        for r in ranked[:_LISTED].itertuples()
    ]
    return Listing(tr("The first arrivals"), header, rows, 2)
