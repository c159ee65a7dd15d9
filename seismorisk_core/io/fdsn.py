"""Events from an FDSN service, through ObsPy's client."""

import io
import re
import time
import warnings
from collections.abc import Mapping
from contextlib import suppress
from email.utils import parsedate_to_datetime
from http.client import HTTPException
from typing import Any
from urllib.request import BaseHandler

import numpy as np
import pandas as pd

from .._common import InputError, bad_input, tr
from .._common.arrays import Progress
from .._common.limits import MOST_ROWS, within
from .formats.quakeml import event_row
from .formats.xml import parse_xml
from .records import require_obspy

Window = tuple[np.datetime64, np.datetime64]

_SECOND = np.timedelta64(1, "s")
_FIRST_PAUSE_S, _LONGEST_WAIT_S = 1.0, 600
_MOST_SLOW_SPLITS = 4
# Some services answer 400 where the specification asks for 413.
_TOO_MANY = re.compile(r"(?i)exceed|too (many|large|much)")
_OBSPY_ADVICE = "If you think your request was valid please contact the developers."


class _TooLarge(Exception):
    pass


class _TimedOut(InputError):
    pass


class _Patience(BaseHandler):
    """Keeps a reply's Retry-After, which ObsPy does not pass on."""

    seconds = 0.0

    def http_response(self, request: Any, reply: Any) -> Any:
        text, self.seconds = reply.headers.get("Retry-After", "").strip(), 0.0
        with suppress(ValueError, TypeError):
            is_count = text.isdigit()
            self.seconds = (
                int(text) if is_count else parsedate_to_datetime(text).timestamp() - time.time()
            )
        return reply

    https_response = http_response


class Service:
    def __init__(self, name: str, timeout_s: float, retries: int) -> None:
        require_obspy()
        from obspy.clients.fdsn import Client

        self.name, self._retries, self.requests = name, retries, 0
        base, found, _ = name.partition("/fdsnws")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                # The specification's parameters are all that we need, so nothing is discovered.
                self._client = Client(
                    base if found else name, timeout=timeout_s, _discover_services=False
                )
        except ValueError as error:
            raise bad_input(
                '--service "{name}" is neither a data centre that ObsPy knows, such as USGS, '
                "ISC or EMSC, nor a URL that starts with http.",
                name=name,
            ) from error
        self._patience = _Patience()
        self._client._url_opener.add_handler(self._patience)

    def events(
        self, whole: Window, query: Mapping[str, float], progress: Progress
    ) -> list[dict[str, str]]:
        """Every event in the window.

        A service may refuse a large request, or cut its reply short and say nothing. So a window
        is halved when refused, and the time on either side of each reply is asked for again.
        """
        found: dict[str, dict[str, str]] = {}
        waiting, slow = [whole], 0
        while waiting:
            progress(
                1 - float(sum((end - start) / (whole[1] - whole[0]) for start, end in waiting))
            )
            start, end = waiting.pop()
            try:
                rows = self._ask(start, end, query)
            except (_TooLarge, _TimedOut) as error:
                # A service that is silent may only be slow to gather so much.
                slow += isinstance(error, _TimedOut)
                if slow > _MOST_SLOW_SPLITS or end - start < _SECOND:
                    raise InputError(
                        str(error)
                        or tr(
                            "{name} refuses even one second of events as too many. Nothing was "
                            "saved.",
                            name=self.name,
                        )
                    ) from None
                middle = start + (end - start) // 2
                waiting += [(middle, end), (start, middle)]
                continue
            slow = 0
            new = {key: row for row in rows if (key := row["event"] or str(row)) not in found}
            found |= new
            within(
                len(found),
                MOST_ROWS,
                tr("{name} has over {{}} such events", name=self.name),
                tr("Ask for fewer."),
            )
            times = times_of(rows)
            times = times[~np.isnat(times)]
            if not len(times):
                continue
            first, last = max(times.min(), start), min(times.max(), end)
            if new:
                waiting += [
                    window
                    for window in ((last, end), (start, first))
                    if window[0] < window[1] and window != (start, end)
                ]
            if len(times) > 1 and first == last == start and end - start > _SECOND:
                # A page that is full of one instant hides whatever follows it.
                waiting.append((start + np.timedelta64(1, "ms"), end))
        return list(found.values())

    def _ask(
        self, start: np.datetime64, end: np.datetime64, query: Mapping[str, float]
    ) -> list[dict[str, str]]:
        from obspy import UTCDateTime
        from obspy.clients.fdsn import header as faults

        lasting = (faults.FDSNUnauthorizedException, faults.FDSNForbiddenException)
        window = {"starttime": UTCDateTime(str(start)), "endtime": UTCDateTime(str(end))}
        for attempt in range(self._retries + 1):
            if (asked := self._patience.seconds) > _LONGEST_WAIT_S:
                raise bad_input(
                    "the service {name} asks to wait {minutes:,.0f} minutes. Try then. Nothing was "
                    "saved.",
                    name=self.name,
                    minutes=asked / 60,
                )
            time.sleep(max(_FIRST_PAUSE_S * 2 ** (attempt - 1) if attempt else 0, asked))
            self._patience.seconds = 0
            self.requests += 1
            reply = io.BytesIO()
            try:
                self._client.get_events(**window, **query, orderby="time-asc", filename=reply)
                return self._rows(reply.getvalue())
            except faults.FDSNNoDataException:
                return []
            except faults.FDSNRequestTooLargeException:
                raise _TooLarge from None
            except (faults.FDSNException, OSError, EOFError, HTTPException, InputError) as error:
                fault: Any = error
            except AttributeError as error:
                # ObsPy 1.4 trips over the network's own error while it words its message.
                if not isinstance(fault := error.obj, Exception):
                    raise
            is_refusal = isinstance(fault, faults.FDSNBadRequestException)
            if is_refusal and _TOO_MANY.search(str(fault)):
                raise _TooLarge
            is_slow = isinstance(fault, faults.FDSNTimeoutException | TimeoutError)
            is_slow |= bool(re.search("(?i)code: (408|504|524)|timed out", str(fault)))
            # To ask for the same again would only wait as long again.
            if (
                (is_slow and attempt)
                or is_refusal
                or isinstance(fault, lasting)
                or "code: 404" in str(fault)
            ):
                break
        raise self._failure(fault, is_slow)

    def _failure(self, fault: Exception, is_slow: bool) -> InputError:
        if is_slow:
            return _TimedOut(
                tr(
                    "the service {name} did not answer in time. Raise --timeout, or try later. "
                    "Nothing was saved.",
                    name=self.name,
                )
            )
        said = " ".join(str(fault).replace(_OBSPY_ADVICE, "").split())
        return bad_input(
            "the service {name} failed: {error}. Check --service and the network, or try "
            "later. Nothing was saved.",
            name=self.name,
            error=said[:300].rstrip("."),
        )

    def _rows(self, reply: bytes) -> list[dict[str, str]]:
        if not reply.strip():
            return []
        root = parse_xml(reply, tr("its reply"))
        if root.tag != "quakeml":
            raise bad_input("its reply is {tag}, not QuakeML", tag=root.tag)
        return [event_row(event) for event in root.findall("eventParameters/event")]


def times_of(rows: list[dict[str, str]]) -> np.ndarray:
    parsed = pd.to_datetime(
        [row["time"] for row in rows], utc=True, format="ISO8601", errors="coerce"
    )
    return parsed.tz_localize(None).to_numpy("datetime64[us]")
