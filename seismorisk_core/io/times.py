"""When a table's rows happened, in UTC."""

import re
from contextlib import suppress
from datetime import UTC, timedelta, timezone, tzinfo
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .._common import InputError, count, marked, tr
from .._common.arrays import Bools, Floats
from .dates import day_and_month, parse_moment, parse_zone
from .headers import OFFSET
from .raw import Reading
from .table import Table

Times = NDArray[np.datetime64]
_UNIT = "datetime64[us]"  # unlike nanoseconds, it reaches historical years
_HOW = marked("Write it like 1988-12-07 07:41:24, with all four digits of the year.")
_NO_CLOCK = marked("is not a time of day. Write it like 07:41:24.")
_EITHER_WAY = marked("could be day-first or month-first. Give --day-first or --month-first.")


def has_time(table: Table) -> bool:
    return any(role in table for role in ("time", "date", "year"))


def read_times(table: Table) -> Times:
    """From one column, a date and a time of day, or year to second in columns of their own."""
    if "time" in table and (counted := _since_1970(table)) is not None:
        return counted
    has_date = "date" in table or "year" in table
    whole = "time" in table and not _is_time_of_day(table.cells("time"), has_date)
    role = next((role for role in ("date", "year") if role in table and not whole), "time")
    if role == "year":
        times, has_zone = _from_parts(table), np.zeros(len(table), bool)
    elif (whole or "time" not in table) and (plain := _plain_iso(table.cells(role))):
        times, has_zone = plain
    else:
        times, has_zone = _from_text(table, role)
    if role == "date" and "time" not in table:
        times = times + _clock(table)
    zone = _zone(table)
    if zone is not None and not has_zone.all():
        in_utc = _to_utc(times, zone)
        problem = tr(
            "does not exist in {zone}, or does twice, as the clocks change. Add its offset.",
            zone=zone,
        )
        table.refuse(np.isnat(in_utc) & ~has_zone, role, problem)
        times = np.where(has_zone, times, in_utc)
    return times


def _since_1970(table: Table) -> Times | None:
    """Milliseconds, as USGS's GeoJSON has them, or seconds. Neither can be a date's own digits."""
    cells = table.cells("time")
    if cells.dtype.kind == "M" or not re.fullmatch(
        r"-?\d{8,13}(\.\d+)?", str(cells.iloc[0]).strip()
    ):
        return None
    values = pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan)
    least, most = np.nanmin(values), np.nanmax(values)
    if "magType" in table.raw.frame or 1e12 <= most < 4e12:
        values = values / 1000
    elif not 1e9 <= least <= most < 1.9e9:
        return None
    table.refuse(~(np.abs(values) < 1e11), "time", "is not a time. {how}", how=tr(_HOW))
    return from_seconds(values)


def _is_time_of_day(column: pd.Series, has_date: bool) -> bool:
    """By its first filled cell. Excel keeps a time of day as a fraction of 1."""
    column = column.dropna().head(1) if column.dtype.kind == "M" else column
    first = next((text for cell in column if pd.notna(cell) and (text := str(cell).strip())), "")
    if has_date and re.fullmatch(r"(\d{1,6}|\d\d?([-. ]\d\d?){1,2})([.,]\d*)?", first):
        return True
    return re.match(r"\d\d?:|0([.,]\d*)?$|\d\.\d+e-|1899-12-3|$", first) is not None


def _plain_iso(column: pd.Series) -> tuple[Times, Bools] | None:
    """The fast path: every cell like 2011-02-17T22:47:20.329, with or without a Z."""
    if column.dtype.kind == "M" and not column.hasnans:
        aware = column.dt.tz is not None
        times = (column.dt.tz_convert(None) if aware else column).to_numpy(_UNIT)
        return times, np.full(len(column), aware)
    with suppress(ValueError, TypeError):
        # One byte more than the longest that will do, so that a longer cell shows.
        text = column.to_numpy(object).astype("S28")
        chars = text.view(np.uint8).reshape(len(text), -1)
        tail = chars[:, 19:]
        is_z = tail == ord("Z")
        tail[is_z] = 0
        digits = (tail[:, 1:] == 0) | ((tail[:, 1:] >= ord("0")) & (tail[:, 1:] <= ord("9")))
        is_shaped = (chars[:, [4, 7, 13, 16]] == list(b"--::")).all() and not chars[:, -1].any()
        if is_shaped and digits.all() and ((tail[:, 0] == 0) | (tail[:, 0] == ord("."))).all():
            return text.astype(_UNIT), is_z.any(axis=1)
    return None


