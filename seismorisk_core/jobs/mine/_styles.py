"""QGIS styles of a mine's layers."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement  # nosec B405

from ..._common import tr
from ...maps import qml
from ...maps.scales import INK, LEVEL_COLOURS, WORKING

_MOMENT = 'to_datetime(left("time", 19))'
_EVENT_SIZE = 'clamp(0.8, 0.9 * (log10(max(coalesce("energy", 1), 1)) - 1.5), 6)'


def level_labels(verdicts: Sequence[str]) -> dict[int, str]:
    return {level: f"{level}: {tr(verdict)}" for level, verdict in enumerate(verdicts) if verdict}


def levels_style(
    verdicts: Sequence[str],
    colours: Sequence[str] = LEVEL_COLOURS,
    *,
    lines: bool = False,
    timed: bool = False,
    named_from: int | None = None,
) -> str:
    """By ``level``, the worst on top. With ``timed``, for the time slider.

    Lines of the level ``named_from`` or more show their names.
    """
    symbols = [_cased(c) if lines else qml.fill(c, 0.85, "#ffffff") for c in colours]
    classes = [(n, label, symbols[n]) for n, label in reversed(level_labels(verdicts).items())]
    parts = [qml.drawn_by(qml.categorized("level", classes), '"level"', ascending=True)]
    if lines and named_from is not None:
        beside = {"placement": "2", "placementFlags": "10", "dist": "1"}
        parts.append(qml.labels('"name"', beside, Show=f'"level" >= {named_from}'))
        parts[-1].findall(".//rendering")[0].set("mergeLines", "1")
    if timed:
        parts.append(_temporal("2", startField="time", endField="until"))
    return qml.document(*parts)


def _temporal(mode: str, **settings: str) -> Element:
    element = Element("temporal", settings, enabled="1", mode=mode)
    SubElement(element, "fixedRange")
    return element


def _cased(colour: str) -> Element:
    """A dark edge keeps a working in sight on a block of its own colour."""
    symbol = qml.line(WORKING, 1.3)
    symbol.extend(qml.line(colour, 0.7))
    return symbol


def outline_style(colour: str = WORKING, width_mm: float = 0.5, polygons: bool = False) -> str:
    symbol = qml.fill(colour, 0.25, colour) if polygons else qml.line(colour, width_mm)
    return qml.document(qml.single(symbol))


def flagged_style(
    column: str,
    true: tuple[str, str],
    false: tuple[str, str],
    *,
    sized: bool = True,
    timed: bool = False,
) -> str:
    """Points by a truth value, each with a marked label and a colour, and sized by energy."""
    classes = [
        (value, tr(label), qml.marker(colour, 3, _EVENT_SIZE if sized else ""))
        for value, (label, colour) in ((1, true), (0, false))
    ]
    renderer = qml.categorized(f"if({qml.quoted(column)}, 1, 0)", classes)
    slider = [_temporal("4", startExpression=_MOMENT, endExpression=_MOMENT)] if timed else []
    return qml.document(renderer, *slider)


def events_style() -> str:
    renderer = qml.single(qml.marker("#1f5a8c", 2, _EVENT_SIZE))
    return qml.document(qml.drawn_by(renderer, '"energy"', ascending=False))


def sensors_style() -> str:
    names = qml.labels('"station"', {"placement": "0", "dist": "1.5"})
    return qml.document(qml.single(qml.marker(INK, 3, shape="triangle")), names)
