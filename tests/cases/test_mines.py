"""Expected values are the drawn lengths and places, or the run on one clean table."""

import sys
from pathlib import Path

import ezdxf
import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from ezdxf.render.forms import cube
from hypothesis import given, settings
from hypothesis import strategies as st

from seismorisk_core.io import cad
from seismorisk_core.mine import lines_of

BLOCKS = "mine-blocks mine_events.csv --workings"


def workings(run, name):
    run(f"{BLOCKS} {name}")
    return pd.read_csv("out/working_levels.csv")


def tube(line, side=4.0):
    """The triangles of a square drift along a level line."""
    way = np.gradient(line, axis=0)
    across = np.cross(way, (0, 0, 1)) / np.linalg.norm(way, axis=1)[:, None]
    rings = [
        line + side / 2 * (a * across + (0, 0, b)) for a, b in ((1, 1), (1, -1), (-1, -1), (-1, 1))
    ]
    quads = np.concatenate(
        [
            np.stack([a[:-1], a[1:], b[1:], b[:-1]], 1)
            for a, b in zip(rings, rings[1:] + rings[:1], strict=True)
        ]
    )
    return np.r_[quads[:, :3], quads[:, [0, 2, 3]]]


def test_logarithms_of_energy_are_refused_and_the_advice_works(run, advice):
    line = "mine-blocks mine_energy_holds_lg.csv"
    run(line, *advice(line)[0])
    assert (pd.read_csv("out/blocks.csv")["level"] == 5).sum() == 1


@pytest.mark.parametrize("job", ["mine-blocks", "mine-zones", "mine-history", "mine-calibrate"])
def test_no_all_clear_where_no_event_counts(refusal, job):
    pd.read_csv("mine_events.csv").eval("energy = energy / energy.max() * 60").to_csv("e.csv")
    assert "no event counts" in refusal(f"{job} e.csv --field energy=energy -o out")


def test_a_header_keeps_its_unit_when_it_is_named(run):
    clean = run("mine-blocks mine_events.csv")["totals"]
    events = pd.read_csv("mine_events.csv")
    events.assign(**{"Выделено (кДж)": events.pop("energy") / 1000}).to_csv("e.csv", index=False)
    assert run("mine-blocks e.csv", "--field", "energy=Выделено (кДж)")["totals"] == clean


def test_the_headers_of_an_ims_export(run):
    run("mine-blocks mine_ims_headers.csv")
    found = pd.read_csv("out/events.csv").loc[0, ["x", "y", "z", "energy"]]
    assert found.tolist() == [1250, 3450, -350, 5000]


@pytest.mark.parametrize("name", ["line", "mesh", "3dface", "polyface", "feet", "insert_layers"])
def test_a_drift_is_rated_however_it_is_drawn(run, name):
    found = workings(run, f"w_{name}.dxf")
    assert len(found) == (2 if name in ("mesh", "insert_layers") else 1)
    assert found.loc[0, ["level", "dangerous_length"]].tolist() == pytest.approx([5, 100], abs=1)
    assert not found["name"].astype(str).str.match("0").any()


@pytest.mark.parametrize("has_ezdxf", [True, False])
def test_paper_space_and_cyrillic_names(run, monkeypatch, has_ezdxf):
    monkeypatch.setattr(cad, "find_spec", lambda _: has_ezdxf)
    assert workings(run, "w_paper.dxf")["level"].tolist() == [0]
    assert workings(run, "w_feet.dxf")["level"].tolist() == [5]
    for kind, name in (("R2010", "Штрек_5"), ("escaped", "Штрек 5")):
        assert workings(run, f"w_cyr_{kind}.dxf")["name"].tolist() == [name]


def test_what_cannot_be_read_is_in_the_answer(run, monkeypatch):
    drawing = ezdxf.readfile("w_line.dxf")
    drawing.modelspace().add_3dsolid(dxfattribs={"layer": "Stope"}).sat = ["700 0 1 0"]
    drawing.saveas("solid.dxf")
    assert "3DSOLID (Stope) × 1" in run(f"{BLOCKS} solid.dxf")["answer"]
    monkeypatch.setattr(cad, "find_spec", lambda _: None)
    assert "MESH × 1" in run(f"{BLOCKS} w_mesh.dxf")["answer"]


def test_a_template_s_millimetres_do_not_shrink_a_plan_in_metres(run):
    drawing = ezdxf.readfile("w_line.dxf")
    drawing.header["$INSUNITS"] = 4
    drawing.saveas("mm.dxf")
    assert workings(run, "mm.dxf").equals(workings(run, "w_line.dxf"))


@pytest.mark.parametrize("kind", ["TIN", "POLYHEDRALSURFACE", "gpkg", "shp"])
def test_a_surface_in_other_formats(run, kind):
    line = np.linspace((0, 150, -450), (500, 150, -450), 6)
    surface = shapely.multipolygons(shapely.polygons(tube(line)))
    if kind.isupper():
        text = surface.wkt.replace("MULTIPOLYGON", kind)
        pd.DataFrame({"name": ["D"], "wkt": [text]}).to_csv(name := "w.csv", index=False)
    else:
        with pytest.warns(UserWarning, match="crs"):
            gpd.GeoDataFrame({"name": ["D"]}, geometry=[surface]).to_file(name := f"w.{kind}")
    found = workings(run, name)
    assert found[["level", "dangerous_length"]].values.tolist() == [pytest.approx([5, 100], abs=1)]


