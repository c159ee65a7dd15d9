"""Expected values come from tests/plain_mine.py, or are worked by hand."""

from datetime import datetime, timedelta
from itertools import product

import ezdxf
import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import seismorisk_core as sr
from seismorisk_core.mine import faded_energy
from tests import plain_mine

AT = datetime(2025, 4, 21, 6)
TICK = timedelta(microseconds=1)


def simulated(seed, count=400):
    """Many events lie on faces of blocks, on whole days of age, and on the limits of energy."""
    rng = np.random.default_rng(seed)
    days = np.where(
        rng.random(count) < 0.3, rng.integers(-2, 35, count), rng.uniform(-2, 35, count)
    )
    xyz = np.round(rng.normal(0, 50, (count, 3)) / 10) * 10
    energy = np.where(
        rng.random(count) < 0.2,
        rng.choice([70, 1e3, 1e4, 3e4], count),
        np.round(10 ** (1.3 + rng.exponential(0.7, count))),
    )
    return [
        (AT - timedelta(day), *point, e)
        for day, point, e in zip(days.tolist(), xyz.tolist(), energy.tolist(), strict=True)
    ]


def line(*points):
    return gpd.GeoDataFrame({"name": ["drift"]}, geometry=[shapely.LineString(points)])


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.integers(0, 99),
    st.sampled_from([12, 60, 400]),
    st.integers(0, 10),
    st.booleans(),
    st.booleans(),
    st.fixed_dictionaries(
        {},
        optional={
            "edge": st.sampled_from([60, 150]),
            "window": st.sampled_from([15, 22.5, 90]),
            "e_min": st.sampled_from([30, 150]),
            "e_k": st.floats(10, 1000),
            "e_cr": st.sampled_from([1e3, 3e4]),
            "origin": st.just((-30, 20, 10)),
        },
    ),
)
def test_every_block_agrees_with_the_plain_method(
    job, seed, count, days_back, plan, overlap, criteria
):
    events, at = simulated(seed, count), AT - timedelta(days_back)
    shifts = list(product((0, 1), (0, 1), (0,) if plan else (0, 1))) if overlap else [(0, 0, 0)]
    now, before = (
        {
            k: v
            for shift in shifts
            for k, v in plain_mine.blocks(events, t, plan, shift, **criteria).items()
        }
        for t in (at, at - timedelta(1))
    )
    result = job("mine-blocks", events, at=at, plan=plan, overlap=overlap, **criteria)
    got = {
        (row["x"], row["y"], row["z"])[: 3 - plan]: row
        for row in result["layer"]("blocks").to_dict("records")
    }
    assert got.keys() == now.keys()
    for centre, expected in now.items():
        expected["level_before"] = before.get(centre, {"level": 0})["level"]
        assert {name: got[centre][name] for name in expected} == pytest.approx(expected)
    half = criteria.get("edge", 100) / 2
    for column in result["layer"]("plan").itertuples():
        over = [
            b["level"]
            for c, b in now.items()
            if max(abs(c[0] - column.x), abs(c[1] - column.y)) < half
        ]
        assert column.level == max(over)


def test_energy_fades_by_the_published_formula():
    assert faded_energy(1000, [-1, 0, 10, 30, 31]) == pytest.approx(
        [0, 1000, 1000 / np.e * 2 / 3, 0, 0]
    )


def test_blocks_are_half_open_on_both_sides_of_zero(job):
    blocks = job("mine-blocks", [(AT, 100, -100, -0.001, 500)])["layer"]("blocks")
    assert blocks[["x", "y", "z"]].to_numpy().tolist() == [[150, -50, -50]]
    assert blocks.geometry[0].bounds == (100, -100, 200, 0)


def test_the_moment_itself_counts_and_an_event_exactly_t_old_does_not(job):
    times = [AT + TICK, AT, AT - timedelta(30) + TICK, AT - timedelta(30)]
    blocks = job("mine-blocks", [(t, 100 * i, 0, 0, 2e4) for i, t in enumerate(times)], at=AT)[
        "layer"
    ]("blocks")
    assert blocks[["x", "n", "level"]].to_numpy().tolist() == [[150, 1, 4], [250, 0, 4]]


@pytest.mark.parametrize(
    ("count", "level"), [(4, 0), (5, 1), (49, 1), (50, 2), (100, 3), (199, 3), (200, 4), (400, 5)]
)
def test_f_exactly_on_a_limit_reaches_the_level(job, count, level):
    # Each fresh event of E_k adds 1 to N and 1 to D, and one energy alone gives no b.
    block = job("mine-blocks", [(AT, 1, 1, 1, 100)] * count)["layer"]("blocks").iloc[0]
    assert (block["f"], block["b_source"], block["level"]) == (2 * count, "default", level)


