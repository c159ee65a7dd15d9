"""Run by a candidate Python, to print which of the modules named in its arguments it lacks."""

import sys
from importlib import metadata
from importlib.util import find_spec


def has(need: str) -> bool:
    name, _, least = need.partition(">=")
    if find_spec(name) is None:
        return False
    try:
        return not least or int(metadata.version(name).split(".")[0]) >= int(least)
    except metadata.PackageNotFoundError:
        return int(__import__(name).__version__.split(".")[0]) >= int(least)


if __name__ == "__main__":
    lacking = ["Python 3.11"] * (sys.version_info < (3, 11))
    lacking += [need for need in sys.argv[1:] if not any(map(has, need.split("|")))]
    print("lacks", *lacking, sep=";")
