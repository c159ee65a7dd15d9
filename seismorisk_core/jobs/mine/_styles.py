"""QGIS styles of a mine's layers."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement  # nosec B405

from ..._common import tr
from ...maps import qml, qml3d
from ...maps.scales import INK, LEVEL_COLOURS, WORKING, Scale

RANKED_ZONES = 10
_BESIDE = {"placement": "2", "placementFlags": "10", "dist": "1"}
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
    named: bool = False,
    height: float = 2.0,
) -> str:
    """By ``level``, the worst on top. With ``timed``, for the time slider.

    Lines that are ``named`` show their names. In 3D, a polygon is the middle of a
    prism of that ``height``; quiet ones are left out, or they would hide the rest.
    """
    symbols = [_cased(c) if lines else qml.fill(c, 0.85, "#ffffff") for c in colours]
    classes = [(n, label, symbols[n]) for n, label in reversed(level_labels(verdicts).items())]
    parts = [qml.drawn_by(qml.categorized("level", classes), '"level"', ascending=True)]
    shown = range(0 if lines or height <= 2 else 2, len(colours))
    parts.append(
        qml3d.solids([(f'"level" = {n}', _solid(colours[n], lines, height)) for n in shown])
    )
    if lines and named:
        parts.append(qml.labels('"name"', _BESIDE))
        parts[-1].findall(".//rendering")[0].set("mergeLines", "1")
    if timed:
        parts.append(_temporal("2", startField="time", endField="until"))
    return qml.document(*parts)


def _solid(colour: str, lines: bool, height: float) -> Element:
    return qml3d.thread(colour) if lines else qml3d.prism(colour, height)


def chances_style(
    scale: Scale, *, lines: bool = False, height: float = 2.0, ranked: int = 0
) -> str:
    """By ``probability``. So many of the first ``ranked`` show their rank."""
    kind, named = qml.class_of('"probability"', scale), '"start" = 0 AND NOT "inside"'
    symbols = [_cased(c) if lines else qml.fill(c, 0.85) for c in scale.colours]
    classes = list(zip(range(len(symbols)), scale.labels, symbols, strict=True))[::-1]
    shown = range(0 if lines or height <= 2 else 2, len(symbols))
    parts = [
        qml.drawn_by(qml.categorized(kind, classes), '"probability"', ascending=True),
        qml3d.solids([(f"{kind} = {n}", _solid(scale.colours[n], lines, height)) for n in shown]),
    ]
    return qml.document(*parts, *([_ranks(ranked, named, lines)] if ranked else []))


def _ranks(most: int, named: str = "false", lines: bool = False) -> Element:
    """The rest show their name where ``named`` is true."""
    first = f'"rank" <= {most}'
    text = '"rank"' if named == "false" else f'if({first}, "rank", "name")'
    shown = {"Show": f"{first} OR ({named})", "Size": f"if({first}, 10, 8)"}
    labels = qml.labels(text, _BESIDE if lines else {"placement": "4"}, INK, 10, **shown)
    labels.findall(".//rendering")[0].attrib |= {"minFeatureSize": "0", "displayAll": "1"}
    return labels


def zones_style() -> str:
    """In 3D, the first ten stand as cylinders about their spheres."""
    first, strong = f'"rank" <= {RANKED_ZONES}', LEVEL_COLOURS[4]
    classes = [
        (1, tr("the ten most pressing zones"), qml.fill(strong, 0.3, strong)),
        (0, tr("other zones"), qml.fill(LEVEL_COLOURS[3], 0.08)),
    ]
    renderer = qml.drawn_by(
        qml.categorized(f"if({first}, 1, 0)", classes), '"rank"', ascending=False
    )
    solids = qml3d.solids([(first, qml3d.prism(strong, 0, '"radius"'))])
    return qml.document(renderer, solids, _ranks(RANKED_ZONES))


def reentry_style() -> str:
    classes = [(1, tr("wait before re-entry"), qml.fill(LEVEL_COLOURS[4], 0, LEVEL_COLOURS[4]))]
    return qml.document(qml.categorized("""if("state" IN ('wait', 'high'), 1, 0)""", classes))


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
    return qml.document(qml.single(symbol), qml3d.solids([("", _solid(colour, not polygons, 2))]))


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
    return qml.document(renderer, *slider, qml3d.solids([("", qml3d.ball(true[1], 5))]))


def events_style() -> str:
    renderer = qml.single(qml.marker("#1f5a8c", 2, _EVENT_SIZE))
    sizes = (
        ('"energy" < 1e3', 2),
        ('"energy" >= 1e3 AND "energy" < 1e5', 5),
        ('"energy" >= 1e5', 12),
    )
    solids = qml3d.solids([(own, qml3d.ball("#1f5a8c", radius)) for own, radius in sizes])
    return qml.document(qml.drawn_by(renderer, '"energy"', ascending=False), solids)


def sensors_style() -> str:
    names = qml.labels('"station"', {"placement": "0", "dist": "1.5"})
    return qml.document(qml.single(qml.marker(INK, 3, shape="triangle")), names)
