"""Fit the demo's sources to the ISC-GEM catalogue of the Caucasus: make demo-data."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

import seismorisk_core
from seismorisk_core.jobs.demo import DATA

# The estimate goes lower, and its fit then falls short of the large earthquakes by half.
COMPLETENESS = "1964:5.2,1905:5.8"


def main(catalogue: str) -> None:
    with TemporaryDirectory() as folder:
        seismorisk_core.run(
            "catalogue", catalogue, folder, completeness=COMPLETENESS, no_report=True
        )
        sources = pd.read_csv(Path(folder) / "sources.csv")
    sources.to_csv(DATA / "caucasus_sources.csv", index=False, float_format="%.6g")


if __name__ == "__main__":
    main(sys.argv[1])
