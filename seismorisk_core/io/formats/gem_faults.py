"""The attributes of GEM's Global Active Faults, whose numbers are written as "(best,min,max)"."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._common import bad_input, count, tr
from ..._common.arrays import Floats
from ..cells import as_text
from ..raw import Raw

_RANGE = re.compile(r"\(([^,()]*),([^,()]*),([^,()]*)\)")
_NET, _DIP = "net_slip_rate", "average_dip"
_PARTS = ("strike_slip_rate", "dip_slip_rate", "vert_slip_rate", "shortening_rate")
_SHAPEFILE_LETTERS = 10


def with_best_values(raw: Raw) -> Raw:
    """Plain numbers, and a net slip rate from its parts. Any other table stays as it is."""
    frame, short = raw.frame.copy(), {n.lower()[:_SHAPEFILE_LETTERS]: n for n in raw.frame}
    for name, cells in raw.frame.items():
        if cells.dtype.kind == "O" and as_text(cells).str.fullmatch(_RANGE).any():
            frame[name] = as_text(cells).map(_best)
    found = {name: short.get(name[:_SHAPEFILE_LETTERS]) for name in (_NET, _DIP, *_PARTS)}
    if "rate" in short or not any(found[name] for name in (_NET, *_PARTS)):
        return raw if frame.equals(raw.frame) else replace(raw, frame=frame)

    def numbers(name: str) -> Floats:
        cells = frame[found[name]] if found[name] else pd.Series(np.nan, frame.index)
        return np.abs(pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan))

    dip = np.radians(np.clip(np.nan_to_num(numbers(_DIP), nan=90), 1, 90))
    along, down, up, across = map(numbers, _PARTS)
    # Shortening tells nothing of a fault that is nearly upright, or whose dip is not known.
    for other in (up / np.sin(dip), np.where(dip < np.radians(80), across / np.cos(dip), np.nan)):
        down = np.where(np.isnan(down), other, down)
    summed = np.hypot(np.nan_to_num(along), np.nan_to_num(down))
    summed[np.isnan(along) & np.isnan(down)] = np.nan
    net = frame[found[_NET]] if found[_NET] else pd.Series(np.nan, frame.index)
    is_empty = (as_text(net) == "").to_numpy()
    frame[found[_NET] or _NET] = net.astype(object).where(~is_empty, summed)
    lacking, remarks = is_empty & np.isnan(summed), []
    if lacking.all():
        raise bad_input("{label}: no fault has a slip rate.", label=raw.label)
    if made := int(np.sum(is_empty & ~lacking)):
        remarks.append(
            tr(
                "{label}: the net slip rate of {faults} was summed from its parts.",
                label=raw.label,
                faults=count(made, "fault"),
            )
        )
    if lacking.any():
        remarks.append(
            tr(
                "{label}: {faults} with no slip rate left out. The hazard near them is too low.",
                label=raw.label,
                faults=count(int(lacking.sum()), "fault"),
            )
        )
    return replace(raw, frame=frame, remarks=raw.remarks + remarks).take(np.flatnonzero(~lacking))


def _best(cell: str) -> str:
    """The best value, or else the middle of the range."""
    if not (found := _RANGE.fullmatch(cell)):
        return cell
    best, *ends = (re.sub("(?i)none|nan|null", "", part).strip() for part in found.groups())
    try:
        return best or (repr(float(np.mean([float(e) for e in ends if e]))) if any(ends) else "")
    except ValueError:
        return cell
