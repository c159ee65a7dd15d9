"""Run by a candidate Python, to print which of the modules named in its arguments it lacks."""

from __future__ import annotations

import re
import sys
from importlib import metadata
from importlib.util import find_spec


def has(need: str) -> bool:
    name, _, least = need.partition(">=")
    if find_spec(name) is None:
        return False
    try:
        return not least or _numbers(metadata.version(name)) >= _numbers(least)
    except metadata.PackageNotFoundError:
        return _numbers(__import__(name).__version__) >= _numbers(least)


def _numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)[:2]]


if __name__ == "__main__":
    lacking = ["Python 3.11"] if sys.version_info < (3, 11) else []
    lacking += [need for need in sys.argv[1:] if not any(map(has, need.split("|")))]
    print("lacks", *lacking, sep=";")
