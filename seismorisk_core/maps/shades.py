"""Finer steps for a map that one class would paint nearly all over."""

import numpy as np

from .._common.arrays import Floats
from .scales import Scale, ramp

_NEARLY_ALL, _LEAST_SPAN, _MOST_STEPS = 0.8, 1.3, 4


def shades_within(scale: Scale, values: Floats, unit: float) -> Scale | None:
    """The scale with round steps in its main class, and without the classes that are not there.

    None where the classes show the pattern already. Labels are the values times ``unit``.
    """
    values = values[values > 0]
    classes = scale.classify(values)
    if not len(values) or np.mean(classes == (main := np.bincount(classes).argmax())) < _NEARLY_ALL:
        return None
    low, high = np.quantile(values[classes == main], (0.04, 0.96))
    low = max(low, high / 1000)
    if high < _LEAST_SPAN * low:
        return None
    for digits in ((1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7), np.arange(10, 100, 2) / 10):
        steps = [float(f"{m * 10.0**power:.2g}") for power in range(-30, 1) for m in digits]
        if len(steps := [step for step in steps if low < step < high]) >= 3:
            break
    steps = steps[:: -(-len(steps) // _MOST_STEPS)]
    own = scale.colours[main]
    paler, darker = ("#ffffff", *scale.colours)[main], (*scale.colours, "#000000")[main + 1]
    ends = ramp((paler, own), 3)[1], own, ramp((own, darker), 5)[3 if main else 4]
    first, last = classes.min(), classes.max()
    breaks = (*scale.breaks[first:main], *steps, *scale.breaks[main:last])
    colours = (
        *scale.colours[first:main],
        *ramp(ends, len(steps) + 1),
        *scale.colours[main + 1 : last + 1],
    )
    labels = tuple(
        np.format_float_positional(b * unit, 4, fractional=False, trim="-") for b in breaks
    )
    return Scale(scale.title, breaks, labels, colours)
