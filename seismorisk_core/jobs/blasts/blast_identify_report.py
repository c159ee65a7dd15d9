"""What the job ``blast-identify`` shows."""

from functools import partial
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ..._common import count, grouped, noun, tr
from ..._common.arrays import Bools, Ints
from ...blasts import RELIABLE
from ...io.columns import point_layer, with_results
from ...io.positions import points_at
from ...io.quakeml_writer import typed_events_text
from ...io.times import from_seconds, iso
from ...maps import qml
from ...maps.scales import BLAST_COLOURS, named_scale
from ...maps.theme import Marks, plain_signs
from .._engine import Layer, Listing, Page, Picture, Report, assume, warn
from .._shared.place_map import PlaceMap
from ._inputs import Events
from .blast_identify import Inputs, Tables

_TYPE = "quarry blast"


def present(inputs: Inputs, tables: Tables) -> Report:
    found, listed, quarry = inputs.found, inputs.listed, inputs.quarry
    is_blast, match, arrays = tables.is_blast, tables.match, tables.columns["heard"]
    _tell_of_evidence(inputs, arrays)
    _tell(inputs.threshold, listed, match, is_blast, tables.columns["reliable"])
    evidence = np.array(list(map(_evidence, inputs.correlation, arrays, match)), object)
    words = {"evidence": evidence, "event_type": np.where(is_blast, _TYPE, "").astype(object)}
    frame = with_results(found.table, found.where, tables.columns | words)
    frame.attrs["geometry_type"] = "Point"
    is_moved = np.isin(listed.index, match[is_blast])
    gone = is_moved | listed["typed"].to_numpy(bool)
    own = pd.DataFrame({"quarry": quarry, "lon": found.where.lon, "lat": found.where.lat})
    own = own.assign(
        heard=arrays > 0, listed=match >= 0, blast=is_blast, time=iso(from_seconds(found.seconds))
    )
    quarries = dict(zip(match[is_blast], quarry[is_blast], strict=True))
    kept, removed = _split(inputs.bulletin, listed, gone, quarries)
    sheet = PlaceMap(found.where, points_at(listed["lon"], listed["lat"]))
    totals = {
        "candidates": len(frame),
        "blasts": is_blast.sum(),
        "heard": own["heard"].sum(),
        "moved": np.sum(is_blast & (match >= 0)),
        "added": np.sum(is_blast & (match < 0)),
        "earthquakes": len(kept),
    }
    answer = _answer(totals, inputs.bulletin is not None)
    label = found.table.columns["quarry"].name if "quarry" in found.table else "evidence"
    return Report(
        tr("Blasts and earthquakes"),
        answer,
        totals,
        {
            "blasts": Layer(frame[is_blast], qml.marks_style(label, "square"), True),
            "earthquakes": Layer(kept, qml.dots_style(BLAST_COLOURS[0]), True),
            "removed": Layer(removed, qml.dots_style(BLAST_COLOURS[1]), True),
            "rejected": Layer(frame[~is_blast], qml.dots_style(), True),
            "borders": sheet.borders,
        },
        partial(_page, inputs, own, gone, sheet, answer),
        tr("Silence is no evidence against a blast: wind can hide its sound."),
        texts={"events.xml": _quakeml(own[is_blast], tables.matched[is_blast], listed[~is_moved])},
    )


def _answer(totals: dict[str, Any], has_bulletin: bool) -> str:
    candidates = count(totals["candidates"], "candidate")
    answer = tr(
        "Blasts: {blasts:,} of {candidates}.", blasts=totals["blasts"], candidates=candidates
    )
    if has_bulletin:
        answer += " " + tr(
            "The bulletin had {moved:,} of them and lacked {added:,}, and keeps {earthquakes}.",
            moved=totals["moved"],
            added=totals["added"],
            earthquakes=count(totals["earthquakes"], "earthquake"),
        )
    return answer


