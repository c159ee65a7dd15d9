"""Observed and modelled offsets as arrows on a map."""

import numpy as np
import pandas as pd
import shapely

from ..._common import tr
from ..._common.arrays import Bools, Floats
from ..._common.globe import destination, distance_km, wrap
from ...io.positions import Positions
from ...maps import qml
from ...maps.grid import round_step
from ...maps.scales import ARROW_COLOURS
from .._engine import Layer
from ._layers import in_crs_of
from ._offsets import Stations


def offset_arrows(
    stations: Stations, used: Bools, modelled: Floats, ring: Floats
) -> tuple[pd.DataFrame, float]:
    """Lines with heads, indexed by their station, and the kilometres that stand for a metre."""
    lon, lat = wrap(stations.where.lon, ring[0, 0]), stations.where.lat
    observed, names = stations.every.metres, stations.names
    middle = ring[:, 0].mean(), ring[:, 1].mean()
    span = 2 * distance_km(*middle, np.r_[lon, ring[:, 0]], np.r_[lat, ring[:, 1]]).max()
    longest_m = max(np.nan_to_num(np.hypot(*observed[used, :2].T)).max(), 0.03)
    km_a_metre = round_step(0.1 * span / longest_m)
    rows = []
    for kind, metres in (("observed", observed), ("modelled", modelled)):
        size, bearing = np.hypot(*metres[:, :2].T), np.degrees(np.arctan2(*metres[:, :2].T))
        # A gross error would draw its arrow off the map.
        km = np.clip(size * km_a_metre, 1e-3, 0.25 * span)
        tip, head = destination(lon, lat, bearing, km), np.minimum(0.3 * km, span / 90)
        barbs = [destination(*tip, bearing + turn, head) for turn in (155, -155)]
        lines = np.array([(lon, lat), tip, barbs[0], tip, barbs[1]]).transpose(2, 0, 1)
        rows += [
            (i, names[i], kind, size[i], shapely.LineString(lines[i]))
            for i in np.flatnonzero(~np.isnan(size))
        ]
    arrows = pd.DataFrame(rows, columns=["index", "station", "kind", "metres", "line"])
    return arrows.astype({"index": int}).set_index("index"), km_a_metre


def arrows_layer(where: Positions, arrows: pd.DataFrame) -> Layer:
    labels = {"observed": tr("observed offset"), "modelled": tr("modelled offset")}
    kinds = [(kind, labels[kind], qml.line(colour, 0.45)) for kind, colour in ARROW_COLOURS.items()]
    frame = in_crs_of(where, arrows.drop(columns="line"), list(arrows["line"]), "LineString")
    return Layer(frame, qml.document(qml.categorized("kind", kinds)))
