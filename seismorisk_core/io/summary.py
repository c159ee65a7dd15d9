"""summary.json: what was run, on what, and which files it wrote."""

import hashlib
import json
import math
from pathlib import Path
from typing import Any

from .._common import tr

NAME = "summary.json"
FORMAT = 1


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_summary(folder: Path, content: dict[str, Any]) -> dict[str, Any]:
    """Write the summary of the files now in ``folder``, and return it."""
    files = {path.name: sha256(path) for path in sorted(folder.iterdir())}
    summary = as_json({"format": FORMAT, **content, "files": files})
    text = json.dumps(summary, indent=2, ensure_ascii=False, allow_nan=False)
    (folder / NAME).write_text(text + "\n", encoding="utf-8", errors="backslashreplace")
    return summary


def read_summary(folder: Path) -> dict[str, Any] | None:
    """The summary in a result folder, or None where there is none of ours."""
    try:
        summary = json.loads((folder / NAME).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    is_ours = isinstance(summary, dict) and {"format", "job", "files"} <= summary.keys()
    return summary if is_ours else None


def as_json(value: Any) -> Any:
    """In the plain types that JSON has."""
    if isinstance(value, dict):
        return {str(key): as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if hasattr(value, "columns"):
        return tr("(a table in memory)")
    return as_json(value.tolist()) if hasattr(value, "tolist") else str(value)
