"""The job ``recurrence``: the law of event sizes, and the density of events and of energy."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from pyproj import CRS

from .._common.areas import Shapes
from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.language import grouped, marked, tr
from .._common.words import count, percent, rounded
from ..io.local import has_points, layer_of, mine_crs, read_points
from ..io.report import Listing, Picture, Report
from ..maps import qml
from ..maps.density import density, density_grid, grid_isolines
from ..maps.grid import Grid
from ..maps.scales import Scale, decade_scale
from ..mine._recurrence import FORMULAS, Law, fit_laws, least_complete
from .context import Run
from .mine_parts.events import has_energy, read_energy, usable_events
from .mine_parts.workings import NO_WORKINGS, Workings, read_workings
from .result import Layer, Raster, Result

_ANSWERS = {
    "logarithmic": marked(
        "The logarithmic law fits {events} best: N = {formula}. It marks local bursts, the first "
        "stage of induced seismicity."
    ),
    "exponential": marked(
        "The exponential law fits {events} best: N = {formula}. It marks the passage from local "
        "bursts to a regional process."
    ),
    "power": marked(
        "The power law fits {events} best: N = {formula}. It marks a regional process, like "
        "natural seismicity."
    ),
}
_CLEAR_LEAD = 3.0  # in log likelihood


@dataclass(frozen=True)
class Density:
    grid: Grid
    values: Floats
    scale: Scale
    lines: list[Shapes]


def compute(run: Run) -> Result:
    table, remark = usable_events(run, run.table("events", size="size"))
    by_size = run["size"] is not None or ("size" in table and not has_energy(run, table))
    sizes = table.numbers("size", 0) if by_size else read_energy(run, table)
    unit = table.columns["size"].name if by_size else tr("Energy, J")
    if zeros := int(np.sum(sizes == 0)):
        run.warn(
            tr(
                "{label}: {events} of size 0 left out of the fits.",
                label=table.label,
                events=count(zeros, "event"),
            )
        )
    if zeros == len(sizes):
        raise InputError(tr("{label}: every size is 0.", label=table.label))
    laws = fit_laws(sizes, run["min_size"] or least_complete(sizes[sizes > 0]))
    best = laws[0]
    if smaller := int(np.sum((sizes > 0) & (sizes < best.least))):
        tell = run.assume if run["min_size"] else run.warn
        tell(
            tr(
                "The fits start at {least:g}, which leaves out {events}; see --min-size.",
                least=best.least,
                events=count(smaller, "smaller event"),
            )
        )
    run.assume(
        tr(
            "[ours] Each law is fitted by maximum likelihood to the same events, and the "
            "likeliest holds."
        )
    )
    answer = tr(_ANSWERS[best.name], events=count(best.events, "event"), formula=_formula(best))
    if best.log_likelihood - laws[1].log_likelihood < _CLEAR_LEAD:
        answer += " " + tr("The {name} law fits about as well.", name=tr(laws[1].name))
    if not best.fits:
        run.warn(
            tr(
                "No law fits well: the best is off by {share} of the events.",
                share=percent(best.misfit),
            )
        )
    fits = pd.DataFrame(
        {"law": law.name, "formula": FORMULAS[law.name], "n0": law.n0, "k": law.k}
        | {"log_likelihood": law.log_likelihood, "misfit": law.misfit, "best": law is best}
        for law in laws
    )
    layers, rasters, maps, workings = {"fits": Layer(fits, as_table=True)}, {}, {}, NO_WORKINGS
    if has_points(table):
        crs = mine_crs(table, run.crs)
        points = read_points(table, crs, need_z=False)[:, :2]
        workings = read_workings(run, crs, points)
        weights = {"density": (np.ones(len(points)), tr("Epicentres per km²"))}
        if has_energy(run, table):
            weights["energy_density"] = read_energy(run, table), tr("Energy, J per km²")
        maps = {
            name: _density(run, points, *weight)
            for name, weight in weights.items()
            if weight[0].any()
        }
        for name, found in maps.items():
            layers[name.partition("_")[0] + "_isolines"] = _isolines(found, crs)
            values = np.where(found.values > 0, found.values, np.nan)
            rasters[name] = Raster(
                values,
                found.grid.transform,
                crs.to_wkt() if crs else "",
                qml.raster_style(found.scale),
            )
        layers["workings"] = workings.layer(crs)
        run.assume(
            tr(
                "[ours] Densities are of all the events, under a Gaussian kernel of "
                "{smoothing:g} m.",
                smoothing=run["smoothing"],
            )
        )
    else:
        run.warn(tr("{label} has no x and y, so there is no map of density.", label=table.label))
    totals = {
        "law": best.name,
        "n0": best.n0,
        "k": best.k,
        "min_size": best.least,
        "events_in_fit": best.events,
    }
    return Result(
        answer + remark,
        totals,
        layers,
        lambda: _report(run, sizes, unit, laws, maps, workings),
        rasters=rasters,
    )


def _formula(law: Law) -> str:
    return FORMULAS[law.name].replace("N0", rounded(law.n0, 3)).replace("k", rounded(law.k, 3))


def _density(run: Run, points: Floats, weights: Floats, title: str) -> Density:
    grid = density_grid(points, run["smoothing"])
    if grid.step[0] > run["smoothing"]:
        run.warn(
            tr(
                "The events spread so far that the map's cells are {step:,.0f} m. Look for a "
                "wrong coordinate.",
                step=grid.step[0],
            )
        )
    values = density(grid, points, weights, run["smoothing"])
    scale = decade_scale(title, values, 7)
    return Density(grid, values, scale, grid_isolines(grid, values, scale.breaks))


def _isolines(found: Density, crs: CRS | None) -> Layer:
    counts = list(map(len, found.lines))
    columns = {
        "density": np.repeat(found.scale.breaks, counts),
        "label": np.repeat(found.scale.break_labels, counts).astype(object),
    }
    return Layer(
        layer_of(columns, np.concatenate(found.lines), crs, "LineString"), qml.isolines_style()
    )


def _report(
    run: Run,
    sizes: Floats,
    unit: str,
    laws: list[Law],
    maps: dict[str, Density],
    workings: Workings,
) -> Report:
    from ..maps.mine_plan import density_plan
    from ..maps.mine_plots import counts_plot

    title = run["title"] or tr("Recurrence and density of events")
    along = np.geomspace(laws[0].least, sizes.max(), 300)
    curves = {f"{tr(law.name)}: {_formula(law)}": np.c_[along, law.count(along)] for law in laws}
    pictures = [
        Picture(
            counts_plot(sizes, curves, {tr("the fits start"): laws[0].least}, unit),
            tr("The three laws, the likeliest first."),
            "recurrence.png",
        )
    ]
    for name, found in maps.items():
        subtitle = tr(
            "{title}, from {events}.", title=found.scale.title, events=count(len(sizes), "event")
        )
        png = density_plan(
            title,
            subtitle,
            found.grid,
            found.values,
            found.scale,
            found.lines,
            workings.shapes,
            workings.names,
        )
        pictures.append(
            Picture(png, subtitle, "map.png" if name == "density" else "map_energy.png")
        )
    rows = [
        [
            tr(law.name),
            _formula(law),
            grouped(law.log_likelihood - laws[0].log_likelihood, ".1f"),
            percent(law.misfit),
        ]
        for law in laws
    ]
    header = [
        tr("Law"),
        tr("Events of at least size V"),
        tr("Log likelihood, against the best"),
        tr("Largest misfit"),
    ]
    return Report(title, [], pictures, [Listing(tr("The three laws"), header, rows, 2)])
