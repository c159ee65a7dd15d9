"""Each parser gives a value or our own error, whatever it is fed.

make fuzz runs them at length.
"""

import json
import os
import re
import sqlite3
from contextlib import closing, suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from benchmarks import simulated_faults as faults
from seismorisk_core import InputError, api
from seismorisk_core.io.angles import parse_angle
from seismorisk_core.io.containers import open_table
from seismorisk_core.io.dates import parse_moment, parse_zone
from seismorisk_core.io.numbers import parse_number, parse_numbers
from seismorisk_core.io.reader import read_table
from seismorisk_core.io.times import read_times
from seismorisk_core.io.where import rows_where

AT_LENGTH = int(os.environ.get("SEISMORISK_FUZZ", 0))
fuzz = settings(max_examples=AT_LENGTH or 150, derandomize=not AT_LENGTH)
EVENTS = pd.DataFrame(
    {
        "tag": ["Manual", "Auto", "O'Neil", None],
        "r": [10, 30, None, 50],
        "time": [f"2011-02-1{day} 00:00:00" for day in range(4)],
    }
)


def table(frame):
    return read_table(open_table(frame, "t"), ("time", "date"), {}, lambda text: None)


def texts(*pieces):
    return st.lists(
        st.sampled_from(pieces) | st.text(max_size=2) | st.integers(0, 10**5).map(str), max_size=9
    ).map("".join)


@fuzz
@given(texts(*"0123456789 \xa0.,-−+eE'°′″:NSWс_٣²%", "ш.", "e999", "inf", "nan"))
@example("0e9990")
def test_numbers_and_angles(text):
    for value in (
        parse_number(text),
        parse_number(text, "comma"),
        parse_angle(text, "lon"),
        parse_angle(text, "lat"),
    ):
        assert value is None or not np.isinf(value)
    # The fast path agrees with the slow one.
    value, bad = parse_numbers(pd.Series([text], dtype=object))
    assert bad[0] == (parse_number(text) is None)
    assert bad[0] or value[0] == pytest.approx(parse_number(text), nan_ok=True)


@fuzz
@given(
    texts(
        *"0129 .,-/:+TZ",
        "2011",
        "0001-01-01",
        "9999-12-31",
        "02",
        "30",
        "24:00",
        "23:59:60",
        " pm",
        "фев",
        "UTC",
    ),
    st.booleans(),
)
def test_dates(text, in_two):
    moment = parse_moment(text)
    with suppress(InputError):
        parse_zone(text)
    with suppress(InputError):
        times = read_times(
            table(
                pd.DataFrame({"date": ["2011-02-17"] * in_two or None, "time": [text]}).dropna(
                    axis=1
                )
            )
        )
        assert not np.isnat(times[0])
        assert (
            in_two
            or not moment
            or "/" in text
            or times[0] == np.datetime64(moment.time)
            or moment.time.day > 12
        )


@fuzz
@given(
    texts(
        *"()'\",=<>%",
        " AND ",
        " OR ",
        " NOT ",
        " IN ",
        " LIKE ",
        " IS ",
        " NULL ",
        " BETWEEN ",
        " tag ",
        " r ",
        " time ",
        "'2011-02-11'",
        " true ",
        " 1e999 ",
        "'a'",
        " < ",
        " = ",
    )
)
def test_where(text):
    with suppress(InputError):
        assert rows_where(table(EVENTS), text).shape == (4,)


@fuzz
@given(
    texts(
        *",;\t|\"'\n\r #\0",
        "lon",
        "lat",
        "name",
        "\n44,41\n",
        "  ",
        "sep=",
        "---",
        "Итого",
        "<?xml ",
        "poe-1",
    ),
    st.sampled_from(["utf-8", "utf-16", "cp1251"]),
)
def test_files(tmp_path_factory, text, encoding):
    path = tmp_path_factory.getbasetemp() / "fuzz.csv"
    path.write_bytes(text.encode(encoding, "replace"))
    with suppress(InputError):
        read = read_table(open_table(path, ""), ("name", "lon", "lat"), {}, lambda text: None)
        assert len(read.carried()) == len(read.raw.rows)


