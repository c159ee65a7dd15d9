"""A simulated Rg wave of known size, through the real responses of ObsPy's example inventory."""

from pathlib import Path

import numpy as np
import obspy
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seismorisk_core.blasts import class_to_magnitude, magnitude_to_class
from tests import plain
from tests.blast_inputs import write_records

ORIGIN, EVENT, RATE = obspy.UTCDateTime("2009-08-24T00:20"), (12.2, 48.3), 100
SIZE = "blast-magnitude events.csv --records records --inventory stations.xml -o out --no-report"
BROADBAND, OTHER, SHORT = "GR.FUR..HHZ", "GR.WET..HHZ", "BW.RJOB..EHZ"
# The study of the Voronezh massif, Russian Journal of Seismology, 2022, 4(2), for K from 2 to 9.
ROWS = {
    "rautian": (0.23, 0.56, 0.90, 1.23, 1.57, 1.90, 2.20, 2.78),
    "voronezh": (0.27, 0.62, 0.96, 1.11, 1.30, 1.56, 2.09, 2.61),
}


def counts(code, ms, hz=0.6, origin=ORIGIN):
    """From 100 s before the origin time."""
    inventory = obspy.read_inventory()
    place = inventory.get_coordinates(code, origin)
    km = plain.distance(*EVENT, place["longitude"], place["latitude"])
    metres = 1e-6 / hz * 10 ** (ms - 1.66 * np.log10(km / 111.195) - 3.3)
    late = np.arange(300 * RATE) / RATE - 100 - km / 2.5
    ground = metres * np.exp(-((late / 6) ** 2)) * np.cos(2 * np.pi * hz * late)
    response = inventory.get_response(code, origin).get_evalresp_response(
        1 / RATE, len(late), "DISP"
    )[0]
    return np.fft.irfft(np.fft.rfft(ground) * response) + np.random.default_rng(0).normal(
        0, 2, len(late)
    )


def write(channels, origin=ORIGIN):
    write_records(Path(f"records/{origin.day}.mseed"), origin - 100, channels, RATE)


@pytest.fixture(autouse=True)
def inputs(here):
    obspy.read_inventory().write("stations.xml", "STATIONXML")
    Path("events.csv").write_text(f"time,lon,lat\n{ORIGIN},{EVENT[0]},{EVENT[1]}\n")


@pytest.mark.parametrize("hz", [0.45, 0.6, 0.75])
@pytest.mark.parametrize(
    "short_period", [ORIGIN, obspy.UTCDateTime("2007-03-01")], ids=["EH", "Lennartz"]
)
def test_short_period_and_broadband_sensors_give_the_true_ms(command, hz, short_period):
    origin = short_period
    Path("events.csv").write_text(f"time,lon,lat\n{origin},{EVENT[0]},{EVENT[1]}\n")
    write({code: counts(code, 2.4, hz, origin) for code in (BROADBAND, SHORT)}, origin)
    command(SIZE)
    readings, event = pd.read_csv("out/readings.csv"), pd.read_csv("out/events.csv").iloc[0]
    assert np.ptp(readings["ms"]) < 0.005
    assert (event["ms"], event["stations"]) == (pytest.approx(2.4, abs=0.04), 2)
    assert readings["period"].tolist() == pytest.approx([1 / hz] * 2, rel=0.02)


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda c: np.clip(c, -0.5 * c.max(), 0.5 * c.max()), "clipped"),
        (
            lambda c: np.where(np.abs(np.arange(len(c)) - 13_000) < 200, 0, c + 900),
            "a gap in the record",
        ),
        (lambda c: np.random.default_rng(1).normal(0, 900, len(c)), "noisy"),
        (lambda c: c[:12_900], "the record ends too soon"),
    ],
)
def test_a_bad_channel_is_left_out_with_its_reason(command, spoil, reason):
    write({BROADBAND: spoil(counts(BROADBAND, 2)), SHORT: counts(SHORT, 2)})
    assert reason in command(SIZE)
    assert pd.read_csv("out/events.csv").loc[0, ["ms", "stations"]].tolist() == pytest.approx(
        [2, 1], abs=0.02
    )


