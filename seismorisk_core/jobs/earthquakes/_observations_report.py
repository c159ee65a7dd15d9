"""What a report says of observed intensities."""

from functools import partial
from typing import Any

import numpy as np

from ..._common import count, tr
from ..._common.arrays import Floats
from ..._common.globe import distance_km
from ...maps import qml
from ...maps.scales import DIVERGING, Scale
from ...shaking import Earthquake
from .._engine import Picture, assume, warn
from ._observations import Held

_RESIDUALS = Scale("", (-1.5, -0.5, 0.5, 1.5), ("−1.5", "−0.5", "0.5", "1.5"), DIVERGING)
# Allen's equation misses no real earthquake by over 1.1 points in the mean.
_STRANGE_BIAS, _STRANGE_MISS = 1.5, 3.0


def residuals_style() -> str:
    return qml.signs_style(_RESIDUALS, qml.class_of('"residual"', _RESIDUALS), plain_mm=1.8)


def _rms(misses: Floats) -> float:
    return float(np.sqrt(np.mean(misses**2)))


def held_totals(held: Held) -> dict[str, Any]:
    return {
        "observations": len(held.before),
        "mean_residual": held.before.mean(),
        "rms_uncorrected": _rms(held.before),
        "rms_leave_one_out": _rms(held.after),
    }


def tell_of_held(held: Held) -> str:
    """Warns of what looks wrong, and returns a sentence for the answer."""
    if abs(bias := held.before.mean()) > _STRANGE_BIAS:
        warn(
            "The observations differ from the equation by {bias:+.1f} points in the mean, and the "
            "shaking was moved to agree with them. Check that they are of this earthquake, and "
            "not in another scale, such as JMA's of 7 points.",
            bias=bias,
        )
    if strange := int(np.sum(np.abs(held.after) > _STRANGE_MISS)):
        warn(
            "The rest miss {observations} by over {most:g} points: see left_out in "
            "observations.csv.",
            observations=count(strange, "observation"),
            most=_STRANGE_MISS,
        )
    if cell := held.correction.cell_km:
        assume(
            "Observations in one cell of {cell:g} km are used, and left out, together.", cell=cell
        )
    return tr(
        "The shaking is corrected by {observations}. One that is left out is missed by {after:.2f} "
        "points (rms), against {before:.2f} with no correction.",
        observations=count(len(held.before), "observation"),
        after=_rms(held.after),
        before=_rms(held.before),
    )


def held_picture(held: Held, quake: Earthquake) -> Picture:
    from ._plots import misses_plot

    lon, lat = held.where.lon, held.where.lat
    distance, label = (
        distance_km(quake.lon, quake.lat, lon, lat),
        tr("Distance from the epicentre, km"),
    )
    if quake.rupture:
        distance, label = quake.rupture.distance_km(lon, lat), tr("Distance from the rupture, km")
    draw = partial(misses_plot, np.maximum(distance, 1), held.before, held.after, label)
    caption = tr("Each observation less what is predicted there without it.")
    return Picture(draw, caption, "observations.png")
