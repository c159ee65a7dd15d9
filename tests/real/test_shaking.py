"""Allen's equation and real ruptures, against observed intensities and their listed distances."""

import numpy as np
import pandas as pd

from benchmarks.shaking import bias_and_rms, misses
from seismorisk_core import api


def test_shaking_agrees_with_what_was_felt(data):
    found = misses(data / "intensity", draws=2)
    bias, rms = bias_and_rms(found, "allen")
    assert abs(bias) < 0.25 and rms < 1.0
    # With fewer, so few are left to score on that two draws would tell nothing.
    many = found[found.groupby("event")["event"].transform("size") >= 30]
    assert bias_and_rms(many, "held")[1] < 0.8
    known = found.dropna(subset="our_km")
    assert known["event"].nunique() == 23
    allowed = np.maximum(1, 0.02 * known["rupture_km"])
    assert ((known["our_km"] - known["rupture_km"]).abs() <= allowed).all()


def test_every_real_rupture_runs_as_it_is_with_no_doubt_of_it(data):

    world = pd.read_csv(data / "intensity/world.csv").assign(population=1)
    for path in (data / "intensity/ruptures").glob("*.json"):
        result = api.scenario(
            world.loc[world["event"] == path.stem, ["lon", "lat", "population"]], rupture=path
        )
        assert len(result.tables["rupture"]) == 1
        assert not [text for text in result.warnings if "rupture" in text]
