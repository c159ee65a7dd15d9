"""The job ``tsunami-source``: a fault from GNSS offsets, and the lift of the sea floor."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.globe import destination, distance_km, wrap
from .._common.language import marked, tr
from .._common.words import fixed, percent, rounded, some_of
from ..io.columns import with_results
from ..io.formats.dtopo import dtopo_text
from ..io.positions import points_at
from ..io.report import Listing, Picture, Report
from ..maps import qml
from ..maps.grid import round_step
from ..maps.scales import ARROW_COLOURS, INK, uplift_scale
from ..tsunami._fault import Fault, outline, surface_displacement
from ..tsunami._inversion import Inversion, invert
from ..tsunami._ranges import QUANTITIES, misfit_of, profiles, quantities, ranges
from ..tsunami._sea import Field, grid_about, uplift_of, water_moved
from .context import Run
from .parts.place_map import PlaceMap
from .result import Layer, Result
from .tsunami_parts.fields import is_sea_on_the_map, read_bathymetry
from .tsunami_parts.layers import CAUTION, as_raster, in_crs_of
from .tsunami_parts.offsets import COMPONENTS, IN_MILLIMETRES, Stations, read_offsets

_CLEARLY_WORSE, _WIDEST_STRIKES = 12.0, 90
_LARGEST_MW, _LARGEST_NOISE_M, _POOR_SHARE = 9.65, 1.0, 0.2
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


def compute(run: Run) -> Result:
    stations = read_offsets(run)
    where, every = stations.where, stations.every
    with run.stage(tr("Searching for the fault"), 0.05, 0.3):
        found = invert(stations.offsets, run["lon"], run["lat"], run["depth"], run["point_source"])
    _check(run, stations, found)
    modelled = [
        surface_displacement(f, where.lon, where.lat, point_source=run["point_source"])
        for f in found.faults
    ]
    is_gross = np.isin(np.arange(len(where.lon)), np.flatnonzero(stations.used)[found.is_gross])
    used, fault = stations.used & ~is_gross, found.faults[0]
    with run.stage(tr("Resampling"), 0.3, 0.6):
        solutions, curves = _solutions(found, run["seed"]), profiles(found)
    solutions["rms"] = [np.sqrt(np.nanmean((every.metres - each)[used] ** 2)) for each in modelled]
    uplift, sea = _sea_floor(run, fault) if found.is_resolved else (None, {})
    shown = modelled[0] if found.is_resolved else np.full_like(modelled[0], np.nan)
    results = {f"{name}_model": column for name, column in zip(COMPONENTS, shown.T, strict=True)}
    results |= {
        "residual": np.linalg.norm(np.nan_to_num(every.metres - modelled[0]), axis=1),
        "used": used,
        "outlier": is_gross,
    }
    ring = outline(fault) if found.is_resolved else np.array([[run["lon"], run["lat"]]])
    sheet = PlaceMap(run, where, points_at(*ring.T))
    arrows, km_a_metre = _arrows(stations, used, shown, ring)
    scale, answer = (
        uplift_scale(np.abs(uplift.values).max() if uplift else 1),
        _answer(solutions, sea),
    )

    def report() -> Report:
        from ..maps.tsunami_maps import misfit_plot, source_map

        title = run["title"] or tr("The source from GNSS offsets")
        grid = (*uplift.nodes, uplift.values) if uplift else None
        png = source_map(
            sheet.base(answer, CAUTION),
            title,
            scale,
            grid,
            ring,
            arrows,
            km_a_metre,
            (run["lon"], run["lat"]),
        )
        pictures = [
            Picture(png, tr("The bold side of the fault is its upper edge."), "map.png"),
            Picture(
                misfit_plot({_LABELS[name]: curve for name, curve in curves.items()}),
                tr(
                    "The least misfit with one parameter held. A narrow valley means that it is "
                    "well resolved."
                ),
                "misfit.png",
            ),
        ]
        listings = [_criterion(run, fault, sea)] if sea else []
        return Report(title, [], pictures, listings, lead=_listed(solutions) if sea else None)

    outlines = [shapely.Polygon(ring)] if found.is_resolved else []
    misfits = pd.concat(
        pd.DataFrame({"parameter": name, "value": at, "misfit": misfit})
        for name, (at, misfit) in curves.items()
    )
    kinds = [(kind, kind, qml.line(colour, 0.45)) for kind, colour in ARROW_COLOURS.items()]
    totals = {
        "verdict": solutions["verdict"][0],
        "stations": used.sum(),
        "outliers": stations.names[is_gross].tolist(),
    }
    return Result(
        answer,
        totals
        | ({"mw": fault.mw, **sea, "above_threshold": fault.mw >= run["threshold"]} if sea else {}),
        {
            "solutions": Layer(solutions, as_table=True),
            "fault": Layer(
                in_crs_of(where, solutions[: len(outlines)], outlines, "Polygon"),
                qml.document(qml.single(qml.fill(INK, 0.06, INK))),
            ),
            "offsets": Layer(
                with_results(stations.table, where, results), qml.dots_style("#ffffff"), True
            ),
            "arrows": Layer(
                in_crs_of(where, arrows.drop(columns="line"), list(arrows["line"]), "LineString"),
                qml.document(qml.categorized("kind", kinds)),
            ),
            "misfits": Layer(misfits.reset_index(drop=True), as_table=True),
            "borders": sheet.borders,
        },
        report,
        CAUTION,
        rasters={"uplift": as_raster(uplift, scale)} if uplift else {},
        texts={"uplift.tt3": dtopo_text(uplift.values, uplift.lon[0], uplift.lat[-1], uplift.step)}
        if uplift
        else {},
    )


def _check(run: Run, stations: Stations, found: Inversion) -> None:
    fault, label = found.faults[0], stations.table.label
    is_loud = np.nanmedian(np.abs(stations.offsets.metres)) > _LARGEST_NOISE_M
    if fault.mw > _LARGEST_MW if found.is_resolved else is_loud:
        raise InputError(
            tr(
                "{label}: no earthquake near this epicentre gives offsets as large as these, in "
                "metres. {in_millimetres}",
                label=label,
                in_millimetres=IN_MILLIMETRES,
            )
        )
    if found.is_gross.any():
        run.warn(
            tr(
                "Left out for a gross error: {tolist}.",
                tolist=some_of(stations.names[stations.used][found.is_gross].tolist(), 20),
            )
        )
    if found.is_resolved and found.model_error >= _POOR_SHARE:
        run.warn(
            tr("One rectangle explains these offsets poorly. Check their signs and the epicentre.")
        )
    if found.is_resolved and run["magnitude"] is not None and fault.mw > run["magnitude"] + 1.8:
        run.warn(
            tr(
                "Mw is {mw} above the first magnitude. Check that the offsets are in metres.",
                mw=fixed(fault.mw - run["magnitude"]),
            )
        )
    run.assume(
        tr("The earth is an elastic half-space (Okada, 1985). [ours] Its rigidity is 40 GPa.")
    )
    run.assume(
        tr(
            "[ours] The source is a point. Its size and its uplift are those of the usual "
            "rectangle for its magnitude."
        )
        if run["point_source"]
        else (
            tr(
                "[ours] Slip is uniform on a rectangle, which is held loosely to the first "
                "hypocentre and to the size of Blaser and others (2010)."
            )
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
    verdicts = (
        ("resolved", tr("worse plane"))
        if np.ptp(found.costs) > _CLEARLY_WORSE
        else (tr("either plane"),) * 2
    )
    if min(row["strike_high"] - row["strike_low"] for row in rows) > _WIDEST_STRIKES:
        verdicts = (tr("magnitude only"),) * 2
    return pd.DataFrame(rows).assign(verdict=list(verdicts) if found.is_resolved else "unresolved")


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


def _arrows(
    stations: Stations, used: np.ndarray, modelled: Floats, ring: Floats
) -> tuple[pd.DataFrame, float]:
    """Lines with heads, and the kilometres that stand for a metre."""
    lon, lat, observed = (
        wrap(stations.where.lon, ring[0, 0]),
        stations.where.lat,
        stations.every.metres,
    )
    span = (
        2
        * distance_km(
            ring[:, 0].mean(), ring[:, 1].mean(), np.r_[lon, ring[:, 0]], np.r_[lat, ring[:, 1]]
        ).max()
    )
    km_a_metre = round_step(
        0.1 * span / max(np.nan_to_num(np.hypot(*observed[used, :2].T)).max(), 0.03)
    )
    rows = []
    for kind, metres in (("observed", observed), ("modelled", modelled)):
        size, bearing = np.hypot(*metres[:, :2].T), np.degrees(np.arctan2(*metres[:, :2].T))
        # A gross error would draw its arrow off the map.
        km = np.clip(size * km_a_metre, 1e-3, 0.25 * span)
        tip, head = destination(lon, lat, bearing, km), np.minimum(0.3 * km, span / 90)
        barbs = [destination(*tip, bearing + turn, head) for turn in (155, -155)]
        lines = np.array([(lon, lat), tip, barbs[0], tip, barbs[1]]).transpose(2, 0, 1)
        rows += [
            (stations.names[i], kind, size[i], shapely.LineString(lines[i]))
            for i in np.flatnonzero(~np.isnan(size))
        ]
    return pd.DataFrame(rows, columns=["station", "kind", "metres", "line"]), km_a_metre


def _answer(solutions: pd.DataFrame, sea: dict[str, float]) -> str:
    best, other = solutions.itertuples()
    if best.verdict == "unresolved":
        return tr(
            "The source is unresolved: the offsets are within their noise, so no fault and no "
            "uplift are given. That does not rule out a tsunami."
        )
    size = tr(
        "Mw is {mw}, with a range of {mw_low} to {mw_high}.",
        mw=fixed(best.mw, 2),
        mw_low=fixed(best.mw_low, 2),
        mw_high=fixed(best.mw_high, 2),
    )
    plane = tr(
        "The fault has strike {strike:.0f}°, dip {dip:.0f}° and rake {rake:.0f}°.",
        strike=best.strike,
        dip=best.dip,
        rake=best.rake,
    )
    if best.verdict == "either plane":
        plane += tr(
            " The other plane, with strike {strike:.0f}° and dip {dip:.0f}°, fits about as well.",
            strike=other.strike,
            dip=other.dip,
        )
    elif best.verdict == "magnitude only":
        plane = tr("The stations cannot tell how the fault lies, so its uplift is a guess.")
    return tr(
        "{size} {plane} The sea floor rose by up to {highest_m} m, and {volume_km3} km³ of water "
        "were displaced.",
        size=size,
        plane=plane,
        highest_m=fixed(sea["highest_m"], 2),
        volume_km3=rounded(sea["volume_km3"]),
    )


def _listed(solutions: pd.DataFrame) -> Listing:
    def cell(row: dict[str, float], name: str) -> str:
        places = {"mw": 2, "slip": 1}.get(name, 0)
        return "{} ({} … {})".format(
            *(fixed(row[name + end], places) for end in ("", "_low", "_high"))
        )

    rows = solutions.to_dict("records")
    cells = [[label, *(cell(row, name) for row in rows)] for name, label in _LABELS.items()]
    cells.append([tr("Misfit"), *(fixed(row["misfit"], 2) for row in rows)])
    return Listing(
        tr("The two planes, with their ranges"), ["", tr("Best"), tr("Other plane")], cells
    )


def _criterion(run: Run, fault: Fault, sea: dict[str, float]) -> Listing:
    def judged(magnitude: float) -> str:
        return f"{fixed(magnitude)}: " + (
            "alarm" if magnitude >= run["threshold"] else tr("no alarm")
        )

    rows = (
        [[tr("First magnitude"), judged(run["magnitude"])]] if run["magnitude"] is not None else []
    )
    rows += [
        [tr("Mw from the offsets"), judged(fault.mw)],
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
    return Listing(
        tr(
            "The water moved, beside the magnitude criterion of {threshold:g}",
            threshold=run["threshold"],
        ),
        ["", ""],
        rows,
        note=note,
    )