def _from_text(table: Table, role: str) -> tuple[Times, Bools]:
    text = table.filled_text(role).str.replace(r"^(\d{3,4})\.0$", r"\1", regex=True)
    clock = _clock_text(table) if role == "date" and "time" in table else None
    if clock is not None:
        text = text.map(_date_alone) + " " + clock
    codes, distinct = pd.factorize(text)
    day_first = table.reading.day_first
    if day_first is None:
        pairs = np.array([day_and_month(cell) or (0, 0) for cell in distinct])[codes]
        first, second = (pairs[:, place] > 12 for place in (0, 1))
        if first.any() and second.any():
            odd = second if first.sum() >= second.sum() else first
            table.refuse(
                odd, role, "has its day and month the other way round from the other rows."
            )
        if not (first | second).any():
            table.stop(pairs[:, 0] != pairs[:, 1], role, _EITHER_WAY)
        day_first = not second.any()
    moments = [parse_moment(cell, day_first) for cell in distinct]
    bad = np.array([moment is None for moment in moments])[codes]
    if clock is not None:
        is_clock = clock.map(
            {cell: parse_moment(f"2000-01-01 {cell}") is not None for cell in set(clock)}
        )
        table.refuse(~is_clock.to_numpy(bool), "time", _NO_CLOCK)
    table.refuse(bad, role, "is not a time. {how}", how=tr(_HOW))
    good = [moment for moment in moments if moment]
    traits = np.array([(m.has_zone, m.is_vague, m.from_excel) for m in good])
    has_zone, vague, from_excel = traits[codes].T
    _count_vague(table, vague)
    if from_excel.any():
        is_short = text.str.fullmatch(r"\d{3,4}").to_numpy(bool)
        table.refuse(is_short, role, "could be a year or an Excel date. {how}", how=tr(_HOW))
        table.warn(
            "{label}: a number was taken as an Excel date in {rows}.",
            rows=count(int(from_excel.sum()), "row"),
        )
    times = pd.Series([moment.time for moment in good], dtype=object).to_numpy().astype(_UNIT)
    return times[codes], has_zone


def _date_alone(text: str) -> str:
    if re.fullmatch(r"\d{5}(\.0)?", text) and (moment := parse_moment(text)):
        return moment.time.date().isoformat()
    return re.sub(r"[ T]0?0:00(:00)?$", "", text)


def _clock_text(table: Table) -> pd.Series:
    text = table.text("time").map(_time_of_day)
    # Excel drops leading zeros, so 1002 may be 10:02 or 00:10:02.
    table.refuse(text.str.fullmatch(r"\d{1,5}([.,]\d*)?").to_numpy(bool), "time", _NO_CLOCK)
    if empty := int((text == "").sum()):
        table.warn(
            "{label}: no time of day in {rows}; midnight was used.", rows=count(empty, "row")
        )
    return text


def _time_of_day(text: str) -> str:
    if re.fullmatch(r"0([.,]\d*)?|\d\.\d+e-\d\d", text):
        return str(
            timedelta(
                milliseconds=min(round(float(text.replace(",", ".")) * 86_400_000), 86_399_999)
            )
        )
    text = re.sub(r"^(\d\d?)[-. ](\d\d)[-. ](?=\d\d)", r"\1:\2:", text)
    return re.sub(r"^1899-12-3\d[ T]", "", text)


def _zone(table: Table) -> tzinfo | None:
    """The zone of times that have none: as the header says, or --timezone. None is UTC."""
    units = {table.columns[role].unit for role in ("time", "date") if role in table}
    for role in ("time", "date"):
        if role in table and (offset := OFFSET.search(table.columns[role].name)):
            return parse_zone(offset[1].replace("−", "-").replace(" ", ""))
    if table.raw.in_utc or units & {"utc", "gmt"}:
        return None
    if units & {"msk", "мск"} and table.reading.zone is None:
        return timezone(timedelta(hours=3))
    if units & {"local", "местное"} and table.reading.zone is None:
        raise table.error("{label}: its times are local. Name their zone with --timezone.")
    return table.reading.zone


def _to_utc(times: Times, zone: tzinfo) -> Times:
    """NaT where the clocks change."""
    if (offset := zone.utcoffset(None)) is not None:
        return times - np.timedelta64(offset)
    local = pd.DatetimeIndex(times).tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    return local.tz_convert(UTC).tz_localize(None).to_numpy(_UNIT)