@settings(max_examples=15)
@given(st.floats(0, 6.3), st.floats(60, 600), st.floats(2.5, 7), st.floats(0, 1.5))
def test_a_surface_is_as_long_as_its_middle(azimuth, length, side, bend):
    turn = azimuth + np.linspace(0, bend, 20)
    line = np.cumsum(np.c_[np.cos(turn), np.sin(turn), 0 * turn], axis=0) * length / 19
    found = sum(
        np.linalg.norm(np.diff(e, axis=0), axis=1).sum() for e in lines_of(tube(line, side))[0]
    )
    assert found == pytest.approx(length, rel=0.03, abs=3)


def test_a_pick_of_weight_0_is_not_used(run):
    run("locate q_picks_weight0.xml --sensors sensors.csv --vp 5000")
    found = pd.read_csv("out/events.csv").loc[0, ["x", "y", "z"]]
    assert found.tolist() == pytest.approx([400, 600, -500], abs=1)


def test_an_uncertain_pick_counts_little(run):
    sensors = pd.read_csv("sensors.csv")
    seconds = np.linalg.norm(sensors[["x", "y", "z"]] - [400, 600, -500], axis=1) / 5000
    is_late = sensors.index == 0
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(seconds + 0.02 * is_late, unit="s")
    picks = pd.DataFrame({"event": 1, "station": sensors.iloc[:, 0], "phase": "P", "time": times})
    picks.assign(**{"uncertainty (ms)": np.where(is_late, 200, 1)}).to_csv("p.csv", index=False)
    run("locate p.csv --sensors sensors.csv --vp 5000")
    found = pd.read_csv("out/events.csv").loc[0, ["x", "y", "z"]]
    assert found.tolist() == pytest.approx([400, 600, -500], abs=2)


def test_many_files_give_what_one_gives(run, refusal):
    run("mine-blocks mine_events.csv")
    whole, events = pd.read_csv("out/blocks.csv"), pd.read_csv("mine_events.csv")
    Path("shifts").mkdir()
    events[:100].to_csv("shifts/1.csv", index=False)
    russian = events[80:200].assign(energy=events["energy"] / 1000)
    russian.columns = ["Время", "X", "Y", "Z", "Энергия, кДж"]
    russian.to_csv("shifts/2.csv", sep=";", decimal=",", encoding="cp1251", index=False)
    events[190:].to_excel("shifts/3.xlsx", index=False)
    events[:0].to_csv("shifts/4.csv", index=False)
    for source in ("shifts", "shifts/*", "shifts/3.xlsx shifts/1.csv shifts/2.csv"):
        assert "30 events in more than one file" in run(f"mine-blocks {source}")["said"]
        pd.testing.assert_frame_equal(pd.read_csv("out/blocks.csv"), whole)
    events[:5].assign(x=[1, 2, "?", 4, 5]).to_csv("shifts/5.csv", index=False)
    assert "5.csv, row 4" in refusal("mine-blocks shifts -o out")
    run("mine-blocks shifts --skip-invalid")
    assert pd.read_csv("out/skipped.csv")[["file", "row"]].values.tolist() == [["5.csv", 4]]


def test_parquet(run):
    pytest.importorskip("pyarrow")
    pd.read_csv("mine_events.csv", parse_dates=["time"]).to_parquet("e.parquet")
    assert run("mine-blocks e.parquet")["totals"] == run("mine-blocks mine_events.csv")["totals"]


def test_parquet_without_pyarrow_says_what_to_do(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    Path("e.parquet").write_bytes(b"PAR1....PAR1")
    assert "pyarrow" in refusal("mine-blocks e.parquet -o out")


@pytest.mark.parametrize("header", ["Энергия (10^3 Дж)", "Энергия, тыс. Дж", "Energy (kilojoules)"])
def test_any_spelling_of_a_multiple(run, header):
    events = pd.read_csv("mine_events.csv")
    events.assign(**{header: events.pop("energy") / 1000}).to_csv("e.csv", index=False)
    assert run("mine-blocks e.csv")["totals"] == run("mine-blocks mine_events.csv")["totals"]


def test_a_time_of_day_beside_a_date_is_used_whatever_its_header(run):
    events = pd.read_csv("mine_events.csv")
    parts = events.pop("time").str.split("T", expand=True)
    events.assign(EventDate=parts[0], EventTimeInDay=parts[1]).to_csv("e.csv", index=False)
    assert run("mine-blocks e.csv")["totals"] == run("mine-blocks mine_events.csv")["totals"]


def test_negative_depths_are_asked_about_and_the_advice_works(run):
    pd.read_csv("mine_events.csv").rename(columns={"z": "Depth"}).to_csv("e.csv", index=False)
    line = "mine-blocks e.csv --workings w_line.dxf"
    assert '--field "z=Depth"' in run(line)["said"]
    assert run(f"{line} --field z=Depth")["totals"]["dangerous_workings"] == 1


def test_a_stope_answers_for_the_blocks_inside_it(run):
    drawing = ezdxf.new(units=0)
    cube(center=False).scale_uniform(500).translate(0, -100, -800).render_mesh(drawing.modelspace())
    drawing.saveas("stope.dxf")
    assert workings(run, "stope.dxf")["level"].tolist() == [5]


def test_a_revised_event_in_a_later_file_counts_once(run):
    events = pd.read_csv("mine_events.csv", parse_dates=["time"])
    Path("months/march").mkdir(parents=True)
    events[:200].to_csv("months/a.csv", index=False)
    revised = events[100:].assign(time=events["time"] + pd.Timedelta("340ms"), x=events["x"] + 5)
    revised.to_csv("months/march/b.csv", index=False)
    Path("months/notes.doc").write_text("")
    found = run("mine-blocks months")
    assert (found["totals"]["events"], "notes.doc" in found["said"]) == (len(events), True)
