"""Build the QGIS plugin's zip: make zip. It needs only the standard library."""

import argparse
import configparser
import io
import re
import zipfile
from pathlib import Path

from seismorisk_core import __version__

from .requirements import as_tested

ROOT = Path(__file__).resolve().parent.parent
# Each folder, and the part of its path that the zip leaves out.
_PACKED = {
    "plugin": "plugin",
    "resources/qgis": "resources/qgis",
    "seismorisk_core": "",
    "docs": "",
}


def metadata(author: str = "", email: str = "", repository: str = "") -> str:
    """metadata.txt, with the package's version and what the publisher gave."""
    parser = configparser.ConfigParser(interpolation=None)
    parser.optionxform = str  # type: ignore[assignment, method-assign]
    parser.read(ROOT / "metadata.txt", encoding="utf-8")
    given = {"version": __version__, "author": author, "email": email}
    if repository:
        given |= {"repository": repository, "homepage": repository}
        given["tracker"] = repository.rstrip("/") + "/issues"
    parser["general"].update({key: value for key, value in given.items() if value})
    text = io.StringIO()
    parser.write(text, space_around_delimiters=False)
    return text.getvalue()


def build(folder: Path, **publisher: str) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"seismorisk-{__version__}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("seismorisk/metadata.txt", metadata(**publisher))
        archive.writestr("seismorisk/requirements.txt", "\n".join(as_tested()) + "\n")
        for file in (ROOT / "LICENSE", *sorted(ROOT.glob("README*.md"))):
            archive.write(file, f"seismorisk/{file.name}")
        for source, base in _PACKED.items():
            for file in sorted((ROOT / source).rglob("*")):
                name = file.relative_to(ROOT / base).as_posix()
                if file.is_file() and not re.search(r"(^|/)(\.|__pycache__)", name):
                    archive.write(file, f"seismorisk/{name}")
    return path


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(description=__doc__)
    for name in ("author", "email", "repository"):
        arguments.add_argument(f"--{name}", default="")
    print(build(ROOT / "dist", **vars(arguments.parse_args())).relative_to(ROOT))
