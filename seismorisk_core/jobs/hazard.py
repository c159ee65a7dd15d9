"""The job ``hazard``: how often each intensity is reached, and its maps."""

import math
from dataclasses import replace

import numpy as np

from .._common.arrays import Floats, Progress, no_progress
from .._common.globe import unit_vectors
from .._common.language import tr
from .._common.words import count, fixed, rounded
from ..io.columns import with_results
from ..io.numbers import parse_numbers
from ..io.report import Listing, Picture, Report
from ..maps import qml
from ..maps.interpolate import inverse_distance
from ..maps.scales import intensity_scale
from ..maps.territory import close_up
from ..maps.theme import Theme
from ..shaking._equation import TOP_INTENSITY
from ..shaking._exceedance import LEVELS, exceeding, intensity_at, strongest_in
from ..shaking._sites import Response, Sites
from .context import Run
from .declarations.planning import PERIODS
from .parts.annual import hazard_form
from .parts.ground import Ground
from .parts.hazard import Hazard
from .parts.method import model_of
from .parts.settlements import Standing, place_names, read_sites
from .parts.surroundings import Places, surroundings
from .result import Layer, Result

_COLUMNS = np.flatnonzero((LEVELS >= 5) & (LEVELS <= 11) & (LEVELS % 0.5 == 0))
_SERVICE_YEARS = 50
_NODES_AT_ONCE = 50_000
_WORST, _PLOTTED = 20, 5


def compute(run: Run) -> Result:
    read_hazard, sites = hazard_form(run), read_sites(run)
    hazard = read_hazard(run, sites, model_of(run, with_losses=False)[0])
    with run.stage(tr("Summing the hazard of sites"), 0.05, 0.2) as progress:
        rates = sites.soil.mean(lambda soil: _rates(hazard, soil, progress))
    intensities = _intensities(hazard, rates)
    known, told = ~np.isnan(rates[:, 0]), _within_data(run, hazard, intensities)
    columns = {f"rate_{LEVELS[level]:g}": rates[:, level] for level in _COLUMNS}
    columns |= {f"intensity_{years}": told[:, k] for k, years in enumerate(PERIODS)}
    frame = with_results(sites.table, sites.where, columns | {"soil_in_rates": sites.soil.usual})
    with run.stage(tr("Summing the hazard between them"), 0.2, 0.55) as progress:
        ground = Ground(run, sites.where, known, extent=hazard.extent)
        at_nodes, at_sites = _field(run, hazard, sites, ground, intensities, progress)
    scale = intensity_scale(min(max(5, math.ceil(hazard.lowest)), 10))
    with run.stage(tr("Drawing the isolines"), 0.55, 0.7):
        maps = [
            ground.contour(scale, "intensity", at_nodes[:, k], at_sites[:, k], (1.0, TOP_INTENSITY))
            for k in range(len(PERIODS))
        ]
        around = surroundings(run, ground.frame, ground.area)
    no_sizes = np.zeros(len(known))
    places = Places(
        sites.table, sites.where, scale, told[:, 0], no_sizes, None, _rank(sites, intensities)
    )
    # Zoning maps give many sites the same first intensity, and then the longer periods decide.
    worst = np.lexsort(-intensities.T[::-1])[: known.sum()]
    names = place_names(sites.table)
    highest = np.fmax.reduce(told, axis=0)

    def report() -> Report:
        from ..maps.thematic import draw_map

        title, pictures = run["title"] or tr("Seismic hazard"), []
        for k, (years, contoured) in enumerate(zip(PERIODS, maps, strict=True)):
            theme = Theme(
                tr(
                    "The intensity reached once in {years:,} years, from {hazard}.",
                    years=years,
                    hazard=hazard.description,
                ),
                tr(
                    "Signs are for each site's own soil, the rest for {soil}. This is no "
                    "official zoning map. {credit}",
                    soil=sites.soil.background,
                    credit=around.credit,
                ),
                scale,
                close_up(ground.area, sites.where.shapes, ground.frame.plane.centre_lon),
                contoured.areas,
                contoured.lines,
                replace(places, values=told[:, k]).signs(),
                around.world,
                around.own_borders,
            )
            png = draw_map(theme, tr("{title}: {years:,} years", title=title, years=years))
            pictures.append(Picture(png, theme.subtitle, f"map_{years}.png" if k else "map.png"))
        figures = [
            (fixed(top), tr("points once in {years:,} years, at the worst site", years=years))
            for years, top in zip(PERIODS, highest, strict=True)
        ]
        plotted = worst[np.unique(np.linspace(0, len(worst) - 1, _PLOTTED).round().astype(int))]
        plots = _plots(hazard, rates[plotted], [names[i] for i in plotted])
        return Report(title, figures, [*pictures, *plots], [_listing(names, worst, rates, told)])

    layers = {
        "sites": Layer(frame, places.style(qml.class_of('"intensity_500"', scale), 0, ""), True)
    }
    for years, contoured in zip(PERIODS, maps, strict=True):
        layers |= {
            f"isolines_{years}": contoured.isolines,
            f"background_{years}": contoured.background,
        }
    return Result(
        _answer(hazard, names[worst[0]], told[worst[0]]),
        {"sites": len(frame)}
        | {f"max_intensity_{y}": top for y, top in zip(PERIODS, highest, strict=True)},
        layers | {"borders": around.layer},
        report,
        rasters={
            f"intensity_{years}": replace(
                c.raster,
                values=np.where(c.raster.values < hazard.lowest - 1e-9, np.nan, c.raster.values),
            )
            for years, c in zip(PERIODS, maps, strict=True)
        },
    )


