"""Simulated sounds, bulletins and catalogues, whose truth is known."""

import json
from pathlib import Path

import numpy as np
import obspy
import pandas as pd
import pytest

import seismorisk_core as sr
from seismorisk_core.blasts import _simulation as simulation
from seismorisk_core.io.inventory import write_flat_inventory
from seismorisk_core.jobs.blasts._simulated import write_simulated_quarry
from tests.blast_inputs import DAY, simulated_country, write_records


@pytest.mark.parametrize(("bearing", "lon"), [(2, 87), (250, 179.9995)])
def test_a_plane_wave_gives_its_direction_and_speed_with_a_microphone_dead(
    here, command, bearing, lon
):
    rng, km = np.random.default_rng(0), np.array([(0, 0), (0.15, 0), (0, 0.15), (-0.1, -0.1)])
    wave = np.fft.rfft(np.r_[np.zeros(4000), 900 * rng.normal(size=1200), np.zeros(2800)])
    early = km @ (np.sin(np.radians(bearing)), np.cos(np.radians(bearing))) / 0.34
    data = np.fft.irfft(wave * np.exp(2j * np.pi * np.outer(early, np.fft.rfftfreq(8000, 1 / 40))))
    data += rng.normal(0, 200, data.shape)
    data[3, 3000:] = 0
    codes = [f"XX.AR{n}..BDF" for n in range(4)]
    write_records(Path("air.mseed"), DAY, dict(zip(codes, data, strict=True)))
    places = np.c_[(lon + km[:, 0] / 55.6 + 180) % 360 - 180, 60 + km[:, 1] / 111.2]
    write_flat_inventory(Path("air.xml"), dict(zip(codes, places, strict=True)), 1)
    command("infrasound air.mseed --inventory air.xml -o out --no-report")
    (found,) = pd.read_csv("out/detections.csv").itertuples()
    assert (found.back_azimuth - bearing + 180) % 360 == pytest.approx(180, abs=2)
    assert (found.station, found.velocity) == ("AR", pytest.approx(0.34, abs=0.01))
    assert 100 <= obspy.UTCDateTime(found.time) - DAY <= 130


def test_candidates_sounds_and_the_bulletin_are_joined(here, command):
    """The array is 90 km south of the quarry, so a sound takes 300 s and comes from the north."""
    candidates = [(0, 0.3), (3000, 0.9), (6000, 0.3), (9000, 0.3), (12_000, 0.35), (12_020, 0.35)]
    rows = [
        {"quarry": "Q", "time": DAY + s, "lon": 87, "lat": 54, "correlation": c}
        for s, c in candidates
    ]
    pd.DataFrame(rows).to_csv("candidates.csv", index=False)
    sounds = [(300, -4), (6300, 15), (9400, 0), (12_301, 1)]
    place = {"Latitude": 54 - 90 / 111.195, "Longitude": 87, "Name": ""}
    rows = [
        {"Peak F-Stat Time (UTC)": str(DAY + s)[:19], "Back Azimuth": a} | place for s, a in sounds
    ]
    Path("sounds.json").write_text(json.dumps(rows))
    events = [(2, 54.1), (3001, 56), (6000, 54), (20_000, 54)]
    rows = [{"time": DAY + s, "lon": 87, "lat": lat, "ml": 2.1, "note": s} for s, lat in events]
    pd.DataFrame(rows).to_csv("bulletin.csv", index=False)
    command("blast-identify candidates.csv --infrasound sounds.json --bulletin bulletin.csv -o out")
    blasts = pd.read_csv("out/blasts.csv")
    assert [obspy.UTCDateTime(time) - DAY for time in blasts["time"]] == [0, 3000, 12_000]
    assert blasts[["heard", "in_bulletin"]].to_numpy().tolist() == [
        [1, True],
        [0, False],
        [1, False],
    ]
    assert blasts.loc[0, ["lat", "bulletin_lat", "moved_km"]].tolist() == pytest.approx(
        [54, 54.1, 11.12], abs=0.01
    )
    assert pd.read_csv("out/earthquakes.csv")["note"].tolist() == [3001, 6000, 20_000]
    written = obspy.read_events("out/events.xml")
    assert obspy.io.quakeml.core._validate("out/events.xml")
    assert (
        sorted(event.event_type for event in written) == ["earthquake"] * 3 + ["quarry blast"] * 3
    )
    assert [origin.latitude for origin in written[0].origins] == [54, 54.1]


def screened(events, **options):
    sr.run("blast-screen", events, "out", no_report=True, **options)
    return pd.read_csv("out/events.csv")


