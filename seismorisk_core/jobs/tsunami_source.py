"""The job ``tsunami-source``: a fault from GNSS offsets, and the lift of the sea floor."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from .._common.errors import InputError
from .._common.globe import wrap
from .._common.language import tr
from .._common.words import fixed, percent, some_of
from ..io.columns import with_results
from ..io.formats.dtopo import dtopo_text
from ..io.positions import points_at
from ..io.report import Report
from ..maps import qml
from ..maps.scales import INK, uplift_scale
from ..tsunami._fault import Fault, outline, surface_displacement
from ..tsunami._inversion import Inversion, invert
from ..tsunami._ranges import QUANTITIES, misfit_of, profiles, quantities, ranges
from ..tsunami._sea import Field, grid_about, uplift_of, water_moved
from .context import Run
from .parts.place_map import PlaceMap
from .result import Layer, Result
from .tsunami_parts.arrows import arrows_layer, offset_arrows
from .tsunami_parts.fields import is_sea_on_the_map, read_bathymetry
from .tsunami_parts.layers import CAUTION, as_raster, in_crs_of
from .tsunami_parts.offsets import COMPONENTS, IN_MILLIMETRES, Stations, read_offsets
from .tsunami_parts.source_report import source_answer, source_report

_CLEARLY_WORSE, _WIDEST_STRIKES = 12.0, 90
_LARGEST_MW, _LARGEST_SLIP_M, _LARGEST_NOISE_M = 9.65, 100, 1.0
_POOR_SHARE, _FAR_ABOVE = 0.2, 1.8


def compute(run: Run) -> Result:
    stations = read_offsets(run)
    where, is_point = stations.where, run["point_source"]
    with run.stage(tr("Searching for the fault"), 0.05, 0.3):
        found = invert(stations.offsets, run["lon"], run["lat"], run["depth"], is_point)
    _check(run, stations, found)
    _state_assumptions(run, found)
    fault, is_gross = found.faults[0], np.zeros_like(stations.used)
    is_gross[stations.used] = found.is_gross
    used = stations.used & ~is_gross
    modelled = [
        surface_displacement(f, where.lon, where.lat, point_source=is_point) for f in found.faults
    ]
    misses = [stations.every.metres - each for each in modelled]
    with run.stage(tr("Resampling"), 0.3, 0.6):
        solutions, curves = _solutions(found, run["seed"]), profiles(found)
    solutions["rms"] = [np.sqrt(np.nanmean(each[used] ** 2)) for each in misses]
    uplift, sea = _sea_floor(run, fault) if found.is_resolved else (None, {})
    shown = modelled[0] if found.is_resolved else np.full_like(modelled[0], np.nan)
    results = {f"{name}_model": column for name, column in zip(COMPONENTS, shown.T, strict=True)}
    residual = np.linalg.norm(np.nan_to_num(misses[0]), axis=1)
    residual[np.isnan(misses[0]).all(axis=1)] = np.nan
    results |= {"residual": residual, "used": used, "outlier": is_gross}
    ring = outline(fault) if found.is_resolved else np.array([[run["lon"], run["lat"]]])
    sheet = PlaceMap(run, where, points_at(*ring.T))
    arrows, km_a_metre = offset_arrows(stations, used, shown, ring)
    scale = uplift_scale(np.abs(uplift.values).max() if uplift else 1)
    answer = source_answer(solutions, sea)

    def report() -> Report:
        from ..maps.tsunami_maps import source_map

        title = run["title"] or tr("The source from GNSS offsets")
        grid = (*uplift.nodes, uplift.values) if uplift else None
        base, epicentre = sheet.base(answer, tr(CAUTION)), (run["lon"], run["lat"])
        named = arrows.assign(station=stations.shown_names[arrows.index])
        png = source_map(base, title, scale, grid, ring, named, km_a_metre, epicentre)
        return source_report(run, title, png, solutions, curves, sea)

    outlines = [shapely.Polygon(ring)] if found.is_resolved else []
    misfits = pd.concat(
        pd.DataFrame({"parameter": name, "value": at, "misfit": misfit})
        for name, (at, misfit) in curves.items()
    )
    totals = {
        "verdict": solutions["verdict"][0],
        "stations": used.sum(),
        "outliers": stations.names[is_gross].tolist(),
    }
    rasters, texts = {}, {}
    if uplift:
        totals |= {"mw": fault.mw, **sea, "above_threshold": fault.mw >= run["threshold"]}
        rasters["uplift"] = as_raster(uplift, scale)
        texts["uplift.tt3"] = dtopo_text(uplift.values, uplift.lon[0], uplift.lat[-1], uplift.step)
    layers = {
        "solutions": Layer(solutions, as_table=True),
        "fault": Layer(
            in_crs_of(where, solutions[: len(outlines)], outlines, "Polygon"),
            qml.document(qml.single(qml.fill(INK, 0.06, INK))),
        ),
        "offsets": Layer(
            with_results(stations.table, where, results), qml.dots_style("#ffffff"), True
        ),
        "arrows": arrows_layer(where, arrows),
        "misfits": Layer(misfits.reset_index(drop=True), as_table=True),
        "borders": sheet.borders,
    }
    return Result(answer, totals, layers, report, tr(CAUTION), rasters, texts)


def _check(run: Run, stations: Stations, found: Inversion) -> None:
    fault, label = found.faults[0], stations.table.label
    is_loud = np.nanmedian(np.abs(stations.offsets.metres)) > _LARGEST_NOISE_M
    is_huge = fault.mw > _LARGEST_MW or fault.slip_m > _LARGEST_SLIP_M
    if is_huge if found.is_resolved else is_loud:
        raise InputError(
            tr(
                "{label}: no earthquake near this epicentre gives offsets as large as these, in "
                "metres. {remedy}",
                label=label,
                remedy=tr(IN_MILLIMETRES),
            )
        )
    if found.is_gross.any():
        names = stations.shown_names[stations.used][found.is_gross].tolist()
        run.warn(tr("Left out for a gross error: {names}.", names=some_of(names, 20)))
    if found.is_resolved and found.model_error >= _POOR_SHARE:
        run.warn(
            tr("One rectangle explains these offsets poorly. Check their signs and the epicentre.")
        )
    if (
        found.is_resolved
        and run["magnitude"] is not None
        and fault.mw > run["magnitude"] + _FAR_ABOVE
    ):
        run.warn(
            tr(
                "Mw is {excess} above the first magnitude. Check that the offsets are in metres.",
                excess=fixed(fault.mw - run["magnitude"]),
            )
        )


def _state_assumptions(run: Run, found: Inversion) -> None:
    run.assume(
        tr("The earth is an elastic half-space (Okada, 1985). [ours] Its rigidity is 40 GPa.")
    )
    run.assume(
        tr(
            "[ours] The source is a point. Its size and its uplift are those of the usual "
            "rectangle for its magnitude."
        )
        if run["point_source"]
        else tr(
            "[ours] Slip is uniform on a rectangle, which is held loosely to the first "
            "hypocentre and to the size of Blaser and others (2010)."
        )
    )
    run.assume(
        tr(
            "[ours] Beside its own error, an offset may differ from the model by {share} of its "
            "size, as the misses show. Ranges hold 90% of the resamples, and leave out the "
            "errors of the half-space itself.",
            share=percent(found.model_error),
        )
    )


def _solutions(found: Inversion, seed: int) -> pd.DataFrame:
    rows = []
    for which, (fault, misfit) in enumerate(
        zip(found.faults, misfit_of(found, found.costs), strict=True)
    ):
        row: dict[str, Any] = dict(zip(QUANTITIES, quantities(fault), strict=True))
        row |= {
            "misfit": misfit,
            "verdict": "",
            "lon": float(wrap(fault.lon)),
            "lat": fault.lat,
            "top": max(fault.top_km, 0),
            "rms": np.nan,
        }
        for name, (low, high) in zip(QUANTITIES, ranges(found, which, seed).T, strict=True):
            row |= {f"{name}_low": low, f"{name}_high": high}
        rows.append(row)
    if not found.is_resolved:
        verdicts = ["unresolved"] * 2
    elif min(row["strike_high"] - row["strike_low"] for row in rows) > _WIDEST_STRIKES:
        verdicts = ["magnitude only"] * 2
    elif np.ptp(found.costs) > _CLEARLY_WORSE:
        verdicts = ["resolved", "worse plane"]
    else:
        verdicts = ["either plane"] * 2
    return pd.DataFrame(rows).assign(verdict=verdicts)


def _sea_floor(run: Run, fault: Fault) -> tuple[Field, dict[str, float]]:
    grid, heights = grid_about(fault), None
    if run["bathymetry"] is None:
        run.warn(
            tr(
                "With no --bathymetry, the lift by slopes that move sideways is left out, and "
                "the sea is that of the built-in coasts."
            )
        )
        is_sea = is_sea_on_the_map(*grid.nodes)
    else:
        box = grid.lon[0] - 1, grid.lat[-1] - 1, grid.lon[-1] + 1, grid.lat[0] + 1
        heights = read_bathymetry(run, box, outline(fault)).at(*grid.nodes)
        is_sea, unknown = heights < 0, np.isnan(heights)
        if unknown.any():
            is_sea[unknown] = is_sea_on_the_map(*(each[unknown] for each in grid.nodes))
            run.assume(
                tr(
                    "Beyond the bathymetry, the sea is that of the built-in coasts, with a level "
                    "floor."
                )
            )
        run.assume(
            tr("The lift by slopes that move sideways is added, after Tanioka and Satake (1996).")
        )
    uplift = uplift_of(fault, grid, heights)
    return uplift, water_moved(uplift, is_sea)
