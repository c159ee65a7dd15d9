"""Times as people read them: in the zone of --timezone. Files keep UTC."""

from datetime import UTC, datetime

import numpy as np
import pandas as pd

from .._engine import local_zone


def _there(time: np.datetime64) -> datetime:
    return (
        pd.Timestamp(time).floor("us").to_pydatetime().replace(tzinfo=UTC).astimezone(local_zone())
    )


def zone_at(time: np.datetime64) -> str:
    """Such as "UTC" and "UTC+7". An offset is plain in any language and season."""
    offset = f"{_there(time):%z}"
    hours, minutes = int(offset[1:3]), f":{offset[3:5]}".removesuffix(":00")
    return f"UTC{offset[0]}{hours}{minutes}".removesuffix("+0")


def clock(time: np.datetime64, form: str = "") -> str:
    """Such as "2024-03-01 13:30 UTC+7"; or in a ``form`` of strftime, with no zone."""
    return _there(time).strftime(form) if form else f"{_there(time):%Y-%m-%d %H:%M} {zone_at(time)}"


def local(times: np.ndarray) -> np.ndarray:
    """For a plot's axis."""
    return pd.DatetimeIndex(times, tz=UTC).tz_convert(local_zone()).tz_localize(None).to_numpy()


def stored_time(cell: str | datetime) -> np.datetime64:
    """From a result's column."""
    return pd.Timestamp(cell).to_datetime64()
