"""XML that expands no entities."""

import io
from pathlib import Path
from typing import IO, Any
from xml.etree.ElementTree import Element, TreeBuilder  # nosec B405
from xml.parsers import expat

from ..._common import bad_input
from ..packed import read_bytes


class _ReachedRoot(Exception):
    pass


def _parser(label: str) -> Any:
    def refuse(*_: object) -> None:
        raise bad_input(
            "{label}: the XML declares a DOCTYPE or entities, which are never read. Remove them.",
            label=label,
        )

    parser = expat.ParserCreate(namespace_separator="}")
    parser.StartDoctypeDeclHandler = parser.EntityDeclHandler = refuse
    return parser


def _parse(parser: Any, file: IO[bytes], label: str) -> None:
    try:
        parser.ParseFile(file)
    except (expat.ExpatError, LookupError) as error:
        raise bad_input("{label}: not valid XML: {error}.", label=label, error=error) from error


def check_prolog(file: IO[bytes], label: str) -> str:
    """Refuse entities in a file that another library will read. Returns the root's name."""

    def stop(name: str, _: object) -> None:
        raise _ReachedRoot(name.rpartition("}")[2])

    parser = _parser(label)
    parser.StartElementHandler = stop
    try:
        _parse(parser, file, label)
    except _ReachedRoot as root:
        return str(root)
    return ""


def read_xml(path: Path) -> Element:
    return parse_xml(read_bytes(path), path.name)


def parse_xml(data: bytes, label: str) -> Element:
    """The tree, with no namespaces in its names."""
    parser, builder = _parser(label), TreeBuilder()
    parser.buffer_text = True
    parser.StartElementHandler = lambda name, attributes: builder.start(
        name.rpartition("}")[2], attributes
    )
    parser.EndElementHandler = lambda name: builder.end(name.rpartition("}")[2])
    parser.CharacterDataHandler = builder.data
    _parse(parser, io.BytesIO(data), label)
    return builder.close()


def text_at(element: Element | None, path: str) -> str:
    return "" if element is None else (element.findtext(path) or "").strip()
