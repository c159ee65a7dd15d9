"""What the job ``tsunami-arrivals`` shows."""

from functools import cache, partial

import numpy as np
import pandas as pd
import shapely
from contourpy import contour_generator

from ..._common import count, fixed, percent, rounded, some_of, tr
from ...io.columns import with_results
from ...io.positions import points_at
from ...maps import qml
from ...maps.scales import Scale, minutes_scale
from ...tsunami import Field
from .._engine import Layer, Listing, Page, Picture, Report, assume, warn
from .._shared.place_map import PlaceMap
from .._shared.places import PlaceSigns, place_names
from ._layers import CAUTION, as_raster, in_crs_of
from .tsunami_arrivals import Inputs, Tables

_INLAND_KM, _SLOW_SHORE_MINUTES, _LISTED = 20, 10, 60


def present(inputs: Inputs, tables: Tables) -> Report:
    table, where = inputs.table, inputs.where
    results, times, edge = tables.columns, tables.times, tables.edge
    minutes, found = results["minutes"], pd.DataFrame(results).assign(place=place_names(table))
    _warn(found)
    _state_assumptions(inputs.share, inputs.level_m, inputs.heights.cell_km[1])
    ranked = found.sort_values("minutes", kind="stable")
    reached = ranked[ranked["note"] == ""]
    scale = minutes_scale(np.nanmax(minutes if len(reached) else times.values))
    rank = -np.nan_to_num(minutes, nan=1e9)
    places = PlaceSigns(table, where, scale, minutes, minutes, None, rank)
    sheet = PlaceMap(where, points_at(*edge[:: len(edge) // 500 + 1].T))
    lines, answer = cache(partial(_isolines, times, scale)), _answer(reached, len(table))

    def page(title: str) -> Page:
        from ._plots import arrivals_map

        base, grid = sheet.base(answer, tr(CAUTION)), (*times.nodes, times.values)
        draw = partial(arrivals_map, base, title, scale, grid, lines(), places.signs(), minutes)
        caption = tr("The first wave may be a fall of the sea, and is seldom the highest.")
        return Page([], [Picture(draw, caption, "map.png")], [_first_arrivals(ranked)])

    def isolines() -> Layer:
        levels = {"minutes": np.array(list(lines()), float), "label": [f"{n:g}" for n in lines()]}
        frame = in_crs_of(where, pd.DataFrame(levels), list(lines().values()), "LineString")
        return Layer(frame, qml.isolines_style())

    style = places.style(qml.class_of('"minutes"', scale), 0, "")
    return Report(
        tr("Arrival of the tsunami"),
        answer,
        {"points": len(table), "reached": len(reached), "first_minutes": ranked["minutes"].min()},
        {
            "points": Layer(with_results(table, where, results), style, True),
            "isolines": isolines,
            "borders": sheet.borders,
        },
        page,
        tr(CAUTION),
        rasters={"minutes": partial(as_raster, times, scale)},
    )


def _isolines(times: Field, scale: Scale) -> dict[float, shapely.MultiLineString]:
    tracer = contour_generator(
        times.lon, times.lat, np.ma.masked_invalid(times.values), line_type="Separate"
    )
    lines = {
        level: [line for line in tracer.lines(level) if len(line) > 1] for level in scale.breaks
    }
    return {level: shapely.MultiLineString(found) for level, found in lines.items() if found}


def _warn(found: pd.DataFrame) -> None:
    def some(chosen: pd.Series) -> str:
        return some_of(found["place"][chosen].tolist())

    for note in sorted(set(found["note"]) - {""}):
        names = some(found["note"] == note)
        warn("No time for {names}: {note}.", names=names, note=tr(note))
    if (inland := (found["sea_distance"] > _INLAND_KM) & (found["note"] == "")).any():
        warn(
            "Over {km} km from the nearest sea cell, whose time they got: {names}.",
            km=_INLAND_KM,
            names=some(inland),
        )
    if (slow := found["minutes"] - found["minutes_offshore"] > _SLOW_SHORE_MINUTES).any():
        warn(
            "The last cell before the shore adds over {minutes} min at {names}. The wave may "
            "come that much sooner: see minutes_offshore, or take a finer bathymetry.",
            minutes=_SLOW_SHORE_MINUTES,
            names=some(slow),
        )


def _state_assumptions(share: float, level_m: float, cell_km: float) -> None:
    assume(
        "[ours] The wave starts at the moment of the earthquake, from all the sea floor that "
        "moved by {share} of the peak or more, which is {level} m.",
        share=percent(share),
        level=rounded(level_m),
    )
    assume(
        "Its speed is the root of g times depth, on cells of {km} km. Bays smaller than a "
        "cell are not seen.",
        km=rounded(cell_km),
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
    top = ranked[:_LISTED]
    columns = {
        tr("Place"): top["place"],
        "": map(tr, top["note"]),
        tr("Minutes"): top["minutes"].apply(fixed, places=0),
        tr("A cell offshore, min"): top["minutes_offshore"].apply(fixed, places=0),
        tr("From the sea cell, km"): top["sea_distance"].apply(fixed, places=0),
    }
    return Listing.of(tr("The first arrivals"), columns, 2)
