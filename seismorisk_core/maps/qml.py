"""QGIS styles. They are built as XML trees, so that no text can break out of its place."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement, tostring  # nosec B405

from .._common import tr
from .scales import (
    BACKGROUND_STRENGTH,
    BORDER,
    BOUNDARY,
    COAST,
    FAULT,
    INK,
    ISOLINE,
    NO_DATA,
    SEA,
    Scale,
    Sizes,
)


def quoted(column: str) -> str:
    """A column's name in a QGIS expression."""
    return '"' + column.replace('"', '""') + '"'


def rgba(colour: str, opacity: float = 1.0) -> str:
    return ",".join(map(str, [*bytes.fromhex(colour[1:]), round(255 * opacity)]))


def _options(parent: Element, values: Mapping[str, object], name: str = "") -> None:
    node = SubElement(parent, "Option", {"type": "Map"} | ({"name": name} if name else {}))
    for key, value in values.items():
        if isinstance(value, Mapping):
            _options(node, value, key)
        else:
            kind = {bool: "bool", int: "int"}.get(type(value), "QString")
            text = str(value).lower() if kind == "bool" else str(value)
            SubElement(node, "Option", name=key, type=kind, value=text)


def defined_properties(parent: Element, tag: str, expressions: Mapping[str, str]) -> None:
    """Properties that QGIS works out for each feature."""
    properties = {k: {"active": True, "expression": e, "type": 3} for k, e in expressions.items()}
    _options(SubElement(parent, tag), {"name": "", "properties": properties, "type": "collection"})


def _layer(kind: str, **options: object) -> Element:
    layer = Element("layer", {"class": kind, "enabled": "1", "locked": "0"})
    _options(layer, {key: str(value) for key, value in options.items()})
    return layer


def _symbol(kind: str, *layers: Element) -> Element:
    symbol = Element("symbol", type=kind, name="0", alpha="1", clip_to_extent="1")
    symbol.extend(layers)
    return symbol


def marker(
    colour: str,
    size_mm: float,
    size: str = "",
    shape: str = "circle",
    outline: float = 0.8,
    defined: Mapping[str, str] | None = None,
) -> Element:
    """A point symbol. ``size`` is an expression in millimetres; ``defined`` has any others."""
    layer = _layer(
        "SimpleMarker",
        name=shape,
        color=rgba(colour),
        outline_color=rgba(INK, outline),
        outline_width=0.12,
        size=size_mm,
        scale_method="diameter",
    )
    if size:
        defined_properties(layer, "data_defined_properties", {"size": size, **(defined or {})})
    return _symbol("marker", layer)


def fill(colour: str, opacity: float = 1.0, outline: str = "", width: str = "") -> Element:
    """``width`` is an expression for that of the outline, in millimetres."""
    edge = {"outline_color": rgba(outline), "outline_width": 0.15} if outline else {}
    style = "solid" if outline else "no"
    layer = _layer("SimpleFill", color=rgba(colour, opacity), outline_style=style, **edge)
    if width:
        defined_properties(layer, "data_defined_properties", {"outlineWidth": width})
    return _symbol("fill", layer)


def line(colour: str, width_mm: float, style: str = "solid") -> Element:
    layer = _layer(
        "SimpleLine",
        line_color=rgba(colour),
        line_width=width_mm,
        line_style=style,
        joinstyle="round",
    )
    return _symbol("line", layer)


def _on_polygon(sign: Element, colour: str) -> Element:
    """The polygon in its colour, with the sign on it."""
    symbol = fill(colour, 0.5, INK)
    centre = _layer("CentroidFill", point_on_surface=1, point_on_all_parts=0)
    sign.set("name", "@0@1")
    centre.append(sign)
    symbol.append(centre)
    return symbol


def single(symbol: Element) -> Element:
    renderer = Element("renderer-v2", type="singleSymbol")
    SubElement(renderer, "symbols").append(symbol)
    return renderer