def _page(
    inputs: Inputs, own: pd.DataFrame, gone: Bools, sheet: PlaceMap, answer: str, title: str
) -> Page:
    from ._plots import sound_share_plot

    sites = own.groupby("quarry", as_index=False)[["lon", "lat"]].first()
    points, names = np.c_[sites["lon"], sites["lat"]], sites["quarry"].tolist()
    marks = Marks(noun("quarry", "quarries"), points, names, "s")
    kinds = noun("earthquake"), noun("blast")
    scale = named_scale(tr("Events, where the bulletin has them"), kinds, BLAST_COLOURS)
    signs = plain_signs(np.c_[inputs.listed["lon"], inputs.listed["lat"]], gone.astype(int))
    pictures = [sheet.picture(title, answer, "", scale, signs, marks=marks)]
    if inputs.sounds:
        draw = partial(
            sound_share_plot, inputs.correlation, own["heard"].to_numpy(), inputs.threshold
        )
        caption = tr(
            "The threshold belongs where the share stops rising. Wind keeps it under 100%."
        )
        pictures.append(Picture(draw, caption, "sound_share.png"))
    return Page([], pictures, [_by_quarry(own)])


def _evidence(correlation: float, arrays: int, row: int) -> str:
    parts = [f"correlation {correlation:.2f}"]
    if arrays:
        parts.append(f"heard at {arrays} {'arrays' if arrays > 1 else 'array'}")
    if row >= 0:
        parts.append("in the bulletin")
    return "; ".join(parts)


def _tell_of_evidence(inputs: Inputs, arrays: Ints) -> None:
    if inputs.sounds:
        assume(
            "[ours] A sound travels at 0.25 to 0.35 km/s and comes within 10 degrees of the "
            "quarry. One detection serves one candidate."
        )
        if not arrays.any():
            warn("No detection fits any candidate. Check that both tables are in UTC.")
    if inputs.bulletin:
        assume(
            "[ours] An event of the bulletin is a candidate's if it is within {seconds:g} s "
            "and {km:g} km.",
            seconds=inputs.limits[0],
            km=inputs.limits[1],
        )
        assume(
            "Blasts of quarries with no template, or at times with no record, stay among the "
            "earthquakes. blast-screen looks for those."
        )


def _tell(
    threshold: float, listed: pd.DataFrame, match: Ints, is_blast: Bools, reliable: Bools
) -> None:
    assume(
        "[ours] A candidate is a blast if it was heard, or if its correlation is "
        "{threshold:g} or more. With a sound, or from {reliable:g}, it is reliable.",
        threshold=threshold,
        reliable=RELIABLE,
    )
    if weak := int(np.sum(is_blast & ~reliable & (match >= 0))):
        warn(
            "{events} taken out of the bulletin on a correlation under {reliable:g} and no "
            "sound. Look at the blasts that are not reliable.",
            events=count(weak, "event"),
            reliable=RELIABLE,
        )
    if typed := int(np.sum(listed["typed"] & ~np.isin(listed.index, match[is_blast]))):
        warn(
            "{events} that the bulletin itself types as blasts matched no candidate, and "
            "went into the layer removed.",
            events=count(typed, "event"),
        )
    if len(listed) and np.all(match < 0):
        warn("No event of the bulletin fits any candidate. Check that both tables are in UTC.")


def _quakeml(blasts: pd.DataFrame, matched: pd.DataFrame, others: pd.DataFrame) -> str:
    """A blast stands at its quarry, and keeps the bulletin's origin as a second one."""
    moved = blasts.assign(
        type=_TYPE,
        magnitude=matched["magnitude"],
        magnitude_type=matched["magnitude_type"],
        depth=0.0,
        description=blasts["quarry"],
        **{f"old_{name}": matched[name] for name in ("time", "lon", "lat", "depth")},
    )
    return typed_events_text(pd.concat([moved, others]).sort_values("time"))


def _split(
    bulletin: Events | None, listed: pd.DataFrame, gone: Bools, quarries: dict[int, str]
) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """The bulletin's rows that stay, and those that go, with their quarry."""
    names = {"quarry": np.array([quarries.get(row, "") for row in listed.index], object)}
    if bulletin is None:
        nothing = point_layer(listed[["time", "lon", "lat"]])
        return nothing, nothing.assign(**names)
    kept, removed = (with_results(bulletin.table, bulletin.where, added) for added in ({}, names))
    kept.attrs["geometry_type"] = removed.attrs["geometry_type"] = "Point"
    return kept[~gone], removed[gone]


def _by_quarry(candidates: pd.DataFrame) -> Listing:
    header = [tr("Quarry"), tr("Candidates"), tr("Blasts"), tr("Heard"), tr("In the bulletin")]
    rows = []
    for name, own in candidates.groupby("quarry"):
        kinds = own["blast"], own["heard"], own["blast"] & own["listed"]
        rows.append([name, grouped(len(own)), *(grouped(kind.sum()) for kind in kinds)])
    return Listing(tr("By quarry"), header, rows)
