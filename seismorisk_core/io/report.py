"""report.html: one page that needs no other file."""

import base64
from pathlib import Path
from typing import Any

from .._common.language import grouped, language, tr
from .._common.resources import RESOURCES


def write_page(path: Path, **contents: Any) -> None:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    pages = Environment(
        loader=FileSystemLoader(RESOURCES / "templates"), autoescape=True, undefined=StrictUndefined
    )
    pages.filters["base64"] = lambda data: base64.b64encode(data).decode("ascii")
    pages.globals.update(tr=tr, language=language, grouped=grouped)
    page = pages.get_template("sheet.html" if contents["page"].sheet else "report.html")
    path.write_text(page.render(**contents), encoding="utf-8", errors="replace")
