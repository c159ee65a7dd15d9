"""How QGIS's 3D view draws a layer, at the heights of its own geometry."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement  # nosec B405

from .qml import defined_properties, rgba

_ABSOLUTE = {"alt-clamping": "absolute"}


def _symbol(kind: str, colour: str, data: Mapping[str, object]) -> Element:
    symbol = Element("symbol", type=kind, material_type="phong")
    SubElement(symbol, "data", {key: str(value) for key, value in data.items()} | _ABSOLUTE)
    shade = "#" + bytes(value * 6 // 10 for value in bytes.fromhex(colour[1:])).hex()
    paints = {"diffuse": rgba(colour), "ambient": rgba(shade), "specular": rgba("#000000")}
    SubElement(symbol, "material", paints, shininess="0")
    return symbol


def prism(colour: str, height: float, half_height: str = "") -> Element:
    """A polygon as the middle of a prism: of one ``height``, or by an expression."""
    data = {"alt-binding": "vertex", "height": -height / 2, "extrusion-height": height}
    symbol = _symbol("polygon", colour, data | {"culling-mode": "no-culling", "rendered-facade": 3})
    if half_height:
        sizes = {"height": f"-{half_height}", "extrusionHeight": f"2 * {half_height}"}
        defined_properties(symbol, "data-defined-properties", sizes)
    return symbol


def thread(colour: str) -> Element:
    data = {"alt-binding": "vertex", "height": 0, "simple-lines": 1, "width": 4}
    symbol = _symbol("line", colour, data)
    symbol.set("material_type", "simpleline")
    symbol.findall("material")[0].set("ambient", rgba(colour))
    return symbol


def ball(colour: str, radius: float) -> Element:
    symbol = _symbol("point", colour, {"shape": "sphere"})
    shape = SubElement(SubElement(symbol, "shape-properties"), "Option", type="Map")
    SubElement(shape, "Option", name="radius", type="double", value=str(radius))
    SubElement(symbol, "transform", matrix="1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1")
    return symbol


def solids(rules: Sequence[tuple[str, Element]]) -> Element:
    """A renderer from each filter and its symbol."""
    renderer = Element("renderer-3d", type="rulebased", layer="")
    SubElement(renderer, "vector-layer-3d-tiling", {"zoom-levels-count": "1"})
    root = SubElement(renderer, "rules", key="all")
    for number, (condition, symbol) in enumerate(rules):
        SubElement(root, "rule", key=str(number), filter=condition).append(symbol)
    return renderer
