"""Print the libraries that the core needs; with --oldest, at the oldest versions declared."""

import sys
import tomllib
from pathlib import Path


def requirements() -> list[str]:
    text = (Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8")
    return tomllib.loads(text)["project"]["dependencies"]


if __name__ == "__main__":
    oldest = [f"{need.replace('>=', '==')}.*" for need in requirements()]
    print(*(oldest if "--oldest" in sys.argv else requirements()), sep="\n")
