"""Expected values are those from which the picks and the records were simulated."""

from pathlib import Path

import numpy as np
import obspy
import pandas as pd
import pytest
import shapely
from obspy.io.quakeml.core import _validate
from pyproj import Transformer

import seismorisk_core as sr
from seismorisk_core.io.records import write_miniseed
from seismorisk_core.mine._velocity import Velocities

SPEEDS = {"vp": 5500, "vs": 3200}
START = np.datetime64("2025-04-21T06:00", "us")


def network(seed=0, height=700):
    rng = np.random.default_rng(seed)
    xyz = np.c_[rng.uniform(-750, 750, (12, 2)), rng.uniform(-0.5, 0.5, 12) * height - 500]
    return pd.DataFrame(xyz, columns=list("xyz")).assign(station=[f"S{i}" for i in range(12)])


def simulated(sensors, count, *, noise=1e-3, wrong=0.5, z=(-750, -250), model=None, delays=0):
    """The true positions, and P and S picks at every sensor."""
    rng, at = np.random.default_rng(1), sensors[list("xyz")].to_numpy()
    truth = np.c_[rng.uniform(-500, 500, (count, 2)), rng.uniform(*z, count)]
    times = np.linalg.norm(truth[:, None] - at, axis=2)[..., None] / tuple(SPEEDS.values())
    if model:
        times = model.travel(truth[:, None, None], at[None, :, None], np.array([[[0, 1]]]))[0]
    times = (times + delays + rng.normal(0, noise, times.shape)).reshape(count, -1)
    bad = np.flatnonzero(rng.random(count) < wrong)
    times[bad, rng.integers(0, times.shape[1], len(bad))] += rng.choice(
        [-1, 1], len(bad)
    ) * rng.uniform(0.03, 0.2, len(bad))
    index = pd.MultiIndex.from_product(
        [range(count), sensors["station"], ["P", "S"]], names=["event", "station", "phase"]
    )
    micro = np.round((times + 60 * np.arange(count)[:, None]) * 1e6).ravel()
    return truth, index.to_frame(index=False).assign(time=START + micro.astype("timedelta64[us]"))


def misses(result, truth):
    events = result["layer"]("events")
    return events, events[list("xyz")].to_numpy() - truth


@pytest.mark.parametrize("options", [SPEEDS, SPEEDS | {"pick_error": 1e-3}, {"fit_velocity": True}])
def test_98_percent_come_within_12_m_and_the_errors_hold_95(job, options):
    truth, picks = simulated(network(), 1500)
    result = job("locate", picks, sensors=network(), **options)
    events, miss = misses(result, truth)
    assert np.mean(np.linalg.norm(miss, axis=1) < 12) >= 0.98
    in_ellipse = shapely.contains_xy(
        result["layer"]("ellipses").geometry.to_numpy(), *truth[:, :2].T
    )
    major, minor = (
        np.c_[np.sin(a) * np.cos(p), np.cos(a) * np.cos(p), -np.sin(p)]
        for a, p in (
            np.radians(events[[f"{axis}_azimuth", f"{axis}_plunge"]].to_numpy().T)
            for axis in ("major", "minor")
        )
    )
    along = np.stack(
        [(miss * axis).sum(axis=1) for axis in (major, np.cross(major, minor), minor)], axis=1
    )
    in_ellipsoid = (
        (along / events[["semi_major", "semi_middle", "semi_minor"]].to_numpy()) ** 2
    ).sum(axis=1) <= 1
    for held in (
        np.hypot(*miss[:, :2].T) <= events["error_h"],
        np.abs(miss[:, 2]) <= events["error_z"],
        in_ellipse,
        in_ellipsoid,
    ):
        assert np.mean(held) == pytest.approx(0.95, abs=0.02)
    late = (
        pd.to_datetime(events["time"]).dt.tz_localize(None) - START
    ).dt.total_seconds() - 60 * np.arange(1500)
    assert late.abs().quantile(0.95) < 0.002
    assert (result["totals"]["vp"], result["totals"]["vs"]) == pytest.approx(
        (5500, 3200), rel=0.002
    )


def test_picks_worse_than_stated_widen_the_errors(job):
    truth, picks = simulated(network(), 400, noise=4e-3, wrong=0)
    result = job("locate", picks, sensors=network(), pick_error=1e-3, **SPEEDS)
    events, miss = misses(result, truth)
    assert np.mean(np.abs(miss[:, 2]) <= events["error_z"]) == pytest.approx(0.95, abs=0.035)
    assert any("larger than --pick-error" in text for text in result["warnings"])


