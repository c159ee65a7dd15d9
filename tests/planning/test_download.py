"""Expected values are the events that the tests' own server holds."""

from itertools import repeat
from pathlib import Path

import pandas as pd
import pytest

from seismorisk_core.io import fdsn
from tests.fdsn_server import fdsn_server, served_events
from tests.helpers import contents

LINE = (
    "download-catalogue --extent 170,50,-170,60 --start 2000-01-01 --end 2012-01-01 -o out "
    "--timeout 0.4"
)


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(fdsn, "_FIRST_PAUSE_S", 0)


@pytest.mark.parametrize(
    "server",
    [
        {"limit": 9, "over": 413},
        {"limit": 9, "over": 400},
        {"limit": 9, "over": "newest"},
        {"limit": 9, "over": "oldest"},
        {"limit": 3, "over": "newest"},
        {"limit": 3, "over": "oldest"},
        {"limit": 30, "faults": [503, None, 500, 429, "slow", None, "cut"]},
        {"faults": ["wait"]},
        {"slow_over": 30},
    ],
    ids=str,
)
def test_every_event_arrives_once(here, command, server):
    with fdsn_server(**server) as url:
        command(f"{LINE} --no-report --service {url}")
    columns = ["event", "lon", "lat", "depth", "magnitude"]
    found = pd.read_csv("out/events.csv")
    assert found["time"].is_monotonic_increasing
    assert sorted(found[columns].values.tolist()) == sorted(
        served_events()[columns].values.tolist()
    )


def test_the_result_goes_into_catalogue(here, command):
    with fdsn_server() as url:
        command(f"{LINE} --min-magnitude 4.2 --service {url}/fdsnws/event/1/query")
    assert len(pd.read_csv("out/events.csv")) == (served_events()["magnitude"] >= 4.2).sum()
    assert Path("out/map.png").exists()
    assert "of mb 4.2 or more" in command(
        "catalogue out --completeness 2001:4.2 --no-report -o sources"
    )


def test_the_table_is_the_same_in_every_language(here, command):
    with fdsn_server() as url:
        for code in ("en", "ru"):
            command(f"{LINE} --no-report --service {url} --language {code} -o {code}")
    assert Path("ru/events.csv").read_bytes() == Path("en/events.csv").read_bytes()


def test_no_events_is_an_empty_layer_and_a_warning(here, command):
    with fdsn_server() as url:
        assert "no such event" in command(f"{LINE} --min-magnitude 9.5 --service {url}")
    assert pd.read_csv("out/events.csv").empty


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (503, "unavailable"),
        (400, "database is down"),
        (404, "404"),
        ("cut", "not valid XML"),
        ("slow", "in time"),
    ],
)
def test_a_service_that_fails_half_way_leaves_the_earlier_result(
    here, command, refusal, fault, words
):
    with fdsn_server() as url:
        command(f"{LINE} --no-report --service {url}")
    before = contents(Path("out"))
    with fdsn_server(20, "newest", [None, None, *repeat(fault, 50)]) as url:
        assert words in refusal(f"{LINE} --retries 1 --service {url}")
    assert contents(Path("out")) == before


def test_slips_are_refused_before_any_request(here, refusal):
    assert "neither a data centre" in refusal(f"{LINE} --service nowhere")
    with fdsn_server() as url:
        assert "WEST,SOUTH,EAST,NORTH" in refusal(f"{LINE} --service {url} --extent 38,51,38,45")
        assert "before --end" in refusal(f"{LINE} --service {url} --start 2020-01-01")
