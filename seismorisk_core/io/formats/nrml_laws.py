"""NRML's laws of magnitudes, and of a rupture's area."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element  # nosec B405

import numpy as np

from ..._common import tr

Law = dict[str, Any]
# A multiMFD has its own names for the same values.
_NAMES = {"a_val": "aValue", "b_val": "bValue", "min_mag": "minMag", "max_mag": "maxMag"}
_NAMES |= {"bin_width": "binWidth"}
_LISTS = ("occurRates", "magnitudes")
# a and b of lg A = a + b Mw, in km2: for any rake, or for strike-slip, reverse and normal faults.
_AREAS = {
    "WC1994": ((-3.42, 0.90), (-3.99, 0.98), (-2.87, 0.82)),
    "Leonard2014_SCR": ((-4.18, 1), (-4.19, 1), (-4.19, 1)),
    "Leonard2014_Interplate": ((-3.99, 1), (-4.0, 1), (-4.0, 1)),
    "PeerMSR": ((-4.0, 1),),
    "CEUS2011": ((-4.366, 1),),
    "PointMSR": ((-4.0, 0),),
    "StrasserInterface": ((-3.476, 0.952),),
    "StrasserIntraslab": ((-3.225, 0.89),),
    "ThingbaijamInterface": ((-3.292, 0.949),),
    "ThingbaijamStrikeSlip": ((-3.486, 0.942),),
    "ThingbaijamNormalFault": ((-2.551, 0.808),),
    "ThingbaijamReverseFault": ((-4.362, 1.049),),
}


def area_law(name: str, rake: float) -> tuple[float, float] | None:
    if name not in _AREAS:
        return None
    kind = 0 if not 45 < abs(rake) < 135 else 1 if rake > 0 else 2
    return _AREAS[name][kind % len(_AREAS[name])]


def laws_of(source: Element, places: int) -> list[list[Law]]:
    """For each of the source's places: rate, b_value, mmin and mmax, a set for each bin."""
    law = next((part for part in source if part.tag.endswith("MFD")), None)
    if law is None:
        raise ValueError(tr("it has no law of magnitudes"))
    given = {_NAMES.get(p.tag, p.tag): np.array((p.text or "").split(), float) for p in law}
    if law.tag != "multiMFD":
        return [_laws(law.tag, law.attrib | given)] * places
    lengths = np.broadcast_to(given.pop("lengths", 0), places).astype(int)
    lists = {name: given.pop(name) for name in _LISTS if name in given}
    if any(len(values) != lengths.sum() for values in lists.values()):
        raise ValueError(tr("its occurRates are missing, or do not match its magnitudes"))
    return [
        _laws(
            law.attrib["kind"],
            {name: np.broadcast_to(values, places)[place] for name, values in given.items()}
            | {name: values[first:end] for name, values in lists.items()},
        )
        for place, (first, end) in enumerate(pairwise(np.r_[0, lengths.cumsum()]))
    ]


def _laws(kind: str, values: Mapping[str, Any]) -> list[Law]:
    if kind == "truncGutenbergRichterMFD":
        a, b, mmin, mmax = (float(values[key]) for key in ("aValue", "bValue", "minMag", "maxMag"))
        rate = 10 ** (a - b * mmin) - 10 ** (a - b * mmax)
        return [{"rate": rate, "b_value": b, "mmin": mmin, "mmax": mmax}]
    rates = values.get("occurRates", ())
    if kind == "incrementalMFD":
        # minMag is the middle of the first bin.
        sizes = float(values["minMag"]) + np.arange(len(rates)) * float(values["binWidth"])
    elif kind == "arbitraryMFD":
        sizes = values.get("magnitudes", ())
    else:
        raise ValueError(
            tr(
                "its {tag} cannot be used. Give truncGutenbergRichterMFD or incrementalMFD",
                tag=kind,
            )
        )
    if not len(rates) or len(rates) != len(sizes):
        raise ValueError(tr("its occurRates are missing, or do not match its magnitudes"))
    bins = zip(rates, sizes, strict=True)
    return [{"rate": rate, "b_value": 0.0, "mmin": size, "mmax": size} for rate, size in bins]
