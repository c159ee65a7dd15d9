"""Expected values are the laws of the simulations, and closed forms."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import seismorisk_core as sr
from seismorisk_core import api
from seismorisk_core.mine import Forecast, Record, Target, apparent_volume, energy_index, outlook
from tests.mine.simulated import START, in_swarms, with_no_memory

pytestmark = pytest.mark.filterwarnings("ignore::seismorisk_core.InputWarning")
GRID = {"plan": True, "edge": 50, "large": 300}


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder, events = tmp_path_factory.mktemp("fit"), in_swarms(1)
    return events, folder, sr.run("mine-forecast", events, folder, no_report=True, **GRID)


def typical(folder):
    """The fading and the blur of the terms that carry the swarms, by their weights."""
    terms = pd.DataFrame(tomllib.loads((folder / "forecast.toml").read_text())["model"]["terms"])
    terms = terms[(terms[1] < 100) & (terms[2] < 300)]
    return np.exp(np.average(np.log(terms[[1, 2]]), axis=0, weights=terms[4]))


def test_the_fit_recovers_the_law_and_beats_the_count(fitted, tmp_path):
    _, folder, summary = fitted
    assert typical(folder) == pytest.approx([2, 40], rel=0.35)
    assert summary["totals"]["has_skill"]
    assert summary["totals"]["bits"] > 0.8
    assert summary["totals"]["expected_over_seen"] == pytest.approx(1, abs=0.1)
    blocks = pd.read_csv(folder / "chances.csv").query("scale == 'block' and cases * given > 50")
    assert (blocks["happened"] / blocks["given"]).between(0.6, 1.4).all()
    sr.run("mine-forecast", in_swarms(2, 6, 70), tmp_path, no_report=True, **GRID)
    assert typical(tmp_path) == pytest.approx([6, 70], rel=0.35)


@pytest.mark.parametrize("plan", [True, False])
def test_events_with_no_memory_give_no_skill_and_the_true_rate(plan):
    found = api.mine_forecast(with_no_memory(plan, 90), large=1000, plan=plan)
    assert "no skill" in found.answer
    assert found.totals["expected"] == pytest.approx(5, rel=0.2)
    assert found.totals["probability"] == pytest.approx(1 - np.exp(-5), abs=0.02)


def test_rare_events_are_scaled_by_the_recurrence_law():
    found = api.mine_forecast(with_no_memory(3), large=1e5, plan=True, horizon=48)
    assert found.totals["expected"] == pytest.approx(0.1, rel=0.5)
    assert "recurrence law" in " ".join(found.warnings)


def test_a_stored_fit_gives_the_same_and_never_looks_ahead(fitted):
    events, folder, summary = fitted
    again = api.mine_forecast(events, forecast=folder)
    assert again.totals == pytest.approx(summary["totals"])
    at = START + pd.Timedelta(days=120)
    whole, past = (
        api.mine_forecast(each, forecast=folder, at=at)
        for each in (events, events[events["time"] <= at])
    )
    assert whole.tables["blocks"].iloc[:, :5].equals(past.tables["blocks"].iloc[:, :5])
    assert "no true forecast" in " ".join(whole.warnings)
    assert whole.tables["blocks"]["expected"].sum() == pytest.approx(
        whole.totals["expected"], rel=0.01
    )


def test_a_stretch_takes_its_block_and_is_measured_along_the_working(fitted):
    events, folder, _ = fitted
    worst = pd.read_csv(folder / "blocks.csv").iloc[0]
    line = shapely.LineString([(worst.x - 325, worst.y), (worst.x + 100, worst.y)])
    panel = shapely.box(worst.x - 125, worst.y - 50, worst.x + 400, worst.y + 50, ccw=False)
    given = pd.DataFrame({"name": ["Drift", "Panel"], "wkt": [line.wkt, panel.exterior.wkt]})
    found = api.mine_forecast(events, forecast=folder, workings=given).tables["workings"]
    assert found["expected"].is_monotonic_decreasing
    drift, inside = found.query("name == 'Drift'"), found.query("inside")
    assert drift["length"].sum() == pytest.approx(425)
    for own, ends in ((drift, [300, 350]), (inside, [100, 150])):
        assert own.iloc[0][["start", "end", "expected"]].tolist() == pytest.approx(
            [*ends, worst.expected]
        )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"edge": 100}, "--edge 50"),
        ({"large": 1e4}, "--large 300"),
        ({"horizon": 8}, "--horizon 24"),
    ],
)
def test_a_fit_for_something_else_is_refused(fitted, tmp_path, options, words):
    with pytest.raises(sr.InputError, match=words):
        sr.run("mine-forecast", fitted[0], tmp_path, forecast=fitted[1], **options)


def test_too_little_to_fit_is_refused_and_the_advice_works(here, refusal, command):
    with_no_memory(1, 10).to_csv("short.csv")
    assert "too short" in refusal("mine-forecast short.csv -o out")
    with_no_memory(1, 30).to_csv("small.csv")
    advice = refusal("mine-forecast small.csv --large 1e9 -o out").split("Give ")[1].split(" or")[0]
    command(f"mine-forecast small.csv --plan --no-report -o out {advice}")
    Path("f.toml").write_text(
        Path("out/forecast.toml").read_text().replace("shape = ", "shape = -")
    )
    assert "model.shape" in refusal("mine-forecast small.csv --forecast f.toml -o again")


@settings(max_examples=25)
@given(st.floats(-1e6, 1e6), st.floats(15, 200), st.booleans())
def test_one_event_is_spread_by_the_normal_law(east, blur, plan):
    time, terms = np.array(["2024-01-01"], "M8[us]"), np.array([[0, 1, blur, 2 * blur, 1]])
    model = Forecast(Target(1, 24, 20, plan), 1, 1, 0, 1, 1, np.ones(12) / 12, 5, terms)
    found = outlook(
        Record(time, np.array([[east, 0, -500]]), np.ones(1)), time[0], model, (0, 0, 0)
    )
    centres, expected = found.blocks(1, 10**7)
    assert expected.sum() == pytest.approx(found.total, rel=0.004)
    mean = np.average(centres, axis=0, weights=expected)
    spread = np.sqrt(np.average((centres - mean) ** 2, axis=0, weights=expected) - 20**2 / 12)
    assert mean[: 3 - plan] == pytest.approx([east, 0, -500][: 3 - plan], abs=11)
    assert spread[: 3 - plan] == pytest.approx([blur, blur, 2 * blur][: 3 - plan], rel=0.03)


def test_energy_index_and_apparent_volume():
    moment = np.repeat(np.geomspace(1e8, 1e12, 20), 2)
    times = np.tile([3, 1 / 3], 20)
    assert energy_index(1e-9 * moment**1.3 * times, moment) == pytest.approx(times)
    # The moment over twice the apparent stress, which is 3e10 x 1e4 / 1e10 = 30 kPa.
    assert apparent_volume(np.array([1e4]), np.array([1e10])) == pytest.approx(1e10 / 6e4)
