"""Expected values are from the method's table of types, plain sums, and a search of every plan."""

import itertools
import json
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from seismorisk_core import api
from seismorisk_core.risk import best_within
from tests import plain

TYPES = ["a", "b", "v", "c7", "c8", "c9"]
ZONING = "--zoning-values 8,8,9 --no-report -o out"


def town(**columns):
    """Footprints of 20 by 10 m, in a row."""
    table = pd.DataFrame(columns)
    west = 500_000 + 40 * np.arange(len(table))
    shapes = shapely.box(west, 4_540_000, west + 20, 4_540_010)
    gpd.GeoDataFrame(table, geometry=shapes, crs=32638).to_file("town.gpkg")


def result(name="buildings"):
    return pd.read_csv(f"out/{name}.csv")


def totals():
    return json.loads(Path("out/summary.json").read_text("utf-8"))["totals"]


@pytest.mark.parametrize(
    ("points", "designed"),
    [(7, "a v v c7 c7"), (8, "a c7 v c8 c8"), (9, "a c8 v c9 c9")],
)
def test_walls_and_years_give_the_type(here, command, points, designed):
    walls = ["Саманные", "кирпич", "timber_framing", "Крупнопанельные", "ж/б"]
    town(**{"Материал стен": walls * 2, "Год постройки": [1979] * 5 + [1980] * 5})
    command(f"building-risk town.gpkg --code-year 1980 --design-intensity {points} {ZONING}")
    assert " ".join(result()["type"]) == "a b v v v " + designed


def test_openstreetmaps_tags_are_read(here, command):
    tags = {"building": ["house", "yes", "garage"], "amenity": [None, "school", None]}
    tags |= {"building:material": ["adobe", "brick", "concrete"], "building:levels": ["2", "3", ""]}
    town(**tags)
    command(f"building-risk town.gpkg {ZONING}")
    found = result()
    assert found["type"].tolist() == ["a", "b", "v"]
    assert found["use_class"].tolist() == ["home", "school", "empty"]
    assert found["occupants"].tolist() == pytest.approx([320 / 25, 480 / 8, 0], rel=0.01, abs=1e-3)


def test_a_home_has_the_plain_risk_of_its_type(here, command):
    town(type=TYPES, residents=10)
    command("building-risk town.gpkg --sources sources.csv --scatter 0 --no-report -o out")
    found, sources = result(), pd.read_csv("sources.csv").to_dict("records")
    for row, kind in zip(found.itertuples(), TYPES, strict=True):
        risk = plain.DAY_MEAN * plain.risk_from_sources(row.lon, row.lat, {kind: 1}, sources)
        assert row.collective_risk == pytest.approx(10 * risk, rel=0.02)


def test_a_school_counts_and_nobody_is_in_two_places(here, command):
    town(material="brick", use=["жилой дом"] * 9 + ["школа"], storeys=5, residents=[None] * 9 + [0])
    command(f"building-risk town.gpkg --population 900 {ZONING}")
    found = result()
    assert found["occupants"][:9].sum() == pytest.approx(900)
    assert found["collective_risk"].iloc[-1] > 0
    inside = found["occupants"] @ found["time_share"]
    assert inside == pytest.approx(900 * plain.DAY_MEAN)


def test_a_scenario_fills_the_school_by_day_alone(here, command):
    town(material="brick", use=["жилой дом"] * 9 + ["школа"], storeys=5)
    deaths = {}
    for hour in (3, 11):
        command(f"scenario town.gpkg --lon 45 --lat 41 --magnitude 7 --hour {hour} -o out")
        deaths[hour] = result("settlements")["deaths"].iloc[-1]
    assert deaths[3] == 0 < deaths[11]


def test_microzonation_in_points_is_an_increment_over_the_first_map(here, command):
    town(type=["b", "b"], residents=5)
    everywhere = [shapely.box(44, 40, 46, 42)]
    risks = []
    for column, value in (("Балльность", 9), ("soil", 1), ("soil", 0)):
        gpd.GeoDataFrame({column: [value]}, geometry=everywhere, crs=4326).to_file("zones.geojson")
        command(f"building-risk town.gpkg --soil zones.geojson {ZONING}")
        risks.append(totals()["collective_risk"])
    assert risks[0] == pytest.approx(risks[1])
    assert risks[0] > 1.5 * risks[2]


def test_an_unknown_material_is_listed_until_a_rule_knows_it(here, command):
    town(material=["adobe", "concrete", "арболит", "арболит"], storeys=[1, 9, 1, 9], residents=4)
    assert '"арболит" × 2' in command(f"building-risk town.gpkg {ZONING}")
    assert result()["type"].tolist() == ["a", "v", "a", "v"]
    rules = Path("out/building_rules.toml").read_text("utf-8")
    Path("rules.toml").write_text(rules.replace('"кирп", ', '"кирп", "арбол", '), "utf-8")
    assert "арболит" not in command(f"building-risk town.gpkg --rules rules.toml {ZONING}")
    assert result()["type"].tolist() == ["a", "v", "b", "b"]


def test_the_plan_lists_addresses_within_the_budget(here, command, refusal):
    addresses = ["=1+1", "Мира, 2", "Мира, 3", "Мира, 4"]
    town(address=addresses, type=["a", "a", "b", "c8"], residents=[1, 30, 20, 90], floor_area=100)
    command(f"building-risk town.gpkg --cost 10 --budget 2500 {ZONING}")
    assert result("plan")["address"].tolist() == ["Мира, 2", "Мира, 3"]
    assert totals()["spent"] == 2000
    assert totals()["lives_saved"] == pytest.approx(result("plan")["lives_saved"].sum())
    assert result("curve")["spent"].tolist() == [0, 1000, 2000, 3000]
    line = f"building-risk town.gpkg --cost 10 {ZONING} --budget"
    assert "the cheapest costs 1,000" in refusal(line, 999)
    assert "--cost" in refusal(f"building-risk town.gpkg --budget 5 {ZONING}")


def test_retrofit_chooses_settlements_within_a_budget(here, command):
    towns = pd.read_csv("towns.csv")[:3].assign(cost=[5, 5, 20])
    towns.to_csv("towns.csv", index=False)
    command("retrofit towns.csv --sources sources.csv --budget 12 --no-report -o out")
    assert result("settlements")["selected"].tolist() == [True, True, False]
    assert totals()["spent"] == 10


def test_risk_sends_footprints_with_walls_to_this_job(here, command):
    town(material=["brick", "concrete"], population=5)
    assert "building-risk" in command("risk town.gpkg --sources sources.csv --no-report -o out")


@given(
    st.lists(st.tuples(st.floats(0.01, 9), st.integers(1, 60)), min_size=1, max_size=9), st.data()
)
def test_no_other_plan_saves_more(buildings, data):
    saved, cost = np.array(buildings, float).T
    budget = data.draw(st.integers(1, int(cost.sum())))
    plans = np.array(list(itertools.product((0, 1), repeat=len(saved))))
    chosen = best_within(saved, cost, budget)
    assert cost[chosen].sum() <= budget
    assert saved[chosen].sum() >= 0.995 * (plans @ saved)[plans @ cost <= budget].max()


def test_a_notebook_gets_the_tables(here):
    town(type=["a", "c9"], residents=3)
    found = api.building_risk("town.gpkg", zoning_values="8,8,9", return_periods="500,1000,5000")
    assert found.tables["buildings"]["individual_risk"].is_monotonic_decreasing