def categorized(expression: str, classes: Sequence[tuple[object, str, Element]]) -> Element:
    """A renderer from (value, label, symbol). The value "" takes all the rest."""
    renderer = Element("renderer-v2", type="categorizedSymbol", attr=expression)
    categories, symbols = SubElement(renderer, "categories"), SubElement(renderer, "symbols")
    for index, (value, label, symbol) in enumerate(classes):
        name = str(index)
        SubElement(
            categories, "category", value=str(value), label=label, symbol=name, render="true"
        )
        symbol.set("name", name)
        symbols.append(symbol)
    return renderer


def drawn_by(renderer: Element, expression: str, *, ascending: bool) -> Element:
    """Fix the order in which features are drawn."""
    renderer.set("enableorderby", "1")
    clause = SubElement(SubElement(renderer, "orderby"), "orderByClause", asc=str(int(ascending)))
    clause.text = expression
    return renderer


def labels(
    text: str, placement: Mapping[str, str], colour: str = INK, size: float = 8.5, **defined: str
) -> Element:
    """Labels with a white halo. ``text`` and ``defined`` are expressions."""
    labeling = Element("labeling", type="simple")
    settings = SubElement(labeling, "settings")
    style = SubElement(
        settings,
        "text-style",
        fieldName=text,
        isExpression="1",
        fontSize=str(size),
        fontSizeUnit="Point",
        fontWeight="50",
        textColor=rgba(colour),
        textOpacity="1",
    )
    halo = {"bufferDraw": "1", "bufferSize": "0.7", "bufferSizeUnits": "MM", "bufferOpacity": "0.9"}
    SubElement(style, "text-buffer", halo, bufferColor=rgba("#ffffff"))
    SubElement(settings, "placement", {"distUnits": "MM", "repeatDistanceUnits": "MM", **placement})
    SubElement(settings, "rendering", drawLabels="1", minFeatureSize="12", obstacle="0")
    defined_properties(settings, "dd_properties", defined)
    return labeling


def document(*parts: Element) -> str:
    has_labels = any(part.tag == "labeling" for part in parts)
    root = Element("qgis", version="3.22.0", labelsEnabled=str(int(has_labels)))
    root.extend(parts)
    return "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n" + tostring(
        root, "unicode"
    )


def class_of(expression: str, scale: Scale) -> str:
    """``Scale.classify`` for QGIS, whose own graduated classes include the upper limit instead."""
    cases = (f"WHEN {expression} < {limit!r} THEN {i}" for i, limit in enumerate(scale.breaks))
    return f"CASE {' '.join(cases)} WHEN {expression} IS NOT NULL THEN {len(scale.breaks)} END"


def signs_style(
    scale: Scale,
    class_expression: str,
    *,
    first_class: int = 0,
    sizes: Sizes | None = None,
    size_column: str = "",
    plain_mm: float = 2.4,
    polygons: bool = False,
    has_gaps: bool = False,
    naming: Element | None = None,
    defined: Mapping[str, str] | None = None,
) -> str:
    """Circles coloured by class and sized by a column, the small ones on top."""
    size = sizes.expression(quoted(size_column)) if sizes else ""
    entries: list[tuple[object, str, str]] = [
        (index + first_class, label, colour)
        for index, (label, colour) in enumerate(zip(scale.labels, scale.colours, strict=True))
    ]
    classes = []
    if has_gaps:
        entries.append(("", tr("no data"), NO_DATA))
    for value, label, colour in entries:
        sign = marker(colour, plain_mm, size, defined=defined)
        classes.append((value, label, _on_polygon(sign, colour) if polygons else sign))
    renderer = categorized(class_expression, classes)
    if sizes:
        drawn_by(renderer, quoted(size_column), ascending=False)
        legend = SubElement(
            renderer,
            "data-defined-size-legend",
            type="separated",
            title=sizes.title.replace("\n", ""),
        )
        grey = marker("#e6e6e6", plain_mm)
        grey.set("name", "source")
        legend.append(grey)
        # Without a source symbol, QGIS shows no legend of sizes.
        SubElement(renderer, "source-symbol").append(marker("#e6e6e6", plain_mm))
        samples = SubElement(legend, "classes")
        for sample, label in sizes.samples:
            SubElement(samples, "class", size=f"{sizes.diameter_mm(sample):.2f}", label=label)
    return document(renderer, *([] if naming is None else [naming]))


