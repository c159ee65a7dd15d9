"""What the job ``hazard`` shows."""

import math
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from ..._common import count, fixed, rounded, tr
from ..._common.arrays import Floats
from ...io.numbers import parse_numbers
from ...maps import qml
from ...maps.scales import Scale, intensity_scale
from ...shaking import LEVELS, TOP_INTENSITY, strongest_in
from .._engine import Layer, Listing, Page, Picture, Report, assume, stage, warn
from .._shared.places import PlaceSigns, place_names
from ..declarations.planning import PERIODS
from ._contributions_report import in_a_sentence, shares_picture, sources_listing
from ._ground import Contoured, Ground, ground_on_demand
from ._hazard import Hazard
from ._outlines import faults_layer, with_faults
from ._settlements import Places
from .hazard import WRITTEN_LEVELS, Inputs, Tables, compute_grid

_SERVICE_YEARS = 50
_WORST, _PLOTTED = 20, 5


def present(inputs: Inputs, tables: Tables) -> Report:
    sites, hazard, told, framing = inputs.sites, inputs.hazard, tables.told, inputs.framing
    _tell(inputs, tables)
    known, names = ~np.isnan(tables.rates[:, 0]), place_names(sites.table)
    scale = intensity_scale(min(max(5, math.ceil(hazard.lowest)), 10))
    rank = _rank(sites, tables.intensities)
    places = PlaceSigns(sites.table, sites.where, scale, told[:, 0], 0 * known, None, rank)
    # Zoning maps give many sites the same first intensity, and then the longer periods decide.
    worst = np.lexsort(-tables.intensities.T[::-1])[: known.sum()]
    highest = dict(zip(PERIODS, np.fmax.reduce(told, axis=0), strict=True))
    make = partial(Ground, framing, sites.table, sites.where, known, extent=hazard.extent)
    ground = ground_on_demand(framing, make)
    answer, shares = _answer(hazard, names[worst[0]], told[worst[0]]), tables.contributions
    more = faults_layer(hazard, sites.where)
    if shares is not None:
        more["contributions"] = Layer(shares, as_table=True)
        shares = None if shares.empty else shares
    maps = cache(lambda: _maps(inputs, tables, ground(), scale))

    def draw(title: str, subtitle: str, years: int) -> Any:
        from ...maps.thematic import draw_map

        note = tr(
            "Signs are for each site's own soil, the rest for {soil}. This is no official zoning "
            "map.",
            soil=sites.soil.background,
        )
        signs = replace(places, values=told[:, PERIODS.index(years)]).signs()
        theme = ground().theme(subtitle, note, scale, maps()[years], signs)
        theme = with_faults(theme, hazard, sites.where)
        return draw_map(theme, tr("{title}: {years:,} years", title=title, years=years))

    def page(title: str) -> Page:
        headlines, pictures = [], []
        for years, top in highest.items():
            label = tr("points once in {years:,} years, at the worst site", years=years)
            subtitle = tr(
                "The intensity reached once in {years:,} years, from {hazard}.",
                years=years,
                hazard=hazard.description,
            )
            subtitle = f"{subtitle} {hazard.caution}".strip()
            file = "map.png" if years == PERIODS[0] else f"map_{years}.png"
            headlines.append((fixed(top), label))
            pictures.append(Picture(partial(draw, title, subtitle, years), subtitle, file))
        plotted = worst[np.unique(np.linspace(0, len(worst) - 1, _PLOTTED).round().astype(int))]
        pictures += _plots(hazard, tables.rates[plotted], [names[i] for i in plotted])
        listings = [_listing(names, worst, tables.rates, told)]
        if shares is not None:
            pictures.append(shares_picture(shares))
            listings.append(sources_listing(shares))
        return Page(headlines, pictures, listings)

    def part(years: int, name: str) -> Any:
        return getattr(maps()[years], name)

    style = places.style(qml.class_of('"intensity_500"', scale), 0, "")
    kinds = ("isolines", "background")
    sentences = answer, "" if shares is None else in_a_sentence(shares), hazard.caution
    return Report(
        tr("Seismic hazard"),
        " ".join(filter(None, sentences)),
        {"sites": len(known)} | {f"max_intensity_{years}": top for years, top in highest.items()},
        {
            "sites": Layer(tables.sites, style, True),
            **{f"{k}_{years}": partial(part, years, k) for years in PERIODS for k in kinds},
            "borders": lambda: ground().around.layer,
            **more,
        },
        page,
        rasters={f"intensity_{years}": partial(part, years, "raster") for years in PERIODS},
    )


