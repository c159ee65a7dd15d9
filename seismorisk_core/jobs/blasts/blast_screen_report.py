"""What the job ``blast-screen`` shows."""

from functools import partial

import numpy as np
import pandas as pd

from ..._common import count, fixed, grouped, noun, percent, some_of, tr
from ..._common.arrays import Floats
from ...io.columns import point_layer, with_results
from ...maps import qml
from ...maps.scales import BLAST_COLOURS, named_scale
from ...maps.theme import Marks, plain_signs
from .._engine import Layer, Listing, Page, Picture, Report, assume, warn
from .._shared.place_map import PlaceMap
from ._reasons import reasons
from .blast_screen import Inputs, Tables

_LISTED, _DOUBTFUL = 30, 0.5


def present(inputs: Inputs, tables: Tables) -> Report:
    table, where, days, timed = inputs.events.table, inputs.events.where, inputs.days, inputs.timed
    probability, is_blast, sites = tables.probability, tables.is_blast, tables.sites
    if tables.ratios is not None:
        _tell_of_ratios(tables.ratios)
    why = np.full(len(table), "no time of day", object)
    why[timed] = reasons(tables.found, days[timed])
    is_near, names = tables.mine >= 0, [f"M{number + 1}" for number in range(len(tables.mines))]
    why[is_near] = "undecided: near a likely mine, which is active round the clock"
    classes = np.where(is_blast, 2, (probability >= _DOUBTFUL) | is_near)
    results = {"blast_probability": probability, "is_blast": is_blast, "reasons": why}
    results |= {
        "undecided": np.isnan(probability),
        "likely_mine": np.array([*names, ""], object)[tables.mine],
    }
    frame = with_results(table, where, results)
    frame.attrs["geometry_type"] = "Point"
    assume(
        "[ours] An event is a blast from a probability of {threshold:g}. Its neighbours "
        "within about {km:g} km give the timetable of its place.",
        threshold=inputs.threshold,
        km=tables.found.reach_km,
    )
    scale = named_scale(
        tr("Events"),
        (noun("earthquake"), tr("doubtful, kept"), noun("blast")),
        (BLAST_COLOURS[0], "#f0e442", BLAST_COLOURS[1]),
    )
    sheet, doubtful = PlaceMap(where), int(np.sum(classes == 1))
    answer = tr(
        "Taken for blasts: {blasts:,} of {events}, with {quarries}. Doubtful, and kept among "
        "the earthquakes: {doubtful:,}.",
        blasts=is_blast.sum(),
        events=count(len(table), "event"),
        quarries=count(len(sites), "suspected quarry", "suspected quarries"),
        doubtful=doubtful,
    )
    if names:
        answer += tr(
            " Of those, {events} cannot be judged by the hour: they are near a likely mine, which "
            "is active round the clock. Look at {places} on a map.",
            events=count(int(is_near.sum()), "event"),
            places=some_of(
                [f"{n} ({y:.2f}°, {x:.2f}°)" for n, (x, y) in zip(names, tables.mines, strict=True)]
            ),
        )
        if "depth" not in table:
            answer += tr(" With no depths, a natural cluster looks the same.")

    def page(title: str) -> Page:
        from ._plots import timetable_plot

        label = noun("suspected quarry", "suspected quarries")
        marks = Marks(label, np.c_[sites["lon"], sites["lat"]], sites["name"].tolist(), "s")
        dots = plain_signs(np.c_[where.lon, where.lat], classes)
        caption = tr(
            "If the earthquakes still peak in working hours, some blasts are left among them."
        )
        pictures = [
            sheet.picture(title, answer, "", scale, dots, marks=marks),
            Picture(
                partial(timetable_plot, days[timed], is_blast[timed]), caption, "timetable.png"
            ),
        ]
        return Page([], pictures[: 1 if inputs.by_dates else 2], [_listing(sites)])

    expression = (
        f'if("is_blast", 2, if("blast_probability" >= {_DOUBTFUL} OR "likely_mine" <> \'\', 1, 0))'
    )
    style = qml.signs_style(scale, expression, plain_mm=1.8)
    return Report(
        tr("Blasts in the catalogue"),
        answer,
        {
            "events": len(table),
            "blasts": is_blast.sum(),
            "earthquakes": np.sum(~is_blast),
            "doubtful": doubtful,
            "suspected_quarries": len(sites),
            "undecided": int(np.isnan(probability).sum()),
            "likely_mines": len(names),
        },
        {
            "events": Layer(frame, style, True),
            "earthquakes": Layer(frame[~is_blast], qml.dots_style(BLAST_COLOURS[0]), True),
            "suspected_quarries": Layer(
                point_layer(sites), qml.marks_style("name", "square"), True
            ),
            "borders": sheet.borders,
        },
        page,
        tr(
            "These are probabilities. An earthquake beside a quarry in working hours looks like "
            "a blast, and a lone blast like an earthquake."
        ),
    )


def _listing(sites: pd.DataFrame) -> Listing:
    sites = sites.head(_LISTED)
    columns = {
        tr("Place"): sites["name"],
        tr("Local hours"): sites["hours"],
        tr("Longitude"): sites["lon"].apply(fixed, places=3),
        tr("Latitude"): sites["lat"].apply(fixed, places=3),
        tr("Blasts"): map(grouped, sites["blasts"]),
        tr("At weekends"): map(percent, sites["weekend_share"]),
        tr("Usual magnitude"): map(fixed, sites["magnitude"]),
    }
    return Listing.of(tr("Suspected quarries"), columns, 2)


def _tell_of_ratios(ratios: Floats) -> None:
    if lacking := int(np.isnan(ratios).sum()):
        warn("{events} with no clear record got no S/P ratio.", events=count(lacking, "event"))
    assume(
        "[ours] The S/P ratio is that of the amplitudes at 5 to 16 Hz, in windows at 6.0 and "
        "3.5 km/s."
    )