def test_sensors_in_one_plane_are_flagged_and_z_range_settles_it(job):
    flat = network(height=0)
    truth, picks = simulated(flat, 100, z=(-350, -200))
    events, miss = misses(job("locate", picks, sensors=flat, **SPEEDS), truth)
    assert events["flags"].str.contains("cannot tell above from below").all()
    assert not events["depth_resolved"].any()
    assert np.mean(np.abs(miss[:, 2]) <= events["error_z"]) >= 0.95
    events, miss = misses(job("locate", picks, sensors=flat, z_range=(-500, 0), **SPEEDS), truth)
    assert events["depth_resolved"].all()
    assert np.abs(miss).max() < 40


def test_flat_layers_are_read_in_any_order(job):
    model = Velocities(
        np.array([[3000.0, 4500, 5800], [1700, 2600, 3300]]), np.array([-350.0, -600])
    )
    truth, picks = simulated(network(), 150, model=model)
    layers = pd.DataFrame(
        {"top": [-600, 0, -350], "vp (km/s)": [5.8, 3, 4.5], "vs": [3300, 1700, 2600]}
    )
    miss = misses(job("locate", picks, sensors=network(), layers=layers), truth)[1]
    assert np.mean(np.linalg.norm(miss, axis=1) < 12) >= 0.95


@pytest.mark.parametrize("timed", [False, True])
def test_shots_give_the_velocities_and_the_delays_and_stay_out_of_the_hazard(job, timed):
    delays = np.random.default_rng(2).normal(0, 0.005, (12, 1)) * (1, 1.7)
    truth, picks = simulated(network(), 200, delays=delays)
    shots = pd.DataFrame(truth[:8], columns=list("xyz")).assign(event=range(8))
    shots = shots.assign(time=START + np.arange(8) * np.timedelta64(60, "s")) if timed else shots
    result = job("locate", picks.assign(energy=500), sensors=network(), shots=shots)
    assert (result["totals"]["vp"], result["totals"]["vs"]) == pytest.approx((5500, 3200), rel=0.01)
    assert np.std(result["layer"]("sensors")["delay_p"] - delays[:, 0]) < 0.001
    assert np.mean(np.linalg.norm(misses(result, truth)[1], axis=1) < 12) >= 0.97
    assert job("mine-blocks", result["folder"])["totals"]["events"] == 192


def test_an_event_that_cannot_be_located_stays_with_its_reason(job):
    _, picks = simulated(network(), 30, wrong=0)
    picks = picks[(picks["event"] != 3) | (picks["station"] == "S0")].assign(energy=500.0)
    picks.loc[picks["event"] == 5, "time"] += pd.to_timedelta(
        np.random.default_rng(0).uniform(0, 3, 24), "s"
    ).round("us")
    picks.loc[picks["event"] == 7, "energy"] = np.nan
    result = job("locate", picks, sensors=network(), no_report=False, **SPEEDS)
    status = result["layer"]("events")["status"]
    assert status[3] == "not located: only 2 picks at 1 sensor; it needs 4 at 3"
    assert status[5].startswith("not located: its picks disagree")
    assert status[7].startswith("located, not sized")
    assert (status == "located").sum() == 27
    events = pd.read_csv(result["folder"] / "events.csv")
    codes = ["few_picks", "disagreeing_picks", "no_energy", "located"]
    assert events["status_code"][[3, 5, 7, 8]].tolist() == codes
    assert job("mine-blocks", events.drop(columns="status"))["totals"]["events"] == 27
    # As the warning advises for an event that could not be sized.
    events.loc[7, "energy"] = 500.0
    assert job("mine-blocks", events)["totals"]["events"] == 28
    for source in (result["folder"], result["folder"] / "events.csv"):
        mapped = job("mine-blocks", source, no_report=False)
        assert mapped["totals"]["events"] == 27
        assert (
            "3 events left out"
            in (mapped["folder"] / "report.html").read_text("utf-8").partition("<img")[0]
        )


def test_sensors_in_one_borehole_locate_nothing(job):
    hole = network().assign(x=0.0, y=0.0)
    events = job("locate", simulated(hole, 3)[1], sensors=hole, no_report=False, **SPEEDS)["layer"](
        "events"
    )
    assert events["status"].str.startswith("not located").all()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (
            lambda p, s: (p.replace("S3", "S99"), s),
            'row 7, column "station": "S99" is not a sensor',
        ),
        (
            lambda p, s: (p, s.replace("S3", "S2")),
            'row 3, column "station": "S2" is listed more than once',
        ),
        (lambda p, s: (p.replace("S", "Q"), s), '"Q" is not a phase'),
        (lambda p, s: (p.replace("S", "P"), s), "picked twice"),
        (lambda p, s: (p.assign(energy=-1), s), 'column "energy": "-1" is impossible'),
    ],
)
def test_bad_picks_and_sensors_are_named(job, change, cause):
    picks, sensors = change(simulated(network(), 2)[1], network())
    with pytest.raises(sr.InputError, match=cause):
        job("locate", picks, sensors=sensors, **SPEEDS)