def _maps(inputs: Inputs, tables: Tables, ground: Ground, scale: Scale) -> dict[int, Contoured]:
    with stage("Summing the hazard between them", 0.2, 0.55) as progress:
        at_nodes, at_sites = compute_grid(inputs, tables.intensities, ground, progress)
    maps = {}
    with stage("Drawing the isolines", 0.55, 0.7):
        for years, nodes, sites in zip(PERIODS, at_nodes.T, at_sites.T, strict=True):
            maps[years] = ground.contour(scale, "intensity", nodes, sites, (1.0, TOP_INTENSITY))
            grid = maps[years].raster.values
            grid[grid < inputs.hazard.lowest - 1e-9] = np.nan
    return maps


def _tell(inputs: Inputs, tables: Tables) -> None:
    hazard = inputs.hazard
    assume(
        "Between levels, lg rate is linear. An intensity of 1 means that none is felt that often."
    )
    assume("The maps are for {soil}.", soil=inputs.sites.soil.background)
    if hazard.anywhere is None:
        assume("Between the sites, intensity is interpolated by inverse distance.")
    if hazard.lowest > LEVELS[WRITTEN_LEVELS[0]]:
        warn(
            "The hazard tells nothing below {lowest:g} points, so the rates there are lower "
            "bounds.",
            lowest=hazard.lowest,
        )
    if untold := int((np.isnan(tables.told) & ~np.isnan(tables.intensities)).any(axis=1).sum()):
        warn(
            "At {sites}, the intensity of some period is below all that the hazard tells of, "
            "and is left empty.",
            sites=count(untold, "site"),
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


def _rank(sites: Places, intensities: Floats) -> Floats:
    """Which sites the map names first."""
    people = sites.table.raw.frame.get("population")
    return intensities[:, 0] if people is None else parse_numbers(people)[0]


def _plots(hazard: Hazard, rates: Floats, names: list[str]) -> list[Picture]:
    from ._plots import curves_plot

    shown = (max(3, hazard.lowest) <= LEVELS) & (LEVELS <= 11)
    distribution, density = (curves[:, shown] for curves in strongest_in(rates, _SERVICE_YEARS))
    levels, years = LEVELS[shown], _SERVICE_YEARS
    labels = tr("Hazard curves"), tr("Times a year of at least I")
    curves = partial(curves_plot, *labels, levels, rates[:, shown], names, PERIODS)
    title = tr("Density f(I) of the strongest shaking in {years} years", years=years)
    slopes = partial(curves_plot, title, tr("f(I), per point"), levels, density, names)
    title = tr("Distribution F(I) of the strongest shaking in {years} years", years=years)
    chances = partial(curves_plot, title, "F(I)", levels, distribution, names)
    order = tr(" The sites run from the most to the least shaken.") if names[1:] else ""
    spikes = ""
    if hazard.is_stepped:
        spikes = tr(" Zoning maps give only a few intensities, hence the spikes.")
    meaning = tr(
        "F(I) is the chance that intensity stays below I for {years} years, if earthquakes come "
        "independently.",
        years=years,
    )
    return [
        Picture(curves, tr("How often each intensity is reached.") + order, "curves.png"),
        Picture(slopes, tr("f(I) is the slope of F(I).") + spikes, "density.png"),
        Picture(chances, meaning, "distribution.png"),
    ]


def _listing(names: list[str], worst: np.ndarray, rates: Floats, intensities: Floats) -> Listing:
    levels = (7, 8, 9)
    with np.errstate(divide="ignore"):
        years = 1 / rates[:, np.searchsorted(LEVELS, levels)]
    top = worst[:_WORST]
    columns = {tr("Site"): [names[i] for i in top]}
    for period, points in zip(PERIODS, intensities[top].T, strict=True):
        columns[tr("Points in {years:,} years", years=period)] = list(map(fixed, points))
    for level, between in zip(levels, years[top].T, strict=True):
        cells = [rounded(y) if y < 1e6 else tr("over a million") for y in between]
        columns[tr("Years between shakings of {points}", points=level)] = cells
    return Listing.of(tr("The most shaken sites"), columns)
