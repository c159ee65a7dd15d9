"""Events as QuakeML 1.2."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring  # nosec B405

import pandas as pd
from pyproj import CRS, Transformer

_ID = "smi:local/seismorisk"


def _add(parent: Element, path: str, text: object = None) -> Element:
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = None if text is None else str(text)
    return parent


def _catalogue() -> tuple[Element, Element]:
    namespaces = {
        "xmlns:q": "http://quakeml.org/xmlns/quakeml/1.2",
        "xmlns": "http://quakeml.org/xmlns/bed/1.2",
    }
    root = Element("q:quakeml", namespaces)
    return root, SubElement(root, "eventParameters", publicID=_ID)


def _text(root: Element) -> str:
    indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, "unicode") + "\n"


def typed_events_text(events: pd.DataFrame) -> str:
    """From time, lon, lat, depth (km), magnitude, magnitude_type, type and description.

    A row with ``old_time``, ``old_lon`` and so on keeps that as a second origin.
    """
    root, catalogue = _catalogue()
    for number, row in enumerate(events.to_dict("records"), 1):
        known = {name: value for name, value in row.items() if pd.notna(value) and value != ""}
        event = SubElement(catalogue, "event", publicID=f"{_ID}/event/{number}")
        _add(event, "type", known["type"])
        if "description" in known:
            _add(event, "description/text", known["description"])
        _add(event, "preferredOriginID", f"{_ID}/origin/{number}")
        for age in (age for age in ("", "old_") if f"{age}time" in known):
            origin = SubElement(event, "origin", publicID=f"{_ID}/{age}origin/{number}")
            for tag, name in (("time", "time"), ("longitude", "lon"), ("latitude", "lat")):
                _add(origin, f"{tag}/value", known[age + name])
            if f"{age}depth" in known:
                _add(origin, "depth/value", 1000 * known[f"{age}depth"])
        if "magnitude" in known:
            _add(event, "preferredMagnitudeID", f"{_ID}/magnitude/{number}")
            size = SubElement(event, "magnitude", publicID=f"{_ID}/magnitude/{number}")
            _add(size, "mag/value", known["magnitude"])
            if "magnitude_type" in known:
                _add(size, "type", known["magnitude_type"])
    return _text(root)


def quakeml_text(events: pd.DataFrame, residuals: pd.DataFrame, crs: CRS) -> str:
    """From the tables of the job ``locate``. Depth is -z, so z should be height above the sea."""
    root, catalogue = _catalogue()
    to_degrees = Transformer.from_crs(crs, 4326, always_xy=True).transform
    picks = dict(list(residuals.groupby("event")))
    for number, row in enumerate(events.dropna(subset="x").itertuples(), 1):
        event = SubElement(catalogue, "event", publicID=f"{_ID}/event/{number}")
        _add(event, "description/text", row.event)
        _add(event, "preferredOriginID", f"{_ID}/origin/{number}")
        origin = SubElement(event, "origin", publicID=f"{_ID}/origin/{number}")
        lon, lat = to_degrees(row.x, row.y)
        for tag, value in (("time", row.time), ("longitude", lon), ("latitude", lat)):
            _add(origin, f"{tag}/value", value)
        groups = {
            "depth": {"value": -row.z, "uncertainty": row.error_z, "confidenceLevel": 95},
            "originUncertainty": {"horizontalUncertainty": row.error_h, "confidenceLevel": 95},
            "quality": {
                "usedPhaseCount": row.picks_used,
                "standardError": row.rms,
                "azimuthalGap": row.gap,
            },
        }
        for tag, values in groups.items():
            group = _add(origin, tag)
            for name, value in values.items():
                _add(group, name, value)
        for pick in picks[row.event].itertuples():
            node = SubElement(event, "pick", publicID=f"{_ID}/pick/{pick.Index}")
            _add(node, "time/value", pick.time)
            SubElement(node, "waveformID", networkCode="", stationCode=pick.station)
            _add(node, "phaseHint", pick.phase)
            arrival = SubElement(origin, "arrival", publicID=f"{_ID}/arrival/{pick.Index}")
            facts = {
                "pickID": node.get("publicID"),
                "phase": pick.phase,
                "timeResidual": pick.residual,
            }
            for name, value in (facts | {"timeWeight": int(pick.used)}).items():
                _add(arrival, name, value)
    return _text(root)
