"""Dates and times as people write them."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from .._common import bad_input

_MONTHS = (
    "jan|янв",
    "feb|фев",
    "mar|мар",
    "apr|апр",
    "may|ма[йя]",
    "jun|июн",
    "jul|июл",
    "aug|авг",
    "sep|сен",
    "oct|окт",
    "nov|ноя",
    "dec|дек",
)
_OFFSET = r"(?:utc|gmt)? ?(?P<side>[-+])(?P<hours>[0-9]{1,2}):?(?P<minutes>[0-9]{2})?"
_CLOCK = (
    r"(?P<hour>[0-9]{1,2}):?(?P<minute>[0-9]{2})(?::?(?P<second>[0-9]{2}(?:[.,][0-9]+)?))?"
    rf" ?(?P<half>[ap]m)? ?(?:(?P<utc>z|utc|gmt)|(?P<moscow>msk|мск)|{_OFFSET})?"
)
_TIME = re.compile(rf"(?P<date>.+?)(?: ?г\.?)?(?:(?:t|,? |_){_CLOCK})?")
_YEAR_FIRST = re.compile(
    r"([0-9]{3,4})(?:[-./ ]([0-9]{1,2})(?:[-./ ]([0-9]{1,2}))?)?|([0-9]{4})([0-9]{2})([0-9]{2})"
)
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-./]([0-9]{1,2})[-./]([0-9]{3,4})")
_WITH_NAME = re.compile(
    r"(?:([0-9]{1,2})[- ])?([a-zа-я]{3,9})\.?[- ](?:([0-9]{1,2}),? )?([0-9]{3,4})"
)
_EXCEL = re.compile(r"[1-7][0-9]{4}(?:[.,][0-9]+)?")
_EXCEL_ZERO = datetime(1899, 12, 30)
_LAST_BARE_YEAR = 2100  # a larger number is more likely Excel's count of days


@dataclass(frozen=True)
class Moment:
    """``time`` is in UTC if it ``has_zone``, and else as written."""

    time: datetime
    has_zone: bool = False
    is_vague: bool = False
    from_excel: bool = False


def _split(text: str) -> re.Match[str] | None:
    text = " ".join(text.lower().replace("−", "-").split())
    # A name of a month is followed by a year, which must not be taken for a time of day.
    whole = _WITH_NAME.fullmatch(text) and re.fullmatch(rf"(?P<date>.+)(?:\0{_CLOCK})?", text)
    return (whole or _TIME.fullmatch(text)) if len(text) < 60 else None


def day_and_month(text: str) -> tuple[int, int] | None:
    """The first two numbers of a date such as 01/02/2024, whose order is not known."""
    date = _YEAR_LAST.match(text.strip())
    return (int(date[1]), int(date[2])) if date else None


def parse_moment(text: str, day_first: bool = True) -> Moment | None:
    """None for what is no time. A date with no day or month is its first."""
    if _EXCEL.fullmatch(text.strip()):
        # Excel keeps milliseconds; the rest is rounding.
        milliseconds = round(float(text.strip().replace(",", ".")) * 86_400_000)
        return Moment(_EXCEL_ZERO + timedelta(milliseconds=milliseconds), from_excel=True)
    if re.fullmatch(r"[0-9]{4}", text.strip()) and int(text) > _LAST_BARE_YEAR:
        return None
    match = _split(text)
    date = match and _date(match["date"], day_first)
    if not (match and date):
        return None
    hour, minute = int(match["hour"] or 0), int(match["minute"] or 0)
    second = float((match["second"] or "0").replace(",", "."))
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] == "pm") if 1 <= hour <= 12 else 99
    offset = (
        timedelta(hours=3) if match["moscow"] else _offset(match) if match["side"] else timedelta(0)
    )
    if (
        minute > 59
        or second >= 61
        or (hour, minute, second) > (24, 0, 0)
        or abs(offset) > timedelta(hours=15)
    ):
        return None
    try:
        day = datetime(date[0], date[1] or 1, date[2] or 1)
        time = day + timedelta(hours=hour, minutes=minute, seconds=second) - offset
    except (ValueError, OverflowError):
        return None
    return Moment(time, any(match.group("utc", "moscow", "side")), not all(date))


def _date(text: str, day_first: bool) -> tuple[int, int, int] | None:
    """Year, month and day, with 0 for a part that is not given."""
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (
            int(part or 0) for part in (match.groups()[:3] if match[1] else match.groups()[3:])
        )
        # 2011.5 is a decimal year, or May; neither is safe to assume.
        return (
            None
            if re.fullmatch(r"[0-9]+\.[0-9]+", text) or (day and not month)
            else (year, month, day)
        )
    if match := _YEAR_LAST.fullmatch(text):
        day, month = (int(match[1]), int(match[2]))[:: 1 if day_first else -1]
        return None if day and not month else (int(match[3]), month, day)
    if match := _WITH_NAME.fullmatch(text):
        for month, pattern in enumerate(_MONTHS, 1):
            if re.match(pattern, match[2]) and not (match[1] and match[3]):
                return int(match[4]), month, int(match[1] or match[3] or 0)
    return None


def _offset(match: re.Match[str]) -> timedelta:
    return timedelta(hours=int(match["hours"]), minutes=int(match["minutes"] or 0)) * (
        -1 if match["side"] == "-" else 1
    )


def parse_zone(text: str, flag: str = "--timezone") -> tzinfo:
    """A name such as Asia/Novokuznetsk, or an offset such as +07:00 or UTC+7."""
    text = str(text).strip()
    match = re.fullmatch(_OFFSET, f"+{text}".lower() if text[:1].isdigit() else text.lower())
    try:
        if match and abs(_offset(match)) <= timedelta(hours=15):
            return timezone(_offset(match))
        return ZoneInfo({"utc": "UTC", "msk": "Europe/Moscow"}.get(text.lower(), text))
    except (KeyError, ValueError, OSError) as error:
        raise bad_input(
            '{flag} "{text}" is not known. Write it like Asia/Novokuznetsk or +07:00.',
            flag=flag,
            text=text,
        ) from error
