"""What the job ``tsunami-source`` shows."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ..._common import fixed, marked, percent, rounded, some_of, tr
from ...io.columns import with_results
from ...io.formats.dtopo import dtopo_text
from ...io.positions import points_at
from ...maps import qml
from ...maps.scales import INK, uplift_scale
from ...tsunami import outline
from .._engine import Layer, Listing, Page, Picture, Report, assume, warn
from .._shared.place_map import PlaceMap
from ._arrows import arrows_layer, offset_arrows
from ._layers import CAUTION, as_raster, in_crs_of
from .tsunami_source import Inputs, Tables

_POOR_SHARE, _FAR_ABOVE = 0.2, 1.8
_LABELS = {
    "mw": marked("Magnitude Mw"),
    "strike": marked("Strike, degrees"),
    "dip": marked("Dip, degrees"),
    "rake": marked("Rake, degrees"),
    "length": marked("Length, km"),
    "width": marked("Width, km"),
    "depth": marked("Depth of the centre, km"),
    "slip": marked("Slip, m"),
}


def present(inputs: Inputs, tables: Tables) -> Report:
    stations, where, columns = inputs.stations, inputs.stations.where, tables.columns
    solutions, fault, sea = tables.solutions, tables.found.faults[0], tables.sea
    _warn(inputs, tables)
    _state_assumptions(inputs, tables)
    ring = outline(fault) if sea else np.array([inputs.hypocentre[:2]])
    sheet = PlaceMap(where, points_at(*ring.T))
    arrows, km_a_metre = offset_arrows(stations, columns["used"], tables.modelled, ring)
    scale = uplift_scale(np.abs(sea.uplift.values).max() if sea else 1)
    answer = _answer(solutions, sea.water if sea else {})

    def draw(title: str) -> Any:
        from ._plots import source_map

        grid = (*sea.uplift.nodes, sea.uplift.values) if sea else None
        base, epicentre = sheet.base(answer, tr(CAUTION)), inputs.hypocentre[:2]
        named = arrows.assign(station=stations.shown_names[arrows.index])
        return source_map(base, title, scale, grid, ring, named, km_a_metre, epicentre)

    outlines = [shapely.Polygon(ring)] if sea else []
    misfits = pd.concat(
        pd.DataFrame({"parameter": name, "value": at, "misfit": misfit})
        for name, (at, misfit) in tables.curves.items()
    )
    totals = {
        "verdict": solutions["verdict"][0],
        "stations": columns["used"].sum(),
        "outliers": stations.names[columns["outlier"]].tolist(),
    }
    rasters, texts = {}, {}
    if sea:
        totals |= {"mw": fault.mw, **sea.water, "above_threshold": fault.mw >= inputs.threshold}
        uplift = sea.uplift
        rasters["uplift"] = partial(as_raster, uplift, scale)
        texts["uplift.tt3"] = dtopo_text(uplift.values, uplift.lon[0], uplift.lat[-1], uplift.step)
    plane = in_crs_of(where, solutions[: len(outlines)], outlines, "Polygon")
    offsets = with_results(stations.table, where, columns)
    return Report(
        tr("The source from GNSS offsets"),
        answer,
        totals,
        {
            "solutions": Layer(solutions, as_table=True),
            "fault": Layer(plane, qml.document(qml.single(qml.fill(INK, 0.06, INK)))),
            "offsets": Layer(offsets, qml.dots_style("#ffffff"), True),
            "arrows": arrows_layer(where, arrows),
            "misfits": Layer(misfits.reset_index(drop=True), as_table=True),
            "borders": sheet.borders,
        },
        lambda title: _page(inputs, tables, partial(draw, title)),
        tr(CAUTION),
        rasters,
        texts,
    )


def _warn(inputs: Inputs, tables: Tables) -> None:
    found, first = tables.found, inputs.magnitude
    if names := inputs.stations.shown_names[tables.columns["outlier"]].tolist():
        warn("Left out for a gross error: {names}.", names=some_of(names, 20))
    if not found.is_resolved:
        return
    if found.model_error >= _POOR_SHARE:
        warn("One rectangle explains these offsets poorly. Check their signs and the epicentre.")
    if first is not None and (excess := found.faults[0].mw - first) > _FAR_ABOVE:
        warn(
            "Mw is {excess} above the first magnitude. Check that the offsets are in metres.",
            excess=fixed(excess),
        )
    if inputs.bathymetry is None:
        warn(
            "With no --bathymetry, the lift by slopes that move sideways is left out, and "
            "the sea is that of the built-in coasts."
        )


def _state_assumptions(inputs: Inputs, tables: Tables) -> None:
    assume("The earth is an elastic half-space (Okada, 1985). [ours] Its rigidity is 40 GPa.")
    assume(
        "[ours] The source is a point. Its size and its uplift are those of the usual "
        "rectangle for its magnitude."
        if inputs.is_point
        else "[ours] Slip is uniform on a rectangle, which is held loosely to the first "
        "hypocentre and to the size of Blaser and others (2010)."
    )
    assume(
        "[ours] Beside its own error, an offset may differ from the model by {share} of its "
        "size, as the misses show. Ranges hold 90% of the resamples, and leave out the "
        "errors of the half-space itself.",
        share=percent(tables.found.model_error),
    )
    if tables.sea and inputs.bathymetry:
        if not tables.sea.is_covered:
            assume(
                "Beyond the bathymetry, the sea is that of the built-in coasts, with a level floor."
            )
        assume("The lift by slopes that move sideways is added, after Tanioka and Satake (1996).")


def _answer(solutions: pd.DataFrame, sea: dict[str, float]) -> str:
    best, other = solutions.itertuples()
    if best.verdict == "unresolved":
        return tr(
            "The source is unresolved: the offsets are within their noise, so no fault and no "
            "uplift are given. That does not rule out a tsunami."
        )
    size = tr(
        "Mw is {mw}, with a range of {low} to {high}.",
        mw=fixed(best.mw, 2),
        low=fixed(best.mw_low, 2),
        high=fixed(best.mw_high, 2),
    )
    plane = tr(
        "The fault has strike {strike:.0f}°, dip {dip:.0f}° and rake {rake:.0f}°.",
        strike=best.strike,
        dip=best.dip,
        rake=best.rake,
    )
    if best.verdict == "either plane":
        plane += " " + tr(
            "The other plane, with strike {strike:.0f}° and dip {dip:.0f}°, fits about as well.",
            strike=other.strike,
            dip=other.dip,
        )
    elif best.verdict == "magnitude only":
        plane = tr("The stations cannot tell how the fault lies, so its uplift is a guess.")
    return f"{size} {plane} {_water(sea)}"


def _water(sea: dict[str, float]) -> str:
    if not sea["volume_km3"]:
        return tr("There is no sea about the fault, so no water was displaced.")
    rise, fall = sea["highest_m"], -sea["lowest_m"]
    return tr(
        "The sea floor rose by up to {metres} m, and {volume} km³ of water were displaced."
        if rise >= fall
        else "The sea floor sank by up to {metres} m, and {volume} km³ of water were displaced.",
        metres=fixed(max(rise, fall), 2),
        volume=rounded(sea["volume_km3"]),
    )


def _page(inputs: Inputs, tables: Tables, draw_source: Callable[[], Any]) -> Page:
    from ._plots import misfit_plot

    sea, solutions, curves = tables.sea, tables.solutions, tables.curves
    caption = (
        tr("The bold side of the fault is its upper edge.") if sea else tr("The observed offsets.")
    )
    draw = partial(misfit_plot, {tr(_LABELS[name]): curve for name, curve in curves.items()})
    reading = tr(
        "The least misfit with one parameter held. A narrow valley means that it is well resolved."
    )
    misfits = Picture(draw, reading, "misfit.png")
    pictures = [Picture(draw_source, caption, "map.png"), misfits]
    if not sea:
        return Page([], pictures)
    criterion = _criterion(inputs, solutions["mw"][0], sea.water)
    return Page([], pictures, [criterion], lead=_planes(solutions))


def _planes(solutions: pd.DataFrame) -> Listing:
    def cell(row: dict[str, float], name: str) -> str:
        places = {"mw": 2, "slip": 1}.get(name, 0)
        return "{} ({} … {})".format(
            *(fixed(row[name + end], places) for end in ("", "_low", "_high"))
        )

    rows = solutions.to_dict("records")
    cells = [[tr(label), *(cell(row, name) for row in rows)] for name, label in _LABELS.items()]
    cells.append([tr("Misfit"), *(fixed(row["misfit"], 2) for row in rows)])
    return Listing(
        tr("The two planes, with their ranges"), ["", tr("Best plane"), tr("Other plane")], cells
    )


def _criterion(inputs: Inputs, mw: float, sea: dict[str, float]) -> Listing:
    def judged(magnitude: float, places: int) -> str:
        verdict = tr("alarm") if magnitude >= inputs.threshold else tr("no alarm")
        return f"{fixed(magnitude, places)}: {verdict}"

    first = inputs.magnitude
    rows = [] if first is None else [[tr("First magnitude"), judged(first, 1)]]
    rows += [
        [tr("Mw from the offsets"), judged(mw, 2)],
        [tr("Volume of water raised, km³"), rounded(sea["raised_km3"])],
        [tr("Volume of water lowered, km³"), rounded(sea["lowered_km3"])],
        [tr("Potential energy of the wave, J"), f"{sea['energy_j']:.1e}"],
        [tr("Largest rise of the sea floor, m"), fixed(sea["highest_m"], 2)],
        [tr("Largest fall of the sea floor, m"), fixed(-sea["lowest_m"], 2)],
    ]
    note = tr(
        "About a fifth of the alarms by magnitude are true. A strike slip, a deep source or one "
        "under land moves little water."
    )
    title = tr("The water moved, beside the magnitude criterion of {mw:g}", mw=inputs.threshold)
    return Listing(title, ["", ""], rows, note=note)
