"""QuakeML 1.2, as a table of events or of picks."""

from collections import Counter
from pathlib import Path
from xml.etree.ElementTree import Element  # nosec B405

import numpy as np
import pandas as pd

from ..._common import count, marked, tr
from ..problems import NoRows
from ..raw import Raw
from .bulletins import rank_of_scale
from .xml import text_at

_REJECTED = marked("{label}: {picks} left out as rejected.")
_OTHER_PHASE = marked('{label}: {picks} left out as of the phase "{phase}".')
_REPEATED = marked("{label}: {picks} left out as repeating another.")


def read_quakeml(path: Path, root: Element, as_picks: bool) -> Raw:
    events = root.findall("eventParameters/event")
    real = [event for event in events if text_at(event, "type") != "not existing"]
    remarks = []
    if len(real) < len(events):
        remarks.append(
            tr(
                '{name}: {events} of the type "not existing" left out.',
                name=path.name,
                events=count(len(events) - len(real), "event"),
            )
        )
    rows = _picks(path.name, real, remarks) if as_picks else [event_row(event) for event in real]
    if not rows:
        raise NoRows(
            tr(
                "{name}: the QuakeML has no P or S picks."
                if as_picks
                else "{name}: the QuakeML has no events.",
                name=path.name,
            )
        )
    frame = pd.DataFrame(rows, dtype=object)
    frame = frame.drop(
        columns=[n for n in ("uncertainty", "weight") if n in frame and not frame[n].any()]
    )
    return Raw(
        path.name,
        frame,
        np.arange(1, len(frame) + 1),
        files=[path],
        is_text=True,
        in_utc=True,
        facts={"format": "QuakeML"},
        remarks=remarks,
    )


def _is_rejected(entry: Element | None) -> bool:
    return text_at(entry, "evaluationStatus") == "rejected"


def _preferred(event: Element, kind: str) -> Element | None:
    """The origin or magnitude that the event prefers, unless that is rejected; or else the best."""
    wanted = text_at(event, f"preferred{kind.capitalize()}ID")
    dropped = {each.get("publicID") for each in event.findall("origin") if _is_rejected(each)}
    return min(
        event.findall(kind),
        key=lambda each: (
            _is_rejected(each),
            each.get("publicID") != wanted,
            text_at(each, "originID") in dropped,
            rank_of_scale(text_at(each, "type")),
            text_at(each, "evaluationStatus") not in ("final", "reviewed", "confirmed"),
            text_at(each, "evaluationMode") != "manual",
        ),
        default=None,
    )


def event_row(event: Element) -> dict[str, str]:
    origin, magnitude = _preferred(event, "origin"), _preferred(event, "magnitude")
    magnitude = None if _is_rejected(magnitude) else magnitude
    return {
        "event": event.get("publicID", ""),
        "time": text_at(origin, "time/value"),
        "lon": text_at(origin, "longitude/value"),
        "lat": text_at(origin, "latitude/value"),
        "depth (m)": text_at(origin, "depth/value"),
        "magnitude": text_at(magnitude, "mag/value"),
        "magnitude_type": text_at(magnitude, "type"),
        "event_type": "rejected" if _is_rejected(origin) else text_at(event, "type"),
        "description": text_at(event, "description/text"),
    }


def _uncertainty(pick: Element) -> str:
    """In seconds: the one that is given, or the mean of a lower and an upper one."""
    sides = [text_at(pick, f"time/{side}Uncertainty") for side in ("lower", "upper")]
    known = pd.to_numeric(pd.Series(sides), errors="coerce").dropna() if any(sides) else ()
    return text_at(pick, "time/uncertainty") or (str(np.mean(known)) if len(known) else "")


def _picks(label: str, events: list[Element], remarks: list[str]) -> list[dict[str, str]]:
    rows: list[dict[str, str]] = []
    left_out = Counter[tuple[str, str]]()
    for number, event in enumerate(events, 1):
        origin = _preferred(event, "origin")
        arrivals = [] if origin is None else origin.findall("arrival")
        phases = {text_at(arrival, "pickID"): text_at(arrival, "phase") for arrival in arrivals}
        weights = {text_at(each, "pickID"): text_at(each, "timeWeight") for each in arrivals}
        found: dict[tuple[str, str], dict[str, str]] = {}
        # Of two picks of one wave, the one in the preferred origin holds, then the manual one.
        for pick in sorted(
            event.findall("pick"),
            key=lambda p: (
                p.get("publicID") not in phases,
                text_at(p, "evaluationMode") != "manual",
            ),
        ):
            phase = phases.get(pick.get("publicID", "")) or text_at(pick, "phaseHint")
            stream = pick.find("waveformID")
            station = "" if stream is None else stream.get("stationCode", "")
            if _is_rejected(pick):
                left_out[_REJECTED, ""] += 1
            elif phase not in ("P", "p", "Pg", "Pb", "Pn", "S", "s", "Sg", "Sb", "Sn"):
                left_out[_OTHER_PHASE, phase] += 1
            elif (key := (station, phase[0].upper())) in found:
                left_out[_REPEATED, ""] += 1
            else:
                name = event.get("publicID") or str(number)
                found[key] = {
                    "event": name,
                    "station": station,
                    "phase": key[1],
                    "time": text_at(pick, "time/value"),
                    "uncertainty": _uncertainty(pick),
                    "weight": weights.get(pick.get("publicID", ""), ""),
                }
        rows += found.values()
        if not found:
            remarks.append(
                tr(
                    "{label}: the event {event} has no P or S picks, and was left out.",
                    label=label,
                    event=event.get("publicID", number),
                )
            )
    remarks += [
        tr(text, label=label, picks=count(number, "pick"), phase=phase)
        for (text, phase), number in left_out.items()
    ]
    return rows