@pytest.mark.parametrize(
    "country",
    [
        {"hours": [(13,), (16.5,), (11, 15)]},
        {"hours": [(3,), (6, 14, 22), (19,)], "rest_days": ()},
        {"hours": [(12,), (17,)], "rest_days": (4,), "error_km": 8, "lon": 179},
    ],
    ids=["by day", "underground mines", "Friday off, poor locations, across 180"],
)
def test_each_places_own_timetable_is_learnt(here, country):
    found = screened(simulated_country(1, **country))
    assert found["truth"][found["is_blast"]].mean() > 0.97
    assert found["is_blast"][found["truth"]].mean() > 0.85
    assert 5 <= len(pd.read_csv("out/suspected_quarries.csv").query("blasts > 20")) <= 6


def test_aftershocks_that_start_at_noon_are_no_blasts(here):
    rng = np.random.default_rng(4)
    # By Omori's law, shallow, and in one spot.
    days = 0.01 * ((30 / 0.01) ** rng.random(300) - 1)
    start = pd.Timestamp("2024-06-05 12:00") - pd.Timedelta(hours=70 / 15)
    shocks = {
        "time": start + pd.to_timedelta(days, "D").round("s"),
        "lon": rng.normal(70, 0.01, 300),
        "lat": 48.0,
    }
    shocks = pd.DataFrame(shocks).assign(magnitude=1 + rng.exponential(0.43, 300), truth=False)
    events = pd.concat([simulated_country(2, [(12,), (14,)]), shocks])
    events["depth"] = np.where(events["truth"], 0.5, rng.uniform(2, 20, len(events)))
    events.iloc[-300:, -1] = rng.uniform(0, 3, 300)
    assert not screened(events)["is_blast"][-300:].any()


def test_a_catalogue_with_no_blasts_loses_nothing_and_its_types_are_not_read(here):
    events = simulated_country(3, [(12,)]).query("not truth").assign(event_type="quarry blast")
    assert not screened(events)["is_blast"].any()


def test_quarries_and_records_add_their_evidence(here):
    write_simulated_quarry(here)
    truth = simulation.simulate_events().query("in_bulletin")["is_blast"].to_numpy()
    quarry = pd.DataFrame([simulation.QUARRY], columns=["lon", "lat"])
    records = {"records": "simulated_quarry_records", "inventory": "simulated_stations.xml"}
    found = screened("simulated_bulletin.csv", quarries=quarry, **records)
    assert (found["is_blast"] == truth).all()
    assert found["reasons"][truth].str.contains("for:.*from a quarry").mean() > 0.7
    assert found["reasons"][truth].str.contains("for:[^;]*S/P").mean() > 0.7
    assert found["reasons"][~truth].str.contains("against:.*S/P").sum() >= 5


@pytest.mark.parametrize("zone", ["UTC", "+07:00"])
def test_bare_dates_are_no_timetable(here, command, zone):
    events = simulated_country(3, [(12,)]).query("not truth").head(400)
    dates = pd.to_datetime(events["time"]).dt.strftime("%Y-%m-%d")
    events.assign(time=dates).to_csv("dates.csv", index=False)
    assert "no times of day" in command(f"blast-screen dates.csv --timezone {zone} -o out")
    assert not pd.read_csv("out/events.csv")["is_blast"].any()
    is_bare = np.arange(len(events)) < 200
    times = pd.to_datetime(events["time"]).dt.strftime("%Y-%m-%d %H:%M:%S")
    found = screened(events.assign(time=times.mask(is_bare, dates)), timezone=zone)
    assert not found["is_blast"].any()
    assert found["blast_probability"].isna().tolist() == is_bare.tolist()


def test_by_dates_alone_the_working_week_finds_quarries(here):
    events = simulated_country(1, [(13,)])
    found = screened(events.assign(time=pd.to_datetime(events["time"]).dt.strftime("%Y-%m-%d")))
    assert found["truth"][found["is_blast"]].mean() > 0.9
    assert found["is_blast"][found["truth"]].mean() > 0.2  # against 0.85 with the hours


def test_a_mine_that_never_rests_is_undecided(here):
    events, rng = simulated_country(1, [(13,)]), np.random.default_rng(0)
    start = pd.to_datetime(events["time"]).min()
    mine = pd.DataFrame(rng.normal((73, 51), 0.01, (200, 2)), columns=["lon", "lat"]).assign(
        time=start + pd.to_timedelta(rng.uniform(0, 360, 200), "D").round("s"),
        magnitude=1 + rng.exponential(0.4, 200),
    )
    found = screened(pd.concat([events, mine]))
    assert found["undecided"][-200:].mean() > 0.95 > 0.01 > found["undecided"][:-200].mean()
    assert (found["likely_mine"].notna() == found["undecided"]).all()
    assert found["blast_probability"][found["undecided"]].isna().all()
