"""What the job ``recurrence`` shows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd
from pyproj import CRS

from ..._common import count, grouped, marked, percent, rounded, tr
from ..._common.arrays import Floats, Shapes
from ...io.local import layer_of
from ...maps import qml
from ...maps.density import density, grid_isolines
from ...maps.grid import Grid
from ...maps.scales import Scale, decade_scale
from ...mine import FORMULAS, Law
from .._engine import Layer, Listing, Page, Picture, Raster, Report, assume, warn
from .recurrence import Inputs, Tables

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
_DENSITIES = {
    "density": marked("Epicentres per km²"),
    "energy_density": marked("Energy, J per km²"),
}


@dataclass(frozen=True)
class Density:
    grid: Grid
    values: Floats
    scale: Scale
    lines: list[Shapes]


def present(inputs: Inputs, tables: Tables) -> Report:
    laws, best, crs = tables.laws, tables.laws[0], inputs.crs
    _tell(inputs, tables)
    answer = tr(_ANSWERS[best.name], events=count(best.events, "event"), formula=_formula(best))
    if best.log_likelihood - laws[1].log_likelihood < _CLEAR_LEAD:
        answer += " " + tr("The {name} law fits about as well.", name=tr(laws[1].name))
    fits = pd.DataFrame(
        {"law": law.name, "formula": FORMULAS[law.name], "n0": law.n0, "k": law.k}
        | {"log_likelihood": law.log_likelihood, "misfit": law.misfit, "best": law is best}
        for law in laws
    )
    layers: dict[str, Layer | Callable[[], Layer]] = {"fits": Layer(fits, as_table=True)}
    maps, rasters = {}, {}
    if grid := tables.grid:
        for name in inputs.weights:
            maps[name] = cache(partial(_density, inputs, grid, name))
            layers[name.partition("_")[0] + "_isolines"] = partial(_isolines, maps[name], crs)
            rasters[name] = partial(_raster, maps[name], crs)
        layers["workings"] = inputs.workings.layer(crs)
    totals = {"law": best.name, "n0": best.n0, "k": best.k}
    return Report(
        tr("Recurrence and density of events"),
        answer + inputs.remark,
        totals | {"min_size": best.least, "events_in_fit": best.events},
        layers,
        partial(_page, inputs, laws, maps),
        rasters=rasters,
    )


def _tell(inputs: Inputs, tables: Tables) -> None:
    best, sizes = tables.laws[0], inputs.sizes
    if smaller := int(np.sum((sizes > 0) & (sizes < best.least))):
        tell, events = assume if inputs.min_size else warn, count(smaller, "smaller event")
        text = marked("The fits start at {least:g}, which leaves out {events}; see --min-size.")
        tell(text, least=best.least, events=events)
    assume(
        "[ours] Each law is fitted by maximum likelihood to the same events, and the likeliest "
        "holds."
    )
    if not best.fits:
        warn(
            "No law fits well: the best is off by {share} of the events.",
            share=percent(best.misfit),
        )
    if tables.grid is None:
        return
    if (step := tables.grid.step[0]) > inputs.smoothing_m:
        warn(
            "The events spread so far that the map's cells are {step:,.0f} m. Look for a wrong "
            "coordinate.",
            step=step,
        )
    assume(
        "[ours] Densities are of all the events, under a Gaussian kernel of {smoothing:g} m.",
        smoothing=inputs.smoothing_m,
    )


def _formula(law: Law) -> str:
    return FORMULAS[law.name].replace("N0", rounded(law.n0, 3)).replace("k", rounded(law.k, 3))


def _density(inputs: Inputs, grid: Grid, name: str) -> Density:
    values = density(grid, inputs.points, inputs.weights[name], inputs.smoothing_m)
    scale = decade_scale(tr(_DENSITIES[name]), values, 7)
    return Density(grid, values, scale, grid_isolines(grid, values, scale.breaks))


def _raster(made: Callable[[], Density], crs: CRS | None) -> Raster:
    found, wkt = made(), crs.to_wkt() if crs else ""
    values = np.where(found.values > 0, found.values, np.nan)
    return Raster(values, found.grid.transform, wkt, qml.raster_style(found.scale))


def _isolines(made: Callable[[], Density], crs: CRS | None) -> Layer:
    found = made()
    counts = list(map(len, found.lines))
    columns = {
        "density": np.repeat(found.scale.breaks, counts),
        "label": np.repeat(found.scale.break_labels, counts).astype(object),
    }
    return Layer(
        layer_of(columns, np.concatenate(found.lines), crs, "LineString"), qml.isolines_style()
    )


def _page(
    inputs: Inputs, laws: list[Law], maps: Mapping[str, Callable[[], Density]], title: str
) -> Page:
    from ._plan import density_plan
    from ._plots import counts_plot

    sizes, workings = inputs.sizes, inputs.workings
    along = np.geomspace(laws[0].least, sizes.max(), 300)
    curves = {f"{tr(law.name)}: {_formula(law)}": np.c_[along, law.count(along)] for law in laws}
    draw = partial(counts_plot, sizes, curves, {tr("the fits start"): laws[0].least}, inputs.unit)
    pictures = [Picture(draw, tr("The three laws, the likeliest first."), "recurrence.png")]
    for name, made in maps.items():
        found = made()
        subtitle = tr(
            "{title}, from {events}.", title=found.scale.title, events=count(len(sizes), "event")
        )
        shown = found.grid, found.values, found.scale, found.lines, workings.shapes, workings.names
        draw = partial(density_plan, title, subtitle, *shown)
        pictures.append(
            Picture(draw, subtitle, "map.png" if name == "density" else "map_energy.png")
        )
    leads = [law.log_likelihood - laws[0].log_likelihood for law in laws]
    columns = {
        tr("Law"): [tr(law.name) for law in laws],
        tr("Events of at least size V"): [_formula(law) for law in laws],
        tr("Log likelihood, against the best"): [grouped(lead, ".1f") for lead in leads],
        tr("Largest misfit"): [percent(law.misfit) for law in laws],
    }
    return Page([], pictures, [Listing.of(tr("The three laws"), columns, 2)])