def test_an_energy_exactly_on_a_limit_does_not(job):
    old = AT - timedelta(29)
    blocks = job("mine-blocks", [(old, 0, 0, 0, 15_000), (old, 100, 0, 0, 15_001)], at=AT)["layer"](
        "blocks"
    )
    assert blocks["verdict"].tolist() == ["stressed, not dangerous", "dangerous"]


def test_nine_events_are_too_few_for_b(job):
    events = [(AT, x, 0, 0, 100 + 50 * i) for x, count in ((0, 10), (100, 9)) for i in range(count)]
    assert job("mine-blocks", events)["layer"]("blocks")["b_source"].tolist() == ["block", "mine"]


def test_a_window_with_no_events_gives_an_empty_map_and_says_why(job):
    result = job(
        "mine-blocks",
        simulated(1),
        at=AT + timedelta(90),
        workings=line((0, 0), (99, 0)),
        no_report=False,
    )
    assert result["layer"]("blocks").empty
    assert result["layer"]("workings")["level"].tolist() == [0]
    assert (
        "No event lies in the 30 days"
        in (result["folder"] / "report.html").read_text("utf-8").partition("<img")[0]
    )


DANGER = [(AT - timedelta(2), 150, 50, -450, 5e4), (AT, 250, 50, -450, 2e3)]


@pytest.mark.parametrize(
    ("z", "expected"),
    [
        ((), [(0, 0, 150), (5, 5, 100), (1, 0, 100), (0, 0, 20)]),
        ((-410,), [(0, 0, 150), (5, 5, 100), (1, 0, 100), (0, 0, 20)]),
        ((-200,), [(0, 0, 370)]),
    ],
)
def test_a_working_is_cut_where_it_crosses_blocks(job, z, expected):
    result = job("mine-blocks", DANGER, workings=line((-50, 20, *z), (120, 20, *z), (320, 20, *z)))
    cut = result["layer"]("workings")
    assert cut[["level", "level_before", "length"]].to_numpy() == pytest.approx(np.array(expected))
    assert cut.length.tolist() == pytest.approx(cut["length"].tolist())
    listed = result["layer"]("working_levels").iloc[0]
    assert (listed["level_in_plan"], listed["risen"]) == (5, len(expected) > 1)


def test_a_shaft_is_cut_by_height(job):
    cut = job("mine-blocks", DANGER, workings=line((150, 50, 10), (150, 50, -600)))["layer"](
        "workings"
    )
    assert cut[["level", "length"]].to_numpy() == pytest.approx(
        np.array([(0, 410), (5, 100), (0, 100)])
    )


@pytest.mark.parametrize("outline", [False, True])
def test_a_panel_answers_for_the_ground_inside_it(job, outline):
    panel = shapely.box(50, -50, 450, 150)
    workings = gpd.GeoDataFrame(geometry=[shapely.LineString(panel.exterior) if outline else panel])
    listed = job("mine-blocks", DANGER, workings=workings)["layer"]("working_levels").iloc[0]
    assert (listed["level"], listed["dangerous_area"]) == (5, 10_000)


def test_the_dxf_has_a_layer_for_each_level(job):
    result = job("mine-blocks", simulated(3), workings=line((0, 0), (99, 0)), no_report=False)
    drawing, plan = ezdxf.readfile(result["folder"] / "plan.dxf"), result["layer"]("plan")
    assert not drawing.audit().has_errors
    for level in range(6):
        drawn = drawing.modelspace().query(f'POLYLINE[layer=="LEVEL_{level}"]')
        assert drawing.layers.has_entry(f"LEVEL_{level}")
        corners = [
            min(tuple(point)[:2] for point in entity.points())
            for entity in drawn
            if entity.is_closed
        ]
        assert corners == [shape.bounds[:2] for shape in plan.geometry[plan["level"] == level]]


def test_isolines_ring_the_columns_above_their_limit(job):
    result = job("mine-blocks", simulated(3), plan=True)
    lines, plan = result["layer"]("isolines"), result["layer"]("plan")
    assert len(set(lines["f"])) > 1
    for limit, rings in lines.groupby("f"):
        inside = shapely.build_area(shapely.multilinestrings(rings.geometry.to_numpy()))
        assert (
            shapely.contains_xy(inside, plan["x"], plan["y"]).tolist()
            == (plan["f"] >= limit).tolist()
        )


def test_units_depth_and_its_own_output_give_the_same_blocks(job):
    table = pd.DataFrame(simulated(2), columns=["time", "x", "y", "z", "energy"])
    first = job("mine-blocks", table, window=90)
    other = table.assign(z=-table["z"], energy=table["energy"] / 1000)
    second = job(
        "mine-blocks",
        other.rename(columns={"z": "Глубина, м", "energy": "Энергия, кДж"}),
        window=90,
    )
    for again in (second, job("mine-blocks", second["folder"] / "events.csv", window=90)):
        assert again["layer"]("blocks")["f"].tolist() == pytest.approx(
            first["layer"]("blocks")["f"].tolist()
        )
    crs = first["layer"]("plan").crs
    assert crs is None or crs.name.startswith("Undefined"), "as GDAL before 3.9 writes none"