def test_with_a_crs_the_events_go_out_as_valid_quakeml(job):
    truth, picks = simulated(network(), 3, noise=0, wrong=0)
    sensors = network().assign(x=network()["x"] + 15_500_000, y=network()["y"] + 5_850_000)
    path = job("locate", picks, sensors=sensors, crs=28415, **SPEEDS)["folder"] / "events.xml"
    assert _validate(str(path))
    origin = obspy.read_events(str(path))[0].preferred_origin()
    lon, lat = Transformer.from_crs(28415, 4326, always_xy=True).transform(
        *(truth[0, :2] + np.array([15_500_000, 5_850_000]))
    )
    assert (origin.longitude, origin.latitude, len(origin.arrivals)) == pytest.approx(
        (lon, lat, 24), abs=1e-6
    )
    assert origin.depth == pytest.approx(-truth[0, 2], abs=0.05)


def write_records(path, source, start=START, change=lambda name, data: data):
    """Decaying sines of amplitude A / r. Returns the energy, by the closed form."""
    time, motions, omega, decay = np.arange(4000) / 4000 - 0.1, {}, 2 * np.pi * 150, 0.01
    for number, sensor in enumerate(network().itertuples()):
        ray = np.array([sensor.x, sensor.y, sensor.z]) - source
        data = np.random.default_rng(number).normal(0, 1e-7, (3, len(time)))
        for speed, size, direction in ((5500, 0.02, ray), (3200, 0.08, np.cross(ray, (0, 0, 1)))):
            since = np.maximum(time - np.linalg.norm(ray) / speed, 0)
            wave = size / np.linalg.norm(ray) * np.sin(omega * since) * np.exp(-since / decay)
            data += np.outer(direction / np.linalg.norm(direction), wave)
        motions[sensor.station] = 4000.0, change(sensor.station, data)
    channels = {
        f".{station}..GH{axis}": samples.astype(np.float32)
        for station, (_, data) in motions.items()
        for axis, samples in zip("ENZ", data, strict=True)
    }
    rate = next(iter(motions.values()))[0]
    write_miniseed(Path(path), start - np.timedelta64(100, "ms"), rate, channels)
    integral = decay / 4 * (omega * decay) ** 2 / (1 + (omega * decay) ** 2)
    return 4 * np.pi * 2700 * (5500 * 0.02**2 + 3200 * 0.08**2) * integral


def test_records_go_through_pick_and_locate_to_their_energy(job, tmp_path):
    truth = np.array([[100.0, -50, -400], [-200, 300, -650]])
    energy = write_records(tmp_path / "first [1].mseed", truth[0])
    # Most sensors of the second are clipped, which would lower its median.
    write_records(
        tmp_path / "second.mseed",
        truth[1],
        START + np.timedelta64(9, "s"),
        lambda name, data: (
            np.clip(data, *np.abs(data).max() * np.array([-0.2, 0.2]))
            if int(name[1:]) < 8
            else data
        ),
    )
    picked = job("pick", tmp_path, no_report=False)
    first = picked["layer"]("picks").query("event == 'first [1]'").merge(network(), on="station")
    expected = np.linalg.norm(first[list("xyz")] - truth[0], axis=1) / first["phase"].map(
        {"P": 5500, "S": 3200}
    )
    assert len(first) == 24
    assert (
        (pd.to_datetime(first["time"]).dt.tz_localize(None) - START).dt.total_seconds() - expected
    ).abs().max() < 0.001
    result = job(
        "locate", picked["folder"], sensors=network(), records=tmp_path / "*.mseed", **SPEEDS
    )
    events, miss = misses(result, truth)
    assert np.abs(miss).max() < 3
    assert events["energy"].tolist() == pytest.approx([energy, energy], rel=0.03)
    assert "8 sensor records left out of the energy: clipped." in result["warnings"]


def test_counts_are_never_taken_for_velocity(job, tmp_path):
    energy = write_records(
        tmp_path / "a.mseed", np.array([0.0, 0, -500]), change=lambda _, data: data * 1e8
    )
    options = {"sensors": network(), "records": tmp_path, **SPEEDS}
    picks = job("pick", tmp_path)["folder"]
    with pytest.raises(sr.InputError, match=r"a\.mseed: the record of S0 is in counts"):
        job("locate", picks, **options)
    assert job("locate", picks, gain=1e8, **options)["layer"]("events")["energy"][
        0
    ] == pytest.approx(energy, rel=0.03)


def test_noise_gives_no_pick_and_other_files_no_records(job, tmp_path):
    obspy.read().write(str(tmp_path / "stream.pickle"), format="PICKLE")
    with pytest.raises(sr.InputError, match="no records in miniSEED"):
        job("pick", tmp_path)
    write_records(
        tmp_path / "a.mseed",
        np.zeros(3),
        change=lambda name, data: np.random.default_rng(int(name[1:])).normal(size=data.shape),
    )
    with pytest.raises(sr.InputError, match="no record has a clear onset"):
        job("pick", tmp_path)