def _answer(hazard: Hazard, site: str, intensities: Floats) -> str:
    """For the most shaken site."""
    if np.isnan(intensities[0]):
        return tr("No site reaches {lowest:g} points once in 500 years.", lowest=hazard.lowest)
    first, second, third = map(fixed, intensities)
    return tr(
        "The hazard is highest at {site}: {first} points once in 500 years, {second} in 1,000 "
        "and {third} in 5,000.",
        site=site,
        first=first,
        second=second,
        third=third,
    )


def _rank(sites: Standing, intensities: Floats) -> Floats:
    """Which sites the map names first."""
    people = sites.table.raw.frame.get("population")
    return intensities[:, 0] if people is None else parse_numbers(people)[0]


def _rates(hazard: Hazard, soil: Floats, progress: Progress = no_progress) -> Floats:
    return _falling(hazard.at_settlements(soil, _response(hazard), progress))


def _response(hazard: Hazard) -> Response:
    return exceeding(None if hazard.is_given else hazard.scatter)


def _falling(rates: Floats) -> Floats:
    """Without the rounding errors that would make a stronger shaking more frequent."""
    return np.minimum.accumulate(np.maximum(rates, 0), axis=1)


def _intensities(hazard: Hazard, rates: Floats) -> Floats:
    return np.column_stack(
        [intensity_at(rates, years, stepped=hazard.is_stepped) for years in PERIODS]
    )


def _within_data(run: Run, hazard: Hazard, intensities: Floats) -> Floats:
    """NaN where a hazard that starts at some level cannot tell."""
    run.assume(
        tr(
            "Between levels, lg rate is linear. An intensity of 1 means that none is felt that "
            "often."
        )
    )
    if hazard.lowest > LEVELS[_COLUMNS[0]]:
        run.warn(
            tr(
                "The hazard tells nothing below {lowest:g} points, so the rates there are lower "
                "bounds.",
                lowest=hazard.lowest,
            )
        )
    untold = (intensities == LEVELS[0]) & hazard.is_given
    if untold.any():
        run.warn(
            tr(
                "At {sites}, the intensity of some period is below all that the hazard tells of, "
                "and is left empty.",
                sites=count(int(untold.any(axis=1).sum()), "site"),
            )
        )
    return np.where(untold, np.nan, intensities)


