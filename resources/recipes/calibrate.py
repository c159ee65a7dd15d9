"""Fit the model that ships as ``calibrated``: make calibrated."""

import json
import sys
from dataclasses import replace
from pathlib import Path

import seismorisk_core as sr
from seismorisk_core import api
from seismorisk_core._common.resources import RESOURCES
from seismorisk_core.risk import PLACE_SCATTER, Calibration
from seismorisk_core.shaking import AllenEquation

_CREDIT = """\
# Made by `make calibrated`; docs/calibration.md has the method. Its figures were computed from:
# USGS PAGER's EXPO-CAT (Allen and others 2009, CC0); the NCEI/WDS Significant Earthquake Database
# (doi:10.7289/V5TD9V7K); the UN's World Population Prospects 2015; and GeoNames (CC BY 4.0).
"""
# With no countries, it counts as a mere guess. Catalogues seldom know a depth of under 10 km.
_GUESS = Calibration(-1, 0.3, tau=0.7, least_depth_km=10, injured_factor=0.1, damage_shift=0)


def calibrate(data: Path, out: Path, **options: bool) -> str:
    """Run the fit into ``out``, and return the model's text."""
    start = replace(
        api.loss_model(), equation=AllenEquation(), scatter=PLACE_SCATTER, calibration=_GUESS
    )
    past = data / "losses/world_earthquakes.csv"
    sr.run("fit-losses", past, out, model=start, name="calibrated", **options)
    return _CREDIT + (out / "model.toml").read_text("utf-8")


if __name__ == "__main__":
    folder = Path("out/calibration")
    (RESOURCES / "models/calibrated.toml").write_text(calibrate(Path(sys.argv[1]), folder), "utf-8")
    print(json.dumps(json.loads((folder / "summary.json").read_bytes())["totals"], indent=1))
