"""What in_desktop.py saw in the QGIS desktop. Expected values are the command line's."""

import geopandas as gpd
import pandas as pd
import pytest

import seismorisk_core as sr
from seismorisk_core.maps.scales import risk_scale, sizes_for
from tests.helpers import as_layer, simulated_sources, simulated_towns
from tests.mine_inputs import write_mine_inputs

TOWNS = simulated_towns()
QUAKE = {"lon": 44, "lat": 41, "magnitude": 7}
GROUP = "Annual risk of settlements (итог)"


@pytest.fixture(scope="module")
def seen(qgis):
    zone = as_layer(TOWNS, 28408)
    zone.rename(columns={"population": "жители"}).to_file(qgis.home / "пункты.gpkg")
    zone.to_file(qgis.home / "bare.shp")
    (qgis.home / "bare.prj").unlink()
    text = zone.assign(E=zone.geometry.x, N=zone.geometry.y).drop(columns="geometry")
    for name, table in {
        "towns": TOWNS,
        "text": text,
        "sources": simulated_sources(),
    }.items():
        table.to_csv(qgis.home / f"{name}.csv", index=False)
    russian = TOWNS.set_axis(["Название", "Долгота", "Широта", "Население"], axis=1).to_csv(
        sep=";", decimal=",", index=False
    )
    (qgis.home / "russian.csv").write_text(f"Пункты;;;\n{russian}Нигде;;;5\n", "cp1251")
    write_mine_inputs(qgis.home)
    fit = {"large": 300, "plan": True, "no_report": True}
    sr.run("mine-forecast", qgis.home / "mine_events.csv", qgis.home / "fit", **fit)
    far = as_layer(simulated_towns(180, 65), 3857)
    sr.run(
        "scenario",
        far,
        qgis.home / "far east",
        lon=180,
        lat=65,
        magnitude=5,
        cell=20,
        no_report=True,
    )
    # Far from UTC, where a slip between local time and UTC would show.
    return qgis.desktop("in_desktop.py", TZ="KRAT-7")


@pytest.fixture
def result(qgis, seen):
    return lambda folder: pd.read_csv(qgis.home / folder / "settlements.csv")


def test_the_second_run_has_the_commands_numbers_and_outlives_a_refusal_and_a_cancel(seen, result):
    expected = sr.annual_risk(as_layer(TOWNS, 28408), sources=simulated_sources())
    assert result("итог")["individual_risk"].tolist() == pytest.approx(
        expected["individual_risk"].tolist(), rel=1e-12
    )
    assert "assumed from the population" in seen["second"]["log"]
    assert 'пункты.gpkg, row 1, column "name": "Town 0" is not a number' in seen["refused"]["log"]
    assert "Drawing the maps" not in seen["cancelled"]["log"]
    assert seen["last tree"] == seen["tree"]


def test_results_are_one_styled_group_in_drawing_order(seen):
    assert list(seen["tree"]) == [GROUP]
    assert [tuple(layer.values()) for layer in seen["tree"][GROUP]] == [
        ("risk.gpkg|layername=settlements", True, True, "categorizedSymbol", True),
        ("risk.gpkg|layername=borders", True, True, "categorizedSymbol", False),
        ("risk.gpkg|layername=water", True, True, "singleSymbol", False),
        ("risk.gpkg|layername=isolines", True, True, "singleSymbol", True),
        ("risk.gpkg|layername=background", True, True, "categorizedSymbol", False),
        ("risk.tif", True, False, "singlebandpseudocolor", False),
    ]
    assert {"Collective risk, deaths a year", "10 to 30"} <= set(seen["legend"])
    assert 'report.html">Open the report' in seen["message"]


def test_qgis_draws_the_signs_as_the_png_does(seen, result):
    table = result("итог")
    colours, sizes = zip(*seen["signs"], strict=True)
    assert list(colours) == [risk_scale(range(6)).colours[c - 1] for c in table["risk_class"]]
    collective = table["collective_risk"].to_numpy()
    assert sizes == pytest.approx(sizes_for("", collective).diameter_mm(collective))


def test_qgis_lets_go_of_the_files_for_the_swap_and_takes_them_back(seen):
    assert seen["held"]
    assert not seen["held when released"]
    assert seen["restored tree"] == seen["tree"]


