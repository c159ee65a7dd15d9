"""What the job ``download-catalogue`` shows."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from ..._common import count, fixed, grouped, noun, tr
from ..._common.globe import wrap
from ...io.positions import points_at
from ...io.times import spoken
from ...maps import qml
from ...maps.scales import depth_scale
from ...maps.theme import plain_signs
from .._engine import Layer, Listing, Page, Report, warn
from .._shared.place_map import PlaceMap
from ._event_signs import event_mm, event_mm_expression
from .download_catalogue import Inputs, Tables

_LISTED = 15


def present(inputs: Inputs, tables: Tables) -> Report:
    events, scale = tables.events, depth_scale()
    if tables.withdrawn:
        warn(
            '{events} of the type "not existing" left out.', events=count(tables.withdrawn, "event")
        )
    if tables.lacking:
        warn("{events} with no time or position left out.", events=count(tables.lacking, "event"))
    if events.empty:
        warn(
            "The service has no such event, so the layer is empty. Check the extent and the dates."
        )
    corners = shapely.get_coordinates(shapely.box(*inputs.box).segmentize(1))
    sheet = PlaceMap(points_at(wrap(corners[:, 0]), corners[:, 1]))
    size = np.nan_to_num(events["magnitude"].to_numpy())
    largest = float(size.max(initial=0))
    answer = tr(
        "{service} has {events} in this extent, from {start} to {end}."
        if inputs.min_magnitude is None
        else "{service} has {events} of magnitude {least:g} or more in this extent, "
        "from {start} to {end}.",
        service=inputs.service.name,
        events=count(len(events), "event"),
        least=inputs.min_magnitude,
        start=spoken(inputs.period[0]),
        end=spoken(inputs.period[1]),
    )

    def page(title: str) -> Page:
        top = events.iloc[np.argsort(-size, kind="stable")[:_LISTED]]
        names = [
            f"{time[:4]}, M {m:g}" if m >= top["magnitude"].min() else ""
            for time, m in zip(events["time"], size, strict=True)
        ]
        dots = plain_signs(
            events[["lon", "lat"]].to_numpy(), scale.classify(events["depth"].to_numpy())
        )
        signs = replace(dots, diameter_mm=event_mm(size, largest), names=names, rank=size)
        note = tr("Larger signs are larger earthquakes.")
        headline = grouped(len(events)), noun("event", number=len(events))
        return Page([headline], [sheet.picture(title, answer, note, scale, signs)], [_listing(top)])

    sized = event_mm_expression('coalesce("magnitude", 0)', largest)
    classes = [
        (i, label, qml.marker(scale.colours[i], 2.4, sized)) for i, label in enumerate(scale.labels)
    ]
    renderer = qml.categorized(qml.class_of('coalesce("depth", 0)', scale), classes)
    style = qml.document(qml.drawn_by(renderer, '"magnitude"', ascending=False))
    return Report(
        tr("A downloaded catalogue"),
        answer,
        {"events": len(events), "requests": inputs.service.requests},
        {"events": Layer(events, style, True), "borders": sheet.borders},
        page,
    )


def _listing(events: pd.DataFrame) -> Listing:
    sizes = zip(events["magnitude_type"], events["magnitude"], strict=True)
    columns = {
        tr("Time, UTC"): [time[:16].replace("T", " ") for time in events["time"]],
        tr("Place"): events["description"],
        tr("Magnitude"): [f"{scale} {m:g}" if np.isfinite(m) else "–" for scale, m in sizes],
        tr("Depth, km"): events["depth"].apply(fixed, places=0),
    }
    return Listing.of(tr("The largest events"), columns, words=2)
