"""Dates along a plot's horizontal axis."""

from typing import Any

from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

from .._common.language import language

# For ticks that differ in the year, month, day, hour, minute and second.
_IN_DIGITS = {
    "formats": ["%Y", "%m.%Y", "%d.%m", "%H:%M", "%H:%M", "%S.%f"],
    "zero_formats": ["", "%m.%Y", "%d.%m", "%d.%m", "%H:%M", "%H:%M"],
    "offset_formats": ["", "", "%Y", "%d.%m.%Y", "%d.%m.%Y", "%d.%m.%Y %H:%M"],
}


def date_axis(axes: Any) -> None:
    """Matplotlib names the months in English, so other languages get digits."""
    locator = AutoDateLocator(minticks=4, maxticks=9)
    formats: Any = {} if language() == "en" else _IN_DIGITS
    axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator, **formats))