def test_criteria_written_by_one_run_serve_the_next(job):
    first = job("mine-blocks", simulated(4), edge=60, e_k=123.456, origin="-5,0,5")
    again = job("mine-blocks", simulated(4), criteria=first["folder"] / "criteria_used.toml")
    assert again["layer"]("blocks").equals(first["layer"]("blocks"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[blocks]\ne_min = 20000", r"e_min \(20000 J\) must be less than e_cr \(10000 J\)"),
        ("[levels]\nf = [10, 200, 100, 400, 800]", "levels.f must rise"),
        ("[levels]\nenergy = [1, 2]", "levels.energy must be a list of 5"),
        ("[blocks]\nedge = 0", "blocks.edge must be above 0"),
        ("[blocks]\nedge = '100'", "blocks.edge must be a number"),
        ("[blocks]\negde = 100", 'unknown key "egde"'),
        ("[headings]\ncounts = [10, 3]", "headings.counts must rise"),
    ],
)
def test_criteria_that_contradict_each_other_are_named(job, tmp_path, text, cause):
    (tmp_path / "mine.toml").write_text(f"format = 1\n{text}\n")
    with pytest.raises(sr.InputError, match=f"mine.toml: .*{cause}"):
        job("mine-blocks", DANGER, criteria=tmp_path / "mine.toml")


@pytest.mark.parametrize(
    ("events", "options", "cause"),
    [
        ([*DANGER, (AT, 0, 0, 0, -5)], {}, 'row 3, column "energy": "-5.0" is impossible'),
        ([*DANGER, ("yesterday", 0, 0, 0, 5)], {}, 'row 3, column "time"'),
        (DANGER, {"e_min": 2e4}, "--e-min: e_min .* must be less than e_cr"),
        (DANGER, {"at": "noon"}, '--at "noon" is not a time'),
        (DANGER, {"z_range": "0,100"}, "--z-range leaves no event"),
        (DANGER, {"crs": 4326}, "is not in metres"),
        (DANGER, {"workings": line((7e6, 0), (7e6, 9))}, "nowhere near the events"),
    ],
)
def test_bad_input_is_named(job, events, options, cause):
    with pytest.raises(sr.InputError, match=cause):
        job("mine-blocks", events, **options)


def test_a_negative_range_can_be_typed_as_it_is(here, command):
    pd.DataFrame([*DANGER, (AT, 0, 0, 5, 1)], columns=["time", "x", "y", "z", "energy"]).to_csv(
        "e.csv.gz"
    )
    assert "1 event left out by height" in command(
        "mine-blocks e.csv.gz --z-range -500,-400 --no-report -o out"
    )


@pytest.mark.parametrize(
    ("corners", "area"),
    [
        ([(100, 50, -900), (200, 50, -900), (200, 50, -300), (100, 50, -300)], 10_000),  # a wall
        ([(100, 0, -500), (200, 0, -500), (200, 400, -100), (100, 400, -100)], 10_000 * 2**0.5),
    ],
)
def test_a_dipping_or_upright_stope_is_cut_in_space(job, corners, area):
    stope = gpd.GeoDataFrame(geometry=[shapely.Polygon(corners)])
    listed = job("mine-blocks", DANGER, workings=stope, no_report=False)["layer"](
        "working_levels"
    ).iloc[0]
    assert (listed["level"], listed["dangerous_area"]) == (5, pytest.approx(area))
    # The event lies in the plane, so its zone cuts a disc less what is beyond the two sides.
    r = 1.5 * 5e4 ** (1 / 3) + 30
    inside = job("mine-zones", DANGER, workings=stope)["layer"]("workings")["area"].sum()
    assert inside == pytest.approx(
        2 * (r**2 * np.arcsin(50 / r) + 50 * np.sqrt(r**2 - 50**2)), rel=0.06
    )


def test_a_zone_inside_an_outline_reaches_it(job):
    panel = line(
        (0, -100, -450), (400, -100, -450), (400, 300, -450), (0, 300, -450), (0, -100, -450)
    )
    assert job("mine-zones", DANGER, workings=panel)["totals"]["workings_inside"] == 1


def test_a_mistyped_year_does_not_pass_for_an_all_clear(job):
    result = job("mine-blocks", [*simulated(1), (AT.replace(year=2052), 0, 0, 0, 50)])
    assert any("after a gap of" in text for text in result["warnings"])
