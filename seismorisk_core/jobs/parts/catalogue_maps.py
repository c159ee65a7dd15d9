"""How a fitted catalogue is shown: its layers, its map and its plots."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._common.arrays import Floats
from ..._common.globe import wrap
from ..._common.language import grouped, tr
from ..._common.words import count, rounded
from ...io.positions import Positions
from ...io.report import Listing, Picture, Report
from ...maps import qml
from ...maps.plots import completeness_plot, recurrence_plot
from ...maps.scales import Scale, decade_scale
from ...maps.sources import EVENT_COLOURS, EVENT_LABELS, event_mm_expression, sources_map
from ...shaking._recurrence import Completeness, Recurrence, rounding_step
from ..context import Run
from ..result import Layer, Result
from .ground import centre_of, frame_for
from .method import RUNS_HIGH
from .surroundings import Surroundings, surroundings


@dataclass(frozen=True)
class Fitted:
    where: Positions
    events: gpd.GeoDataFrame
    years: Floats
    end: float
    completeness: Completeness
    law: Recurrence
    scale: str
    sources: gpd.GeoDataFrame


def catalogue_result(run: Run, fitted: Fitted) -> Result:
    law, events, where = fitted.law, fitted.events, fitted.where
    lon = wrap(np.r_[where.lon, fitted.sources["lon"]], centre_of(where)[0])
    lat = np.r_[where.lat, fitted.sources["lat"]]
    area = shapely.convex_hull(shapely.multipoints(np.c_[lon, lat])).buffer(0.05)
    around = surroundings(run, frame_for(where, area), area)
    scale = decade_scale(
        tr("Events per 1,000 years at each node"), 1000 * fitted.sources["rate"].to_numpy()
    )
    size = f"{fitted.scale or tr('magnitude')} {law.mmin:.3g}"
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
        sources=count(len(fitted.sources), "source"),
    )
    totals = {
        "events": len(events),
        "mainshocks": int(events["mainshock"].sum()),
        "events_in_fit": int(law.used.sum()),
        "sources": len(fitted.sources),
        **{
            name: getattr(law, name)
            for name in ("b_value", "b_error", "rate", "rate_error", "mmin", "mmax")
        },
        "magnitude_type": fitted.scale,
        "completeness": list(
            zip(fitted.completeness.years, fitted.completeness.magnitudes, strict=True)
        ),
    }
    figures = [
        (f"{law.b_value:.2f} ± {law.b_error:.2f}", tr("b, with its standard error")),
        (rounded(law.rate), tr("mainshocks a year of {size} or more", size=size)),
        (f"{law.mmax:.3g}", tr("the greatest magnitude")),
        (
            tr("{part:,} of {whole:,}", part=totals["events_in_fit"], whole=len(events)),
            tr("events are in the fit"),
        ),
    ]
    title = run["title"] or tr("Seismic sources from a catalogue")
    layers = {
        "sources": Layer(fitted.sources, _sources_style(scale), True),
        "events": Layer(events, _events_style(events["fit_magnitude"].max()), True),
        "borders": around.layer,
    }
    return Result(
        f"{subtitle} {spread}",
        totals,
        layers,
        lambda: Report(
            title,
            figures,
            _pictures(title, fitted, scale, area, around, subtitle),
            [_periods(fitted)],
        ),
        tr(
            "When these sources go into a risk map, bear this in mind. {runs_high}",
            runs_high=tr(RUNS_HIGH),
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


def _pictures(
    title: str,
    fitted: Fitted,
    scale: Scale,
    area: BaseGeometry,
    around: Surroundings,
    subtitle: str,
) -> list[Picture]:
    law, table, where = fitted.law, fitted.completeness, fitted.where
    magnitude, used = fitted.events["fit_magnitude"].to_numpy(), fitted.events["in_fit"].to_numpy()
    sizes = np.sort(magnitude[used])[::-1]
    weights = 1 / (fitted.end - table.since(sizes + 1e-3))
    # The last of each run of equal magnitudes counts them all; thin the rest for the eye.
    last = np.flatnonzero(np.diff(np.floor(sizes * 10 + 1e-6), append=-np.inf))
    observed = np.c_[
        sizes - rounding_step(sizes) / 2, np.cumsum(weights), np.sqrt(np.cumsum(weights**2))
    ]
    along = np.linspace(law.mmin, law.mmax, 200)[:-1]
    steps = [*table.years, fitted.end], [*table.magnitudes, table.magnitudes[-1]]
    sources = fitted.sources.groupby(["lon", "lat"], as_index=False)["rate"].sum().to_numpy()
    sources = sources * (1, 1, 1000)
    events = np.c_[where.lon, where.lat, magnitude, used][~np.isnan(magnitude)]
    return [
        Picture(
            sources_map(
                title,
                subtitle,
                around.credit,
                area,
                scale,
                sources,
                events,
                fitted.scale,
                around.world,
                around.own_borders,
            ),
            tr("The sources, and the earthquakes that they were made from."),
            "map.png",
        ),
        Picture(
            recurrence_plot(
                observed[last],
                np.c_[along, law.rate_above(along)],
                tr("fitted, b = {b_value:.2f}", b_value=law.b_value),
                fitted.scale,
            ),
            tr("Each magnitude is counted over the years in which it is complete."),
            "recurrence.png",
        ),
        Picture(
            completeness_plot(fitted.years, magnitude, used, steps, fitted.scale),
            tr(
                "Above the line, events should be about as dense in every period. Foreshocks, "
                "aftershocks and blasts are left out wherever they lie."
            ),
            "completeness.png",
        ),
    ]


def _periods(fitted: Fitted) -> Listing:
    table, used = fitted.completeness, fitted.events["in_fit"].to_numpy()
    ends = [*table.years[1:], fitted.end]
    period = np.searchsorted(table.years, fitted.years[used], side="right") - 1
    step = rounding_step(fitted.events["fit_magnitude"].to_numpy()[used])
    lowest = np.maximum(table.magnitudes, fitted.law.mmin) - step / 2
    expected = np.subtract(ends, table.years) * fitted.law.rate_above(lowest)
    rows = [
        [
            tr("{low} to {high}", low=f"{start:.5g}", high=f"{end:.5g}"),
            f"{least:g}",
            grouped(np.sum(period == index)),
            grouped(expected[index], ".0f"),
        ]
        for index, (start, end, least) in enumerate(
            zip(table.years, ends, table.magnitudes, strict=True)
        )
    ]
    return Listing(
        tr("The complete periods"),
        [tr("Years"), tr("From magnitude"), tr("Mainshocks"), tr("Expected by the fit")],
        rows,
    )