def town_labels(name_column: str, main_rows: Sequence[int], size: str, never: str = "") -> Element:
    """The main places at any scale, and the rest once the map is zoomed in."""
    main = f"$id IN ({', '.join(map(str, main_rows))})"
    shown = f"{main} OR @map_scale < 400000"
    return labels(
        quoted(name_column),
        {"placement": "0", "dist": "1.2"},
        Show=f"if({never}, false, {shown})" if never else shown,
        Priority=f"if({main}, 9, 3)",
        LabelDistance=f"({size}) / 2 + 0.3",
    )


def dots_style(colour: str = NO_DATA) -> str:
    return document(single(marker(colour, 1.8)))


def marks_style(name_column: str, shape: str = "triangle") -> str:
    """Stations or quarries. Of rows with one name, only the first is labelled."""
    name = quoted(name_column)
    naming = labels(name, {"placement": "0", "dist": "2"}, Show=f"$id = minimum($id, {name})")
    return document(single(marker("#ffffff", 3.6, shape=shape, outline=1)), naming)


def bearings_style(column: str) -> str:
    """A ray from each point, in the direction that the column gives."""
    ray = _layer(
        "SimpleMarker",
        name="line",
        outline_color=rgba(ISOLINE),
        outline_width=0.3,
        size=30,
        offset="0,-15",
    )
    defined_properties(ray, "data_defined_properties", {"angle": quoted(column)})
    return document(single(_symbol("marker", ray, *marker("#ffffff", 3.6, shape="triangle"))))


def background_style(
    scale: Scale, class_expression: str, first_class: int = 0, opacity: float = BACKGROUND_STRENGTH
) -> str:
    classes = [
        (index + first_class, label, fill(colour, opacity))
        for index, (label, colour) in enumerate(zip(scale.labels, scale.colours, strict=True))
    ]
    return document(categorized(class_expression, classes))


def isolines_style() -> str:
    on_line = {"placement": "2", "placementFlags": "9", "repeatDistance": "110", "priority": "5"}
    return document(single(line(ISOLINE, 0.2)), labels('"label"', on_line, ISOLINE, 8))


def fault_style(width_mm: float = 0.7) -> str:
    rimmed = line("#ffffff", width_mm + 0.5)
    rimmed.extend(line(FAULT, width_mm))
    return document(single(rimmed))


def borders_style() -> str:
    kinds = [
        ("border", tr("border"), line(BORDER, 0.45, "dash dot")),
        ("coast", tr("coast"), line(COAST, 0.3)),
        ("lake", tr("lake"), line(COAST, 0.2)),
        ("boundary", tr("boundary of the map"), line(BOUNDARY, 0.5)),
    ]
    return document(categorized("kind", kinds))


def water_style() -> str:
    """Not quite opaque, so that what lies offshore can still be seen."""
    return document(single(fill(SEA, 0.88)))


def raster_style(scale: Scale) -> str:
    pipe = Element("pipe")
    renderer = SubElement(
        pipe,
        "rasterrenderer",
        type="singlebandpseudocolor",
        band="1",
        opacity=str(BACKGROUND_STRENGTH),
        classificationMin=repr(scale.breaks[0]),
        classificationMax=repr(scale.breaks[-1]),
    )
    shader = SubElement(SubElement(renderer, "rastershader"), "colorrampshader")
    shader.attrib |= {"colorRampType": "DISCRETE", "classificationMode": "2", "clip": "0"}
    # QGIS includes the upper limit, and the grid has single precision.
    limits = [*(repr(limit * (1 - 1e-6)) for limit in scale.breaks), "inf"]
    for limit, label, colour in zip(limits, scale.labels, scale.colours, strict=True):
        SubElement(shader, "item", value=limit, label=label, color=colour, alpha="255")
    return document(pipe)
