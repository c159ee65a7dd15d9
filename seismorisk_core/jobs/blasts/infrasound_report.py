"""What the job ``infrasound`` shows."""

from functools import partial

from ..._common import count, duration, fixed, some_of, tr
from ...io.times import from_seconds
from ...maps import qml
from .._engine import Layer, Listing, Page, Picture, Report, assume, warn
from .infrasound import Inputs, Tables

_LISTED = 50


def present(inputs: Inputs, tables: Tables) -> Report:
    for name, lost in tables.lost_s.items():
        if lost:
            warn(
                "{name} had under three working microphones for {lost}.",
                name=name,
                lost=duration(lost),
            )
    assume(
        "[ours] A detection is two or more windows of {window:g} s with a coherence of "
        "{coherence:g}, within 15 degrees of each other, at 0.25 to 0.7 km/s.",
        window=inputs.window_s,
        coherence=inputs.coherence,
    )
    frame, names = tables.detections, some_of([array.name for array in inputs.arrays])
    return Report(
        tr("Infrasound"),
        tr("{signals} detected at {arrays}.", signals=count(len(frame), "signal"), arrays=names),
        {"detections": len(frame), "arrays": len(inputs.arrays)},
        {"detections": Layer(frame, qml.bearings_style("back_azimuth"), True)},
        lambda _: _page(tables),
    )


def _page(tables: Tables) -> Page:
    from ._plots import beam_plot

    pictures: list[Picture] = []
    for name, (windows, found) in tables.beams.items():
        dots = from_seconds(windows[:, 1]), windows[:, 4], windows[:, 2]
        draw = partial(beam_plot, name, *dots, from_seconds(found[:, 0]), found[:, 1])
        caption = tr("Each dot is a window. Rings are detections.")
        pictures.append(Picture(draw, caption, "" if pictures else "detections.png"))
    top = tables.detections.nlargest(_LISTED, "coherence").sort_index()
    columns = {
        tr("Time, UTC"): [time[:19].replace("T", " ") for time in top["time"]],
        tr("Array"): top["station"],
        tr("Back azimuth"): top["back_azimuth"].apply(fixed, places=0),
        tr("Speed, km/s"): top["velocity"].apply(fixed, places=2),
        tr("Coherence"): top["coherence"].apply(fixed, places=2),
    }
    return Page([], pictures, [Listing.of(tr("The clearest detections"), columns, 2)])