def test_an_epicentre_picked_in_another_crs_is_put_right(result):
    expected = sr.scenario_losses(TOWNS, **QUAKE)["deaths"].tolist()
    assert result("picked")["deaths"].tolist() == pytest.approx(expected)


def test_selections_filters_and_unsaved_edits_count(seen, result):
    assert result("selected")["name"].tolist() == ["Town 2", "Town 6"]
    assert len(result("filtered")) == 5
    assert result("edited")["жители"].tolist() == [777, *TOWNS["population"][1:]]
    assert 'Пункты.gpkg, row 7 (Town 6), column "жители"' in seen["bad selection"]


@pytest.mark.parametrize("folder", ["crs", "text"])
def test_a_crs_and_position_columns_known_only_to_qgis_count(result, folder):
    expected = sr.scenario_losses(as_layer(TOWNS, 28408), **QUAKE)["deaths"].tolist()
    assert result(folder)["deaths"].tolist() == pytest.approx(expected)


def test_a_mines_layers_lie_on_its_cad_plan_with_no_crs(seen):
    assert not seen["mine has a crs"]
    extents = seen["mine extents"]
    assert extents["cut"] == pytest.approx(extents["cad"]) == [-100, -180, 850, 430]
    assert extents["plan"] == [-200, -200, 900, 500]
    (layers,) = seen["mine tree"].values()
    assert [layer["source"].partition("=")[2] for layer in layers if layer["visible"]][:3] == [
        "marks",
        "workings",
        "plan",
    ]


def test_the_time_slider_shows_one_step_and_the_events_that_followed_it(qgis, seen):
    events = pd.read_csv(qgis.home / "history/events.csv")["time"]
    for (maps, large), day in zip(seen["frames"], ("2025-04-29", "2025-03-12"), strict=True):
        assert maps == [f"{day} 00:00"]
        assert large == events[events.str.startswith(day)].tolist()
    assert seen["frames"][0][1]


@pytest.mark.parametrize("folder", ["as text", "dropped"])
def test_a_russian_table_loaded_with_no_geometry_is_an_input(qgis, result, folder):
    assert result(folder)["deaths"].tolist() == pytest.approx(
        sr.scenario_losses(TOWNS, **QUAKE)["deaths"].tolist()
    )
    assert pd.read_csv(qgis.home / folder / "skipped.csv")["row"].tolist() == [43]


def test_inspect_shows_the_commands_text(qgis, seen):
    assert (
        seen["inspect"]["results"]["TEXT"] == sr.run("inspect", qgis.home / "russian.csv")["text"]
    )


def test_a_sheet_never_puts_old_words_over_a_new_map(seen):
    assert seen["earlier layout"].startswith("OUT OF DATE")
    assert "have changed" in seen["changed"]


def test_a_sheet_frames_the_result_in_true_metres(seen):
    """Two degrees of latitude and 50 km on each side. Mercator would make that 2.4 times more."""
    assert seen["metres high"] == pytest.approx(340e3, rel=0.15)


def test_a_trace_that_is_drawn_and_not_yet_saved_is_a_rupture(result):
    line = gpd.GeoSeries.from_wkt(["LINESTRING (4870000 5000000, 4920000 5030000)"], crs=3857)
    towns = as_layer(TOWNS, 28408)
    expected = sr.scenario_losses(towns, rupture=line.to_frame(), dip=45, magnitude=7)
    assert result("traced")["intensity"].tolist() == pytest.approx(expected["intensity"].tolist())


def test_an_earthquake_needs_no_layer_and_the_message_bar_gives_both_models(seen, result):
    expected = sr.scenario_losses(lon=84.7, lat=28.2, magnitude=6.5)["deaths"]
    assert result("Nepal")["deaths"].tolist() == pytest.approx(expected.tolist())
    assert "by the published model" in seen["bar"]
    assert "by the calibrated model (nearer the record)" in seen["bar"]


def test_a_watched_sheet_is_renewed_on_the_map_and_shows_its_age(qgis, seen):
    events = pd.read_csv(qgis.home / "mine_events.csv")
    last = [events[:rows].query("energy > 300")["time"].max()[:19] for rows in (1499, None)]
    assert [time[:19].replace("T", " ") for time in seen["followed"][1:]] == last
    assert any("OUT OF DATE" in text for text in seen["banner"])
    assert (seen["held while followed"], seen["in 3D"]) == ([], [True, True])
    assert seen["after following"].startswith(str(qgis.home / "live"))
