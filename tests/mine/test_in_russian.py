"""The language changes what people read, and nothing that programs read."""

import re

import pandas as pd
import pytest

import seismorisk_core as sr
from seismorisk_core.mine._simulation import simulate_mine

MINE = simulate_mine()
ROUTES = pd.DataFrame({"wkt": ["LINESTRING Z (0 250 -650, 850 250 -650)"]})


def few_picks():
    """Twenty events, of which the first has too few picks and the second no energy."""
    picks = MINE.picks[MINE.picks["event"] <= "sim0020"]
    picks = picks[(picks["event"] != "sim0001") | (picks["station"] == "G01")]
    return picks.assign(energy=picks["energy"].mask(picks["event"] == "sim0002"))


def kept_files(result):
    paths = [*result["folder"].glob("*.csv"), *result["folder"].glob("*.toml")]
    return {path.name: path.read_text("utf-8") for path in paths}


@pytest.mark.parametrize(
    ("name", "source", "options"),
    [
        ("mine-blocks", MINE.events, {"workings": ROUTES}),
        ("mine-headings", MINE.events, {"routes": ROUTES}),
        ("mine-zones", MINE.events, {"workings": ROUTES}),
        ("mine-history", MINE.events, {"step": "5"}),
        ("mine-calibrate", MINE.events, {"large": 2000}),
        ("recurrence", MINE.events, {}),
        ("locate", few_picks(), {"sensors": MINE.sensors, "vp": 4800, "z_range": (-650, -600)}),
    ],
)
def test_tables_totals_and_criteria_are_the_same_in_russian(job, name, source, options):
    english, russian = (job(name, source, language=code, **options) for code in ("en", "ru"))
    assert kept_files(english) == kept_files(russian) != {}
    assert english["totals"] == russian["totals"]
    assert len(english["warnings"]) == len(russian["warnings"])
    assert all(re.search("[а-я]", text) for text in russian["warnings"] + russian["assumptions"])


def test_a_russian_report_says_why_an_event_was_not_located(job):
    result = job(
        "locate",
        few_picks(),
        sensors=MINE.sensors,
        vp=4800,
        vs=2800,
        language="ru",
        no_report=False,
    )
    assert "на 1 датчике" in (result["folder"] / "report.html").read_text("utf-8")
    warnings = job("mine-blocks", result["folder"], language="ru")["warnings"]
    assert any("без координат или энергии: 2." in text for text in warnings)


def test_pick_refuses_in_russian(job, tmp_path):
    with pytest.raises(sr.InputError, match=r"[а-я]{4}"):
        job("pick", tmp_path / "absent.mseed", language="ru")
