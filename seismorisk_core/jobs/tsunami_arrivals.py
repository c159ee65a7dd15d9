"""The job ``tsunami-arrivals``: minutes from the source to the coast."""

import numpy as np
import pandas as pd
import shapely
from contourpy import contour_generator
from scipy.ndimage import label

from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.globe import nearest, wrap
from .._common.language import tr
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
_PUDDLE_CELLS, _LISTED = 4, 60


def compute(run: Run) -> Result:
    table = run.table("points")
    where, uplift = run.positions("points", table), read_uplift(run)
    heights, edge, level = _sea_and_source(run, uplift, where)
    with run.stage(tr("Tracing the wave"), 0.1, 0.65):
        times = travel_minutes(heights, np.abs(uplift.at(*heights.nodes)) >= level, edge)
    minutes, km, notes = _at_points(heights, times, where)
    names = np.array(place_names(table), object)
    for note in sorted(set(notes) - {""}):
        run.warn(
            tr(
                "No time for {tolist}: {note}.",
                tolist=some_of(names[notes == note].tolist()),
                note=note,
            )
        )
    if (inland := (km > _INLAND_KM) & (notes == "")).any():
        run.warn(
            tr(
                "Over {inland_km} km from the nearest sea cell, whose time they got: {tolist}.",
                inland_km=_INLAND_KM,
                tolist=some_of(names[inland].tolist()),
            )
        )
    run.assume(
        tr(
            "[ours] The wave starts at the moment of the earthquake, from all the sea floor that "
            "moved by {share} of the peak or more, which is {level} m.",
            share=percent(run["source_edge"]),
            level=rounded(level),
        )
    )
    run.assume(
        tr(
            "Its speed is the root of g times depth, on cells of {cell_km} km. Bays smaller than "
            "a cell are not seen.",
            cell_km=rounded(heights.cell_km[1]),
        )
    )
    scale = minutes_scale(np.nanmax(minutes if (notes == "").any() else times.values))
    places = Places(table, where, scale, minutes, minutes, None, -np.nan_to_num(minutes, nan=1e9))
    sheet, lines = (
        PlaceMap(run, where, points_at(*edge[:: len(edge) // 500 + 1].T)),
        _isolines(times, scale),
    )
    order = np.argsort(minutes, kind="stable")
    answer = _answer(names[order], minutes[order])

    def report() -> Report:
        from ..maps.tsunami_maps import arrivals_map

        title = run["title"] or tr("Arrival of the tsunami")
        png = arrivals_map(
            sheet.base(answer, CAUTION),
            title,
            scale,
            (*times.nodes, times.values),
            lines,
            places.signs(),
            minutes,
        )
        rows = [
            [names[i], notes[i], fixed(minutes[i], 0), fixed(km[i], 0)] for i in order[:_LISTED]
        ]
        listing = Listing(
            tr("The first arrivals"),
            [tr("Place"), "", tr("Minutes"), tr("From the sea cell, km")],
            rows,
            2,
        )
        return Report(
            title,
            [],
            [
                Picture(
                    png,
                    tr("The first wave may be a fall of the sea, and is seldom the highest."),
                    "map.png",
                )
            ],
            [listing],
        )

    listed = pd.DataFrame(
        {"minutes": np.array(list(lines), float), "label": [f"{value:g}" for value in lines]}
    )
    frame = with_results(table, where, {"minutes": minutes, "sea_distance": km, "note": notes})
    return Result(
        answer,
        {"points": len(table), "reached": np.sum(notes == ""), "first_minutes": minutes[order[0]]},
        {
            "points": Layer(frame, places.style(qml.class_of('"minutes"', scale), 0, ""), True),
            "isolines": Layer(
                in_crs_of(where, listed, list(lines.values()), "LineString"), qml.isolines_style()
            ),
            "borders": sheet.borders,
        },
        report,
        CAUTION,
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


def _at_points(heights: Field, times: Field, where: Positions) -> tuple[Floats, Floats, np.ndarray]:
    """Minutes, the distance to the sea, and why there is no time."""
    own = heights.at(where.lon, where.lat, order=0)
    bodies = label(heights.values < 0, np.ones((3, 3)))[0]
    # A stray cell below sea level must not hide the sea from a town beside it.
    is_puddle = (np.bincount(bodies.ravel())[bodies] <= _PUDDLE_CELLS) & np.isnan(times.values)
    sea = (heights.values < 0) & ~is_puddle
    km, cell = nearest(where.lon, where.lat, *(each[sea] for each in heights.nodes))
    minutes, between = times.values[sea][cell], times.at(where.lon, where.lat)
    minutes = np.where(
        own < 0,
        np.where(np.isnan(between), times.at(where.lon, where.lat, order=0), between),
        minutes,
    )
    km = np.where(own < 0, 0, km)
    notes = np.select(
        [np.isnan(own), km > _FAR_INLAND_KM, np.isnan(minutes)],
        [
            tr("off the bathymetry"),
            tr("over {far_inland_km} km inland", far_inland_km=_FAR_INLAND_KM),
            tr("the sea cannot reach it"),
        ],
        "",
    ).astype(object)
    return np.where(notes == "", minutes, np.nan), km, notes


def _isolines(times: Field, scale: Scale) -> dict[float, shapely.MultiLineString]:
    tracer = contour_generator(
        times.lon, times.lat, np.ma.masked_invalid(times.values), line_type=tr("Separate")
    )
    lines = {
        level: [line for line in tracer.lines(level) if len(line) > 1] for level in scale.breaks
    }
    return {level: shapely.MultiLineString(found) for level, found in lines.items() if found}


def _answer(names: np.ndarray, minutes: Floats) -> str:
    reached = int(np.sum(~np.isnan(minutes)))
    if not reached:
        return tr("The wave reaches none of the points.")
    if minutes[0] < 0.5:
        first = tr(
            "The wave is at once at {tolist}, within the source.",
            tolist=some_of(names[minutes < 0.5].tolist(), 3),
        )
    else:
        first = tr(
            "The wave comes first to {names}, after {minutes} min.",
            names=names[0],
            minutes=fixed(minutes[0], 0),
        )
    return tr(
        "{first} It reaches {reached:,} of {points} within {minutes} min.",
        first=first,
        reached=reached,
        points=count(len(names), "point"),
        minutes=fixed(minutes[reached - 1], 0),
    )