@pytest.mark.parametrize(
    "expression",
    [
        "tag = 'Manual' AND r < 30",
        "NOT r >= 30",
        "tag <> 'Auto' or r = 50 and r > 60",
        "(tag = 'O''Neil' OR r BETWEEN 20 AND 30) AND time < '2011-02-12 12:00'",
        "\"tag\" NOT IN ('Auto', 'x')",
        "tag LIKE 'm_n%'",
        "r IS NULL OR NOT tag IS NOT NULL",
        "-5e0 < r",
    ],
)
def test_where_keeps_the_rows_that_sqlite_keeps(expression):
    with closing(sqlite3.connect(":memory:")) as base:
        EVENTS.to_sql("events", base, index_label="n")
        expected = [
            row for (row,) in base.execute(f"SELECT n FROM events WHERE {expression} ORDER BY n")
        ]
    assert np.flatnonzero(rows_where(table(EVENTS), expression)).tolist() == expected


@pytest.mark.parametrize(
    "expression",
    ["__import__('os')", "r < 'x' AND", "tag > 5", "(" * 999, "nope = 1", "r = 1; DROP"],
)
def test_where_refuses_the_rest(expression):
    with pytest.raises(InputError):
        rows_where(table(EVENTS), expression)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("40°49′12″ с.ш.", 40.82),
        ("S 40 49 12", -40.82),
        ("-0°30'", -0.5),
        ("40:49,2", 40.82),
        ("−40,5", -40.5),
        ("40°61'", None),
        ("40.5°30'", None),
        ("40 E", None),
        ("-40 S", None),
    ],
)
def test_latitudes(text, value):
    assert parse_angle(text, "lat") == (None if value is None else pytest.approx(value))


@pytest.mark.parametrize("text", ["1 2", "12,34,5", "1_0", "12 km", "1.2.3", "inf", "0x10", "--1"])
def test_what_is_no_number(text):
    assert parse_numbers(pd.Series([text], dtype=object))[1][0]


def mutated(whole):
    """A good file with some of its words and numbers changed, dropped or doubled."""
    parts = re.split(r'(-?\d[\d.]*|<[^>\d]*>|"\w+"|[\[\]{}])', whole)
    odd = ("", "0", "-1", "1e999", "nan", "1e-9", "91", "720", "1e12", "x", "null", "[]", "1 2")
    places = st.integers(0, len(parts) // 2 - 1)
    change = st.tuples(places, st.sampled_from(odd) | st.sampled_from(parts[1::2]))

    def changed(changes):
        own = list(parts)
        for place, text in changes:
            own[2 * place + 1] = text
        return "".join(own)

    return st.lists(change, min_size=1, max_size=3).map(changed)


TOWN = pd.DataFrame({"lon": [0.2], "lat": [0.1], "population": [100], "share_a": [1]})
RUPTURE = {
    "type": "FeatureCollection",
    "metadata": {"mag": 6.5, "lon": 0.1, "lat": 0, "depth": 10, "reference": ""},
    "features": [
        {
            "type": "Feature",
            "properties": {},
            "geometry": {
                "type": "MultiPolygon",
                "coordinates": [[[[0, 0, 0], [0.3, 0, 0], [0.3, 0, 15], [0, 0, 15], [0, 0, 0]]]],
            },
        }
    ],
}
FOCUS = '<magnitude>6.5</magnitude><rake>0</rake><hypocenter lon="0.1" lat="0" depth="10"/>'
RUPTURES = [json.dumps(RUPTURE)] + [
    f'<?xml version="1.0"?><nrml xmlns:gml="g"><{kind}>{FOCUS}{shape}</{kind}></nrml>'
    for kind, shape in (
        ("simpleFaultRupture", faults.simple([(0, 0), (0.3, 0)], 60, 0, 20)),
        (
            "complexFaultRupture",
            faults.complex_([(0, 0, 0), (0.3, 0, 0)], [(0, -0.1, 15), (0.3, -0.1, 15)]),
        ),
    )
]
whole_jobs = settings(fuzz, max_examples=fuzz.max_examples // 5)


@whole_jobs
@given(st.one_of(*map(mutated, RUPTURES)))
@pytest.mark.filterwarnings("ignore::seismorisk_core.InputWarning")
def test_ruptures(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / f"rupture.{'json' if text[:1] == '{' else 'xml'}"
    path.write_text(text)
    with suppress(InputError):
        assert np.isfinite(api.scenario(TOWN, rupture=path).totals["deaths"])


@whole_jobs
@given(st.one_of(*(mutated(faults.model([kind])) for kind in faults.KINDS.values())))
@pytest.mark.filterwarnings("ignore::seismorisk_core.InputWarning")
def test_source_models(tmp_path_factory, text):
    (path := tmp_path_factory.getbasetemp() / "sources.xml").write_text(text)
    with suppress(InputError):
        rates = api.hazard(TOWN, sources=path, attenuation="allen").tables["sites"]
        assert np.isfinite(rates.filter(regex="^rate_")).all(axis=None)
