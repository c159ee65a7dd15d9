"""A library of templates: templates.toml, and a table of samples for each template."""

import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._common import bad_input, tr
from .._common.checks import checked_number, checked_numbers, checked_table
from .settings import FORMAT, read_settings

INDEX = "templates.toml"
_HEAD = f"""\
# Templates for blast-scan. You may edit the thresholds, remove entries, or add those of another
# library together with their files. A match must reach `threshold`, and `background` standard
# deviations of the coefficient. The samples begin `offset_s` seconds after the origin time.
format = {FORMAT}
"""
_NUMBERS = {
    "lon": (360, -360),
    "lat": (90, -90),
    "rate": (1e5, 1e-3),
    "offset_s": (1e4, -1e4),
    "threshold": (1, 0),
    "background": (1e3, 0),
    "blasts": (1e9, 1),
}


def library_files(templates: Sequence[dict[str, Any]]) -> dict[str, str]:
    """The text of each file."""
    files, index = {}, _HEAD
    for number, template in enumerate(templates, 1):
        file, text = f"template_{number}.csv", io.StringIO()
        header = ",".join(template["channels"])
        np.savetxt(text, template["samples"].T, "%.7g", ",", header=header, comments="")
        files[file], index = text.getvalue(), index + "\n[[template]]\n"
        for key, value in (template | {"samples": file}).items():
            index += f"{key} = {json.dumps(value, ensure_ascii=False)}\n"
    return {INDEX: index, **files}


def read_library(source: Path) -> tuple[list[dict[str, Any]], list[Path]]:
    """Each template's fields, and the files that were read."""
    path = source / INDEX if source.is_dir() else source
    if path.suffix.lower() != ".toml" or not path.is_file():
        raise bad_input(
            "{source}: there is no {index} here. Give a folder of blast-templates.",
            source=source,
            index=INDEX,
        )
    entries = checked_table(read_settings(path)[0], path.name, "format", "template")["template"]
    if not isinstance(entries, list) or not entries:
        raise bad_input("{name}: it has no [[template]].", name=path.name)
    templates = [
        _template(
            entry, tr("{name}: template {number}", name=path.name, number=number), path.parent
        )
        for number, entry in enumerate(entries, 1)
    ]
    return templates, [path, *(path.with_name(entry["samples"]) for entry in entries)]


def _template(entry: Any, where: str, folder: Path) -> dict[str, Any]:
    checked_table(entry, where, "name", "quarry", "channels", "band", "samples", *_NUMBERS)
    found: dict[str, Any] = {
        key: checked_number(entry[key], f"{where}: {key}", *limits)
        for key, limits in _NUMBERS.items()
    }
    band = checked_numbers(entry["band"], f"{where}: band", 2, found["rate"] / 2)
    if not 0 < band[0] < band[1] < found["rate"] / 2:
        raise bad_input("{where}: the band must rise, and stay under half the rate.", where=where)
    channels, file = entry["channels"], str(entry["samples"])
    if not isinstance(channels, list) or any(str(name).count(".") != 3 for name in channels):
        raise bad_input(
            "{where}: channels must be a list of codes such as NO.KEV.00.BHZ.", where=where
        )
    try:
        lines = (folder / Path(file).name).read_text("utf-8-sig").splitlines()
        samples = np.array([line.split(",") for line in lines[1:] if line], float).T
    except (OSError, ValueError):
        samples = np.empty(0)
    is_whole = samples.ndim == 2 and len(samples) == len(channels) and np.isfinite(samples).all()
    if not (is_whole and Path(file).name == file and samples.std(axis=1).all()):
        raise bad_input(
            "{where}: {file} must lie beside it, with a column of numbers for each channel.",
            where=where,
            file=file,
        )
    names = {"name": str(entry["name"]), "quarry": str(entry["quarry"])}
    return found | names | {"channels": tuple(channels), "band": band, "samples": samples}
