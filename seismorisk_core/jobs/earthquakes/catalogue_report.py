"""What the job ``catalogue`` shows."""

from functools import cache, partial
from typing import Any

import numpy as np
import shapely

from ... import shaking
from ..._common import count, grouped, rounded, tr
from ..._common.globe import wrap
from ...maps import qml
from ...maps.scales import Scale, decade_scale
from .._engine import Layer, Listing, Page, Picture, Report, assume, warn
from .._shared.frame import centre_of, frame_for
from .._shared.surroundings import surroundings
from ._event_signs import EVENT_COLOURS, EVENT_LABELS, event_mm_expression
from ._method import RUNS_HIGH
from .catalogue import Inputs, Tables

_FEW_EVENTS = 50


def present(inputs: Inputs, tables: Tables) -> Report:
    law, events, sources, where = tables.law, tables.events, tables.sources, inputs.catalogue.where
    _state_assumptions(inputs, tables)
    _warn_of_the_fit(inputs, tables)
    lon = wrap(np.r_[where.lon, sources["lon"]], centre_of(where)[0])
    lat = np.r_[where.lat, sources["lat"]]
    area = shapely.convex_hull(shapely.multipoints(np.c_[lon, lat])).buffer(0.05)
    around = cache(lambda: surroundings(frame_for(where, area), area, inputs.borders))
    scale = decade_scale(
        tr("Events per 1,000 years at each node"), 1000 * sources["rate"].to_numpy()
    )
    size = f"{inputs.scale or tr('magnitude')} {law.mmin:.3g}"
    subtitle = tr(
        "The region has about {rate} ± {rate_error} mainshocks a year of {size} or more, with b "
        "= {b_value:.2f} ± {b_error:.2f}.",
        rate=rounded(law.rate),
        rate_error=rounded(law.rate_error, 1),
        size=size,
        b_value=law.b_value,
        b_error=law.b_error,
    )
    spread = tr(
        "They are spread over {sources}, ready for the job risk.",
        sources=count(len(sources), "source"),
    )

    def page(title: str) -> Page:
        from ._catalogue_plots import sources_map

        nodes = sources.groupby(["lon", "lat"], as_index=False)["rate"].sum().to_numpy() * (
            1,
            1,
            1000,
        )
        shown = np.c_[where.lon, where.lat, inputs.magnitude, events["in_fit"]]
        shown = shown[~np.isnan(inputs.magnitude)]
        draw = partial(
            sources_map, title, subtitle, area, scale, nodes, shown, inputs.scale, around()
        )
        caption = tr("The sources, and the earthquakes that they were made from.")
        pictures = [Picture(draw, caption, "map.png"), *_plots(inputs, tables)]
        return Page(_headlines(law, size, len(events)), pictures, [_periods(inputs, tables)])

    return Report(
        tr("Seismic sources from a catalogue"),
        f"{subtitle} {spread}",
        _totals(tables, inputs.scale),
        {
            "sources": Layer(sources, _sources_style(scale), True),
            "events": Layer(events, _events_style(events["fit_magnitude"].max()), True),
            "borders": lambda: around().layer,
        },
        page,
        tr(
            "When these sources go into a risk map, bear this in mind. {runs_high}",
            runs_high=tr(RUNS_HIGH),
        ),
    )


def _totals(tables: Tables, scale: str) -> dict[str, Any]:
    of_the_law = ("b_value", "b_error", "rate", "rate_error", "mmin", "mmax")
    return {
        "events": len(tables.events),
        "mainshocks": int(tables.events["mainshock"].sum()),
        "events_in_fit": int(tables.law.used.sum()),
        "sources": len(tables.sources),
        **{name: getattr(tables.law, name) for name in of_the_law},
        "magnitude_type": scale,
        "completeness": _steps(tables.completeness),
    }


def _steps(table: shaking.Completeness) -> list[tuple[float, float]]:
    return list(zip(table.years, table.magnitudes, strict=True))


def _headlines(law: shaking.Recurrence, size: str, events: int) -> list[tuple[str, str]]:
    in_fit = tr("{part:,} of {whole:,}", part=int(law.used.sum()), whole=events)
    return [
        (f"{law.b_value:.2f} ± {law.b_error:.2f}", tr("b, with its standard error")),
        (rounded(law.rate), tr("mainshocks a year of {size} or more", size=size)),
        (f"{law.mmax:.3g}", tr("the greatest magnitude")),
        (in_fit, tr("events are in the fit")),
    ]


def _state_assumptions(inputs: Inputs, tables: Tables) -> None:
    earthquakes = int(inputs.catalogue.natural.sum())
    if inputs.declusters:
        assume(
            "[ours] The windows of Gardner and Knopoff (1974) marked {dependent:,} of "
            "{earthquakes} as foreshocks or aftershocks. The sources leave them out.",
            dependent=earthquakes - tables.events["mainshock"].sum(),
            earthquakes=count(earthquakes, "earthquake"),
        )
    else:
        assume("The catalogue was not declustered: every earthquake counts.")
    periods = ",".join(f"{year:.6g}:{least:g}" for year, least in _steps(tables.completeness))
    if inputs.completeness is None:
        warn(
            "Completeness was estimated as {periods}. Check it on the report's plot, or give "
            "--completeness.",
            periods=periods,
        )
    assume(
        "The catalogue is complete from these years and magnitudes on: {periods}. It ends in "
        "{end:.6g}.",
        periods=periods,
        end=inputs.end,
    )
    assume("[ours] One b serves the whole region. It and the rate are fitted by Weichert (1980).")
    if inputs.smoothing_km:
        assume(
            "[ours] The rate is spread around the fitted epicentres by a Gaussian of "
            "{smoothing:g} km, at the median depth of each layer (split at {depths} "
            "km). Ground with no past earthquake near it gets no source.",
            smoothing=inputs.smoothing_km,
            depths=", ".join(map(rounded, shaking.DEPTH_LIMITS_KM)),
        )
    else:
        assume("[ours] Each fitted epicentre is a source, with an equal part of the rate.")


