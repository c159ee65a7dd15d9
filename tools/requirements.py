"""Print the libraries that the core needs; with --oldest, at the oldest versions declared."""

import sys
import tomllib
from pathlib import Path


def requirements() -> list[str]:
    text = (Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8")
    return tomllib.loads(text)["project"]["dependencies"]


def as_tested() -> list[str]:
    """With the upper bounds of tested.txt."""
    lines = Path(__file__).with_name("tested.txt").read_text("utf-8").splitlines()
    below = dict(line.split("<") for line in lines if not line.startswith("#"))
    return [f"{need},<{below[need.partition('>')[0]]}" for need in requirements()]


if __name__ == "__main__":
    oldest = [f"{need.replace('>=', '==')}.*" for need in requirements()]
    print(*(oldest if "--oldest" in sys.argv else requirements()), sep="\n")
