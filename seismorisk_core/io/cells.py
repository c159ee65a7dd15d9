"""What is written in a cell: text, the spellings of zoning lists, and types that lose nothing."""

import re
from typing import Any

import numpy as np
import pandas as pd

from .numbers import parse_numbers

ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
# No leading zero or plus, and few enough digits to survive as a number: "007" is a code.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][-+][0-9]{2})?")


def as_text(column: pd.Series) -> pd.Series:
    """The cells as trimmed text, the missing ones empty."""
    cells = column.astype(object).where(column.notna(), "").tolist()
    return pd.Series([str(cell).strip() for cell in cells], index=column.index, dtype=object)


def parse_zoning_intensity(text: str) -> float | None:
    """An intensity as zoning lists print it: 0 for no hazard, NaN for empty, None for nonsense.

    Stars are footnotes, ">9" is 10, a range is its middle, and "<5" or "-" is no hazard.
    """
    text = (
        re.sub(r"[\s*]", "", re.sub("[–—−]", "-", text)).upper().replace(",", ".").replace("Х", "X")
    )
    if text in ("", "-") or re.fullmatch(r"(<|<=|≤)[56]", text):
        return 0.0 if text else np.nan
    ends = [
        ROMAN.index(end) + 1 if end in ROMAN else float(end) if _is_decimal(end) else np.nan
        for end in text.removeprefix(">").split("-")
    ]
    value = float(np.mean(ends)) + text.startswith(">")
    return value if len(ends) <= 2 and (value == 0 or 1 <= value <= 12) else None


def _is_decimal(text: str) -> bool:
    return re.fullmatch(r"\d+(\.\d+)?", text) is not None


def typed(column: pd.Series) -> pd.Series:
    """A text column as numbers or truth values, where no cell loses anything by it."""
    if column.dtype.kind != "O":
        return column
    written = set(column.tolist())
    if written <= {"true", "false"}:
        return column == "true"
    filled = written - {""}
    if not filled or not all(map(_PLAIN_NUMBER.fullmatch, filled)):
        return column
    numbers, text = pd.Series(parse_numbers(column)[0], index=column.index), " ".join(filled)
    if numbers.nunique() < len(filled) and re.search(r"\.\d+0\b", text):
        return column  # such as the items 1.1 and 1.10
    if re.search("[.eE]", text):
        return numbers
    return numbers.astype("Int64" if "" in written else "int64")


def written_like(times: pd.Series, sample: str) -> pd.Series:
    """Times as ISO text in the shape of the sample, with more digits if any needs them."""
    values = (times.dt.tz_convert(None) if times.dt.tz else times).to_numpy("datetime64[us]")
    units: tuple[Any, ...] = ("s", "ms", "us")[len(sample.rstrip("Z")[20:]) // 3 :]
    unit = next(unit for unit in units if (values.astype(f"datetime64[{unit}]") == values).all())
    zone = "Z" if sample.endswith("Z") else ""
    text = [
        cell.replace("T", sample[10]) + zone
        for cell in np.datetime_as_string(values, unit).tolist()
    ]
    return pd.Series(text, times.index, object)
