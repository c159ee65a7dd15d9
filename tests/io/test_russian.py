"""The language changes the words about a file, and nothing of how it is read."""

import re
from pathlib import Path

import pandas as pd
import pytest
import shapely
from obspy.core import event as quake

import seismorisk_core as sr
from seismorisk_core._common.language import using_language
from seismorisk_core.io.containers import open_table
from seismorisk_core.io.dxf import dxf_text
from tests.io.test_formats import nrml, spitak


def test_the_fields_formats_give_the_same_columns_and_facts(here):
    quake.Catalog([spitak()]).write("event.xml", "QUAKEML")
    nrml()
    for file in ("event.xml", "model.xml", "towns.csv"):
        english = open_table(file, file)
        with using_language("ru"):
            russian = open_table(file, file)
        pd.testing.assert_frame_equal(russian.frame, english.frame)
        assert russian.facts == english.facts


def test_a_dxf_stays_ascii():
    with using_language("ru"):
        assert dxf_text({"zones": (1, [shapely.box(0, 0, 1, 1)])}).isascii()


def test_inspect_finds_the_kind_of_a_result_with_many_layers(here):
    Path("e.csv").write_text("time,x,y,z,energy\n2025-01-01 10:00,0,0,0,1000\n", "utf-8")
    sr.run("mine-blocks", "e.csv", "out", no_report=True)
    assert sr.run("inspect", "out", language="ru")["kind"] == sr.run("inspect", "out")["kind"]


def test_inspect_leaves_only_roles_and_names_in_latin_letters(here):
    Path("т.csv").write_text(
        "Название;Широта;Долгота;Население\nА;42,5;47,25;\nБ;42,5;47,25;много\n", "utf-8"
    )
    found = sr.run("inspect", "т.csv", language="ru")
    assert found["read_as"] == sr.run("inspect", "т.csv")["read_as"]
    latin = set(re.findall("[a-z]+", found["text"]))
    assert latin <= {"csv", "utf", "settlements", "name", "lon", "lat", "population"}
    assert "строка 3 (Б), столбец «Население»: значение «много»" in found["text"]


@pytest.mark.parametrize("language", ["en", "ru"])
def test_inspect_names_the_zone_that_it_applied(language):
    events = pd.DataFrame([{"time": "2025-01-01 10:00", "x": 0, "y": 0, "z": 0, "energy": 1}])
    text = sr.run("inspect", events, timezone="+07:00", language=language)["text"]
    assert "UTC+07:00 (--timezone)" in text
    assert "2025-01-01T03:00:00" in text
