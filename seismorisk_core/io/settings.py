"""The TOML files that users keep and feed back, such as a loss model."""

import tomllib
from pathlib import Path
from typing import Any

from .._common import bad_input

FORMAT = 1


def read_settings(path: Path) -> tuple[dict[str, Any], str]:
    """The file's tables and its text."""
    try:
        # Notepad may add a byte-order mark, which TOML forbids.
        text = path.read_text(encoding="utf-8-sig")
        tables = tomllib.loads(text)
    except OSError as error:
        raise bad_input(
            "{path}: cannot be read: {error}. Check the path.", path=path, error=error.strerror
        ) from error
    except UnicodeDecodeError as error:
        raise bad_input(
            "{name}: the text is not UTF-8. Save it as UTF-8.", name=path.name
        ) from error
    except tomllib.TOMLDecodeError as error:
        raise bad_input("{name}: not valid TOML: {error}.", name=path.name, error=error) from error
    if "format" not in tables:
        raise bad_input(
            "{name}: the line format = {format} is missing from its top.",
            name=path.name,
            format=FORMAT,
        )
    if tables["format"] != FORMAT:
        raise bad_input(
            "{name}: it has format = {found!r}, and this version reads format {format}. "
            "Update SeismoRisk.",
            name=path.name,
            found=tables["format"],
            format=FORMAT,
        )
    return tables, text