def _warn_of_the_fit(inputs: Inputs, tables: Tables) -> None:
    law, least = tables.law, tables.completeness.magnitudes[-1]
    if inputs.mmin is not None and inputs.mmin < least:
        warn(
            "--mmin is below the least complete magnitude, {least:g}; the law is extended to it.",
            least=least,
        )
    if (used := int(law.used.sum())) < _FEW_EVENTS:
        warn(
            "The fit rests on only {events}, so b and the rate are rough.",
            events=count(used, "event"),
        )
    sizes = inputs.magnitude[tables.events["in_fit"].to_numpy()]
    if misfit := shaking.misfit_of_large_events(law, sizes, tables.completeness, inputs.end):
        size, observed, expected = misfit
        warn(
            "From magnitude {size:g} up there are {observed} mainshocks, where the fit "
            "expects {expected}. {effect} See the recurrence plot, and try a higher --mmin.",
            size=size,
            observed=observed,
            expected=rounded(expected),
            effect=tr(
                "So the sources may understate the risk."
                if observed > expected
                else "So the sources may overstate the risk."
            ),
        )


def _sources_style(scale: Scale) -> str:
    classes = [
        (index, label, qml.marker(colour, 2.4, shape="square", outline=0))
        for index, (label, colour) in enumerate(zip(scale.labels, scale.colours, strict=True))
    ]
    renderer = qml.categorized(qml.class_of('1000 * "rate"', scale), classes)
    return qml.document(qml.drawn_by(renderer, '"rate"', ascending=True))


def _events_style(largest: float) -> str:
    size = event_mm_expression('"fit_magnitude"', largest)
    classes = [(i, tr(EVENT_LABELS[i]), qml.marker(EVENT_COLOURS[i], 2.4, size)) for i in (1, 0)]
    renderer = qml.categorized('if("in_fit", 1, 0)', classes)
    return qml.document(qml.drawn_by(renderer, '"fit_magnitude"', ascending=False))


def _plots(inputs: Inputs, tables: Tables) -> list[Picture]:
    from ._catalogue_plots import completeness_plot, recurrence_plot

    law, table = tables.law, tables.completeness
    magnitude, used = inputs.magnitude, tables.events["in_fit"].to_numpy()
    sizes = np.sort(magnitude[used])[::-1]
    weights = 1 / (inputs.end - table.since(sizes + 1e-3))
    # The last of each run of equal magnitudes counts them all; thin the rest for the eye.
    last = np.flatnonzero(np.diff(np.floor(sizes * 10 + 1e-6), append=-np.inf))
    observed = np.c_[
        sizes - shaking.rounding_step(sizes) / 2, np.cumsum(weights), np.sqrt(np.cumsum(weights**2))
    ]
    along = np.linspace(law.mmin, law.mmax, 200)[:-1]
    steps = [*table.years, inputs.end], [*table.magnitudes, table.magnitudes[-1]]
    line, label = (
        np.c_[along, law.rate_above(along)],
        tr("fitted, b = {b_value:.2f}", b_value=law.b_value),
    )
    draw = partial(recurrence_plot, observed[last], line, label, inputs.scale)
    caption = tr("Each magnitude is counted over the years in which it is complete.")
    recurrence = Picture(draw, caption, "recurrence.png")
    draw = partial(completeness_plot, inputs.years, magnitude, used, steps, inputs.scale)
    caption = tr(
        "Above the line, events should be about as dense in every period. Foreshocks, "
        "aftershocks and blasts are left out wherever they lie."
    )
    return [recurrence, Picture(draw, caption, "completeness.png")]


def _periods(inputs: Inputs, tables: Tables) -> Listing:
    table, used = tables.completeness, tables.events["in_fit"].to_numpy()
    ends = [*table.years[1:], inputs.end]
    period = np.searchsorted(table.years, inputs.years[used], side="right") - 1
    step = shaking.rounding_step(tables.events["fit_magnitude"].to_numpy()[used])
    lowest = np.maximum(table.magnitudes, tables.law.mmin) - step / 2
    expected = np.subtract(ends, table.years) * tables.law.rate_above(lowest)
    spans = zip(table.years, ends, strict=True)
    columns = {
        tr("Years"): [tr("{low} to {high}", low=f"{a:.5g}", high=f"{b:.5g}") for a, b in spans],
        tr("From magnitude"): [f"{least:g}" for least in table.magnitudes],
        tr("Mainshocks"): [grouped(np.sum(period == index)) for index in range(len(ends))],
        tr("Expected by the fit"): [grouped(events, ".0f") for events in expected],
    }
    return Listing.of(tr("The complete periods"), columns)
