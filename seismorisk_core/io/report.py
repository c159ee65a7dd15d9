"""report.html: one page that needs no other file."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .._common.language import grouped, language, tr
from .._common.resources import RESOURCES


@dataclass(frozen=True)
class Picture:
    """A PNG in the report. With a ``file`` name it is also saved beside it."""

    png: bytes
    caption: str
    file: str = ""


@dataclass(frozen=True)
class Listing:
    """A table of figures that are already rounded. Its first ``words`` columns are text."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: int = 1
    note: str = ""


@dataclass(frozen=True)
class Report:
    """What a job has to show. The answer, the warnings and the assumptions come from its run."""

    title: str
    figures: Sequence[tuple[str, str]]
    pictures: Sequence[Picture]
    listings: Sequence[Listing] = field(default_factory=list)
    # Goes on the first screen, beside the first picture and above the second.
    lead: Listing | None = None
    to_be_signed: bool = False


def write_report(folder: Path, report: Report, **run: Any) -> None:
    """Write the page and its named pictures."""
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    pages = Environment(
        loader=FileSystemLoader(RESOURCES / "templates"), autoescape=True, undefined=StrictUndefined
    )
    pages.filters["base64"] = lambda data: base64.b64encode(data).decode("ascii")
    pages.globals.update(tr=tr, language=language, grouped=grouped)
    page = pages.get_template("report.html").render(report=report, **run)
    (folder / "report.html").write_text(page, encoding="utf-8", errors="replace")
    for picture in report.pictures:
        if picture.file:
            (folder / picture.file).write_bytes(picture.png)
