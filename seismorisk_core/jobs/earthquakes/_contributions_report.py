"""Which earthquakes make the hazard at a site."""

from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from ..._common import percent, tr
from ...shaking import DISTANCE_BINS_KM, MAGNITUDE_BIN
from .._engine import Listing, Picture

_LISTED, _LEAST_SHOWN = 10, 0.001


def _means(rows: pd.DataFrame) -> tuple[float, float]:
    """The magnitude and the distance."""
    return tuple(np.average(rows[["magnitude", "distance"]], axis=0, weights=rows["share"]))


def in_a_sentence(found: pd.DataFrame) -> str:
    magnitude, distance = _means(found)
    by_source = found.groupby("source")["share"].sum()
    return tr(
        "At {site}, the 500-year shaking comes from magnitude {magnitude:.1f} at {distance:.0f} km "
        "in the mean; the largest share, {share}, is from {source}.",
        site=found["site"][0],
        magnitude=magnitude,
        distance=distance,
        share=percent(by_source.max()),
        source=by_source.idxmax(),
    )


def shares_picture(found: pd.DataFrame) -> Picture:
    from ._plots import shares_plot

    sums = found.groupby(["magnitude_low", "distance_low"], as_index=False)["share"].sum()
    shown = sums[sums["share"] >= min(_LEAST_SHOWN, sums["share"].max())]
    sizes = np.arange(
        shown["magnitude_low"].min(), shown["magnitude_low"].max() + 0.1, MAGNITUDE_BIN
    )
    edges = DISTANCE_BINS_KM[: max(np.sum(shown["distance_low"].max() >= DISTANCE_BINS_KM), 6) + 1]
    grid = sums.pivot(index="magnitude_low", columns="distance_low", values="share")
    grid = 100 * grid.reindex(index=sizes, columns=edges[:-1]).fillna(0)
    grid.index = [f"{size:g}–{size + MAGNITUDE_BIN:g}" for size in sizes]
    grid.columns = [
        f"{a}–{b}" if b < DISTANCE_BINS_KM[-1] else f"> {a}" for a, b in pairwise(edges)
    ]
    title = tr("Which earthquakes give {site} its 500-year intensity", site=found["site"][0][:40])
    caption = tr(
        "The share of each magnitude and distance. The distance is to the rupture for faults under "
        "Allen's equation, and otherwise to the focus."
    )
    return Picture(partial(shares_plot, title, grid), caption, "contributions.png")


def sources_listing(found: pd.DataFrame) -> Listing:
    by_source = found.groupby("source")["share"].sum().sort_values(ascending=False, kind="stable")
    rows = []
    for source, share in by_source[:_LISTED].items():
        magnitude, distance = _means(found[found["source"] == source])
        rows.append([source, percent(share), f"{magnitude:.1f}", f"{distance:.0f}"])
    if len(rest := by_source[_LISTED:]):
        rows.append([tr("the other {n:,}", n=len(rest)), percent(rest.sum()), "", ""])
    header = [tr("Source"), tr("Share"), tr("Mean magnitude"), tr("Mean distance, km")]
    title = tr("The sources of the 500-year intensity at {site}", site=found["site"][0])
    return Listing(title, header, rows)