def time_of(text: str, reading: Reading, where: str) -> np.datetime64:
    """One time that the user typed, by the same rules as a table's."""
    first, second = day_and_month(text) or (0, 0)
    if reading.day_first is None and first != second and max(first, second) <= 12:
        raise InputError(_about_typed(where, text, tr(_EITHER_WAY)))
    moment = parse_moment(text, second <= 12 if reading.day_first is None else reading.day_first)
    time = np.array([moment and moment.time], _UNIT)
    if moment and not moment.has_zone and reading.zone:
        time = _to_utc(time, reading.zone)
    if np.isnat(time[0]):
        raise InputError(_about_typed(where, text, tr("is not a time. {how}", how=tr(_HOW))))
    return time[0]


def _about_typed(where: str, text: str, problem: str) -> str:
    return tr('{where} "{text}" {problem}', where=where, text=text, problem=problem)


def are_our_times(column: pd.Series, ours: NDArray[np.object_]) -> bool:
    """Whether a column says just what ``iso`` wrote."""
    read = _plain_iso(column)
    return read is not None and np.array_equal(iso(read[0]), ours)


def iso(times: Times) -> NDArray[np.object_]:
    """As text, since a GeoPackage's own times stop at milliseconds. NaT is empty."""
    text = np.datetime_as_string(times.astype(_UNIT), timezone="UTC").astype(object)
    return np.where(np.isnat(times), "", text)


def spoken(time: np.datetime64, unit: Literal["m", "s"] = "m") -> str:
    """Such as "2024-03-01 06:30 UTC" in every language, since totals and names hold it too."""
    return np.datetime_as_string(time, unit=unit).replace("T", " ") + " UTC"


def _from_parts(table: Table) -> Times:
    _require_larger(table, ("month", "day", "hour"))
    year = table.numbers("year", -3000, 3000)
    # Only a catalogue with other early years may reach back to the first century.
    if not ((year >= 100) & (year < 1800)).any():
        table.refuse((year >= 0) & (year < 100), "year", "needs all four digits of the year.")
    month, day = (
        table.numbers(r, 0, top, required=False) for r, top in (("month", 12), ("day", 31))
    )
    for role, values in (("year", year), ("month", month), ("day", day)):
        table.refuse(values % 1 > 0, role, "is not a whole number.")
    _count_vague(table, ~(month > 0) | ~(day > 0))
    months = ((year - 1970) * 12 + np.fmax(month, 1) - 1).astype(int).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (np.fmax(day, 1) - 1).astype("timedelta64[D]")
    table.refuse(days.astype("datetime64[M]") != months, "day", "is not a day of that month.")
    return days.astype(_UNIT) + _clock(table)


def _clock(table: Table) -> NDArray[np.timedelta64]:
    """The time of day beside a date in parts: in one column, or in hour, minute and second."""
    if "time" in table:
        text = _clock_text(table)
        moments = {cell: parse_moment(f"1970-01-01 {cell}") for cell in set(text)}
        bad = [cell for cell, moment in moments.items() if moment is None or moment.has_zone]
        table.refuse(text.isin(bad).to_numpy(), "time", _NO_CLOCK)
        times = np.array([moment.time for cell in text if (moment := moments[cell])], _UNIT)
        return times - np.datetime64("1970-01-01", "us")
    _require_larger(table, ("hour", "minute", "second"))
    seconds = sum(
        np.nan_to_num(table.numbers(role, 0, top, required=False)) * length
        for role, top, length in (("hour", 24, 3600), ("minute", 60, 60), ("second", 61, 1))
    )
    return np.round(seconds * 1e6).astype("timedelta64[us]")


def _require_larger(table: Table, parts: tuple[str, ...]) -> None:
    """Days with no months mean that a header was not understood."""
    for larger, smaller in pairwise(parts):
        if smaller in table:
            table.cells(larger)


def _count_vague(table: Table, vague: Bools) -> None:
    if vague.any():
        table.warn(
            "{label}: no month or day in {rows}; the first was used.",
            rows=count(int(vague.sum()), "row"),
        )


def decimal_years(times: Times) -> Floats:
    """Such as 1964.0 for the first moment of 1964."""
    year = times.astype("datetime64[Y]")
    start, end = year.astype(_UNIT), (year + np.timedelta64(1, "Y")).astype(_UNIT)
    return year.astype(float) + 1970 + (times - start) / (end - start)


def to_seconds(times: Times) -> Floats:
    """Since 1970."""
    return (times - np.datetime64(0, "us")) / np.timedelta64(1, "s")


def from_seconds(seconds: ArrayLike) -> Times:
    """NaN gives NaT."""
    ticks = np.round(np.nan_to_num(seconds) * 1e6).astype(np.int64).astype(_UNIT)
    return np.where(np.isnan(seconds), np.datetime64("NaT", "us"), ticks)
