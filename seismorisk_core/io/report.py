"""report.html: one page that needs no other file."""

import base64
import gzip
import io
import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .._common.language import grouped, language, tr
from .._common.resources import RESOURCES
from .._common.words import number_in

_LARGE_PICTURE = 1_000_000  # bytes


def _plotly() -> Path | None:
    """The script that the package plotly brings. To import that would only cost time."""
    found = find_spec("plotly")
    path = found and found.origin and Path(found.origin).parent / "package_data/plotly.min.js"
    return path if path and path.is_file() else None


def can_explore() -> bool:
    return _plotly() is not None


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode("ascii")


def _embedded(png: bytes) -> str:
    """A crowded map is half the size as a JPEG. Fewer colours would merge its palest classes."""
    if len(png) <= _LARGE_PICTURE:
        return f"data:image/png;base64,{_base64(png)}"
    from PIL import Image

    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.save(buffer := io.BytesIO(), "jpeg", quality=85, subsampling=0)
    return f"data:image/jpeg;base64,{_base64(buffer.getvalue())}"


def _packed(data: bytes) -> str:
    """A third of the size, and no text within can end the element that holds it."""
    return _base64(gzip.compress(data, 2, mtime=0))


@cache
def packed_library() -> str:
    return _packed(path.read_bytes()) if (path := _plotly()) else ""


def packed_scenes(**scenes: Any) -> str:
    words = {
        "hint": tr("Drag to pan, scroll to zoom, and point at a place for its name."),
        "bare": tr("This close, only the signs are drawn."),
        "closer": tr("Zoom in"),
        "farther": tr("Zoom out"),
        "whole": tr("The whole map"),
        "m": tr("{n} m", n="#"),
        "km": tr("{n} km", n="#"),
        "axis": tr("{axis}, m", axis="#"),
    }
    text = json.dumps(scenes | {"words": words}, separators=(",", ":"), ensure_ascii=False)
    return _packed(text.encode("utf-8", "replace"))


def write_page(path: Path, **contents: Any) -> None:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    pages = Environment(
        loader=FileSystemLoader(RESOURCES / "templates"), autoescape=True, undefined=StrictUndefined
    )
    pages.filters.update(embedded=_embedded, number=number_in)
    pages.globals.update(tr=tr, language=language, grouped=grouped, library=packed_library)
    page = pages.get_template("sheet.html" if contents["page"].sheet else "report.html")
    path.write_text(page.render(**contents), encoding="utf-8", errors="replace")