def _field(
    run: Run, hazard: Hazard, sites: Standing, ground: Ground, own: Floats, progress: Progress
) -> tuple[Floats, Floats]:
    """Each period's intensity at the nodes, and at the sites on the background's soil."""
    soil, where = sites.soil, sites.where
    under_signs = soil.at(where.lon, where.lat)
    run.assume(tr("The maps are for {soil}.", soil=soil.background))
    at_sites = (
        own
        if np.all(soil.usual == under_signs)
        else _intensities(hazard, _rates(hazard, under_signs))
    )
    at_nodes = soil.at(ground.lon, ground.lat)
    if hazard.anywhere is None:
        run.assume(tr("Between the sites, intensity is interpolated by inverse distance."))
        known = ~np.isnan(own[:, 0])
        average = _intensities(hazard, _rates(hazard, np.zeros(len(own))))[known]
        between = inverse_distance(
            unit_vectors(where.lon[known], where.lat[known]),
            np.maximum(average, hazard.lowest - 1),
            unit_vectors(ground.lon, ground.lat),
        )
        return np.clip(between.round(9) + at_nodes[:, None], 1, TOP_INTENSITY), at_sites
    response, parts = _response(hazard), []
    for first in range(0, len(at_nodes), _NODES_AT_ONCE):
        part = slice(first, first + _NODES_AT_ONCE)
        nodes = Sites(ground.lon[part], ground.lat[part], at_nodes[part], 0 * at_nodes[part])

        def report(done: float, first: int = first, size: int = len(nodes.lon)) -> None:
            progress((first + done * size) / len(at_nodes))

        parts.append(_intensities(hazard, _falling(hazard.anywhere(nodes, response, report))))
    return np.concatenate(parts), at_sites


def _plots(hazard: Hazard, rates: Floats, names: list[str]) -> list[Picture]:
    from ..maps.risk_plots import curves_plot

    shown = (max(3, hazard.lowest) <= LEVELS) & (LEVELS <= 11)
    distribution, density = (curves[:, shown] for curves in strongest_in(rates, _SERVICE_YEARS))
    levels, years = LEVELS[shown], _SERVICE_YEARS
    curves_png = curves_plot(
        tr("Hazard curves"),
        tr("Times a year of at least I"),
        levels,
        rates[:, shown],
        names,
        PERIODS,
    )
    title = tr("Density f(I) of the strongest shaking in {years} years", years=years)
    density_png = curves_plot(title, tr("f(I), per point"), levels, density, names)
    title = tr("Distribution F(I) of the strongest shaking in {years} years", years=years)
    distribution_png = curves_plot(title, "F(I)", levels, distribution, names)
    order = tr(" The sites run from the most to the least shaken.") * (len(names) > 1)
    spikes = tr(" Zoning maps give only a few intensities, hence the spikes.") * hazard.is_stepped
    meaning = tr(
        "F(I) is the chance that intensity stays below I for {years} years, if earthquakes come "
        "independently.",
        years=years,
    )
    return [
        Picture(curves_png, tr("How often each intensity is reached.") + order, "curves.png"),
        Picture(density_png, tr("f(I) is the slope of F(I).") + spikes, "density.png"),
        Picture(distribution_png, meaning, "distribution.png"),
    ]


def _listing(names: list[str], worst: np.ndarray, rates: Floats, intensities: Floats) -> Listing:
    levels = (7, 8, 9)
    with np.errstate(divide="ignore"):
        years = 1 / rates[:, np.searchsorted(LEVELS, levels)]
    return Listing(
        tr("The most shaken sites"),
        [
            tr("Site"),
            *(tr("Points in {years:,} years", years=period) for period in PERIODS),
            *(tr("Years between shakings of {points}", points=level) for level in levels),
        ],
        [
            [
                names[i],
                *map(fixed, intensities[i]),
                *(rounded(y) if y < 1e6 else tr("over a million") for y in years[i]),
            ]
            for i in worst[:_WORST]
        ],
    )