def test_counts_with_no_response_are_refused(refusal):
    write({BROADBAND: counts(BROADBAND, 2)})
    assert "no response" in refusal("blast-magnitude events.csv --records records -o out")
    inventory = obspy.read_inventory()
    for channel in inventory[0][0]:
        channel.response = None
    inventory.write("stations.xml", "STATIONXML")
    assert "no instrument response for GR.FUR..HHZ" in refusal(SIZE)


def test_corrections_undo_each_stations_ground_and_can_be_fed_back(command):
    ground, origins = {BROADBAND: 0.3, OTHER: 0, SHORT: -0.2}, (ORIGIN, ORIGIN + 86_400)
    pd.DataFrame({"time": map(str, origins), "lon": EVENT[0], "lat": EVENT[1]}).to_csv("events.csv")
    for origin, ms in zip(origins, (2, 2.5), strict=True):
        write({code: counts(code, ms + more) for code, more in ground.items()}, origin)
    command(SIZE.replace("-o out", "-o first"))
    command(SIZE + " --corrections first")
    for folder in ("first", "out"):
        found = pd.read_csv(f"{folder}/corrections.csv").set_index("station")["correction"]
        assert found.to_dict() == pytest.approx({"FUR": -0.3, "WET": 0, "RJOB": 0.2}, abs=0.01)
    assert pd.read_csv("out/events.csv")["ms_std"].max() < 0.01


def test_a_calibration_table_replaces_the_prague_curve(command):
    write({code: counts(code, 2) for code in (BROADBAND, OTHER)})
    km = np.array([10, 90])
    pd.DataFrame({"distance": km, "calibration": 1.66 * np.log10(km / 111.195) + 3.8}).to_csv(
        "c.csv"
    )
    assert "beyond the calibration table" in command(SIZE + " --calibration c.csv")
    assert pd.read_csv("out/events.csv")["ms"][0] == pytest.approx(2.5, abs=0.02)


@pytest.mark.parametrize(("relation", "error"), [("rautian", 0.025), ("voronezh", 1e-9)])
def test_the_published_rows_are_reproduced(command, relation, error):
    pd.DataFrame({"Класс": [*range(2, 10), 10]}).to_csv("k.csv", index=False)
    command(f"convert-magnitude k.csv --from K --to MS --relation {relation} -o out")
    found = pd.read_csv("out/events.csv")
    assert found["ms"][:8].tolist() == pytest.approx(ROWS[relation], abs=error)
    assert found["extrapolated"].tolist() == [False] * 8 + [relation == "voronezh"]


@given(st.floats(-1, 7), st.sampled_from(list(ROWS)))
def test_a_magnitude_comes_back_from_its_class(magnitude, relation):
    k = magnitude_to_class(magnitude, relation)
    assert class_to_magnitude(k, relation) == pytest.approx(magnitude, abs=1e-9)


def test_a_fit_recovers_the_line_though_both_scales_have_errors(command, refusal):
    rng = np.random.default_rng(3)
    k = rng.uniform(6, 11, 2000)
    pairs = {"K": k + rng.normal(0, 0.45, 2000), "ML": 0.5 * k - 1.9 + rng.normal(0, 0.25, 2000)}
    pd.DataFrame(pairs).to_csv("pairs.csv", index=False)
    Path("mixed.csv").write_text("magnitude,magnitude_type\n7,K\n10,K\n3.3,ML\n4,mb\n")
    command("convert-magnitude mixed.csv --from K --to ML --pairs pairs.csv -o out")
    found = pd.read_csv("out/events.csv")["ml"].tolist()
    assert found == pytest.approx([1.6, 3.1, 3.3, np.nan], abs=0.03, nan_ok=True)
    assert "--pairs" in refusal("convert-magnitude mixed.csv --from mb --to ML -o out")


def test_energy_classes_are_not_taken_for_magnitudes(refusal):
    Path("k.csv").write_text("time,lon,lat,magnitude\n2024-03-01 10:11:12,87,54,11.5\n")
    assert "--from K" in refusal("convert-magnitude k.csv --from MS --to K -o out")
    assert "energy class" in refusal("blast-screen k.csv -o out")
