"""OpenQuake's hazard curves."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._common import bad_input, count, marked, tr
from ..numbers import parse_numbers
from ..raw import Raw, fact

_SUREST = 1 - 1e-7  # the files have seven digits


def with_rates(raw: Raw, comment: str) -> Raw:
    """Hazard curves as columns ``rate_I``. Any other table stays as it is."""
    names = [name for name in raw.frame.columns if re.fullmatch(r"poe-[\d.eE+-]+", name)]
    if not names:
        return raw
    measure = re.search(r"imt=['\"]*([\w().]+)", comment)
    years = re.search(r"investigation_time=(\d+\.?\d*)", comment)
    if measure and measure[1] != "MMI":
        raise bad_input(
            "{label}: these are OpenQuake curves of {measure}, and the damage laws need "
            "intensity. Compute the curves for MMI.",
            label=raw.label,
            measure=measure[1],
        )
    if (kind := re.search(r"kind=['\"]*([\w.-]+)", comment)) and kind[1] in ("std", "stddev"):
        raise bad_input(
            "{label}: these are the standard deviations of OpenQuake's curves, and no chances. "
            "Give the file of the mean curves.",
            label=raw.label,
        )
    if not (measure and years and float(years[1])):
        raise bad_input(
            "{label}: the first line of OpenQuake's curves, with imt and investigation_time, "
            "is missing. Use the file as OpenQuake wrote it.",
            label=raw.label,
        )
    frame, certain = raw.frame.drop(columns=names), np.zeros(len(raw.rows), bool)
    for name in names:
        chance, level = (
            parse_numbers(raw.frame[name])[0],
            parse_numbers(pd.Series([name[4:]]))[0][0],
        )
        if (bad := ~((chance >= 0) & (chance <= 1))).any():
            raise bad_input(
                '{label}, row {row}, column "{name}": it must be a chance from 0 to 1.',
                label=raw.label,
                row=raw.rows[bad][0],
                name=name,
            )
        certain |= (chance > _SUREST) & (level >= 5)
        # Poisson: a chance p in t years is a yearly rate of -ln(1 - p) / t.
        frame[f"rate_{level:g}"] = -np.log1p(-np.minimum(chance, _SUREST)) / float(years[1])
    remarks = []
    if certain.any():
        text = marked(
            "{label}: a chance of 1 hides the true rate in {rows}, so the risk is a lower bound."
        )
        remarks.append(tr(text, label=raw.label, rows=count(int(certain.sum()), "row")))
    if kind and kind[1] != "mean" and not kind[1].startswith("rlz"):
        text = marked("{label}: these curves are the {kind}, and not the mean.")
        remarks.append(tr(text, label=raw.label, kind=kind[1]))
    text = marked("OpenQuake curves of MMI in {years:g} years, taken as MSK-64")
    facts = {"format": fact(text, years=float(years[1]))}
    return replace(raw, frame=frame, facts=raw.facts | facts, remarks=raw.remarks + remarks)
