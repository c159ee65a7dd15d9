import hashlib
import json
import re
import shlex
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from xml.etree import ElementTree

import geopandas as gpd
import openpyxl
import pandas as pd
import pyogrio
import pytest
from matplotlib.text import Text

import seismorisk_core as sr
from seismorisk_core._common.language import catalogue
from seismorisk_core.jobs.declarations import JOBS
from seismorisk_core.jobs.tsunami._layers import CAUTION as NO_WARNING_SERVICE
from tests.blast_inputs import BLAST_RUNS, write_blast_inputs
from tests.helpers import as_layer, simulated_catalogue, simulated_towns
from tests.mine_inputs import MINE_RUNS, write_mine_inputs
from tests.planning_inputs import PLANNING_RUNS, write_planning_inputs
from tests.tsunami_inputs import TSUNAMI_RUNS, write_tsunami_inputs

LINES = {
    "scenario": "scenario towns.csv --lon 44 --lat 41 --magnitude 7",
    "risk": "risk towns.csv --sources sources.csv",
    "catalogue": "catalogue events.csv",
    "risk-map": "risk-map values.csv",
}
NO_MAP = {
    "pick": "picks.png",
    "fit-intensity": "residuals_distance.png",
    "convert-magnitude": "relation.png",
    "blast-templates": "templates.png",
    "blast-scan": "candidates.png",
    "infrasound": "detections.png",
}
RISK_JOBS = {*LINES, "overlay", "retrofit", "loss-curve", "building-risk", "compare"}
# With all that gives them a layer.
WHOLE = {
    "scenario": " --rupture trace.csv --observations felt.csv",
    "risk": " --sources faults.csv --cell 8",
}
for job, source, options, _ in (*MINE_RUNS, *PLANNING_RUNS, *BLAST_RUNS, *TSUNAMI_RUNS):
    words = (
        f"--{key.replace('_', '-')}" + f"={value}" * (value is not True)
        for key, value in options.items()
    )
    LINES[job] = shlex.join([job, source, *words])
# As pairs: a layer's later columns get a line of their own, so that no pin is ever changed.
PINS = (Path(__file__).parents[1] / "promises/columns.json").read_bytes()
COLUMNS = dict(json.loads(PINS, object_pairs_hook=list))
# Small words, units and months that stand alone, and a comma between thousands.
ENGLISH = re.compile(
    r"(?<![\w'«/-])(the|of|and|with|is|are|for|by|no|not|or|per|than|km|days|Jan|Mar|Apr)(?![\w=-])"
    r"|\d (to|m|s|J|kJ|MJ|Hz|min)\b|(?<![\d,])\d{1,3},\d{3}(?![\d,])"
)
NAMES = ["<b>x</b>", "=1+1", r"$\frac$", "O'Neil", "NA", "007", "Улан-Удэ", "-", "'=2"]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    write_mine_inputs(folder)
    write_planning_inputs(folder)
    write_blast_inputs(folder)
    write_tsunami_inputs(folder)
    simulated_catalogue(0.5, 1, seed=1, mmin=5.5).to_csv(folder / "events.csv", index=False)
    simulated_towns().assign(risk=2e-5).drop(columns=["name", "population"]).to_csv(
        folder / "values.csv"
    )
    return folder


@pytest.fixture
def drawn_texts(monkeypatch):
    texts, draw = set(), Text.draw

    def noting(self, renderer):
        texts.add(self.get_text())
        draw(self, renderer)

    monkeypatch.setattr(Text, "draw", noting)
    return texts


@pytest.mark.parametrize("name", [name for name, job in JOBS.items() if job.writes and job.input])
def test_each_job_writes_all_that_it_declares(here, inputs, command, drawn_texts, name):
    """In Russian, which takes the same path and shows what was left untranslated."""
    shutil.copytree(inputs, here, dirs_exist_ok=True)
    printed = command(
        "", *shlex.split(LINES[name] + WHOLE.get(name, "")), "-o", "out", "--language=ru"
    )
    summary = json.loads(Path("out/summary.json").read_text("utf-8"))
    assert (summary["format"], summary["job"], summary["version"]) == (1, name, sr.__version__)
    source = Path(shlex.split(LINES[name])[1])
    source = source / "summary.json" if name == "compare" else source
    source = min(source.iterdir()) if source.is_dir() else source
    assert (
        summary["inputs"][JOBS[name].input.name]["sha256"]
        == hashlib.sha256(source.read_bytes()).hexdigest()
    )
    files = {path.name for path in Path("out").iterdir()}
    assert (
        files
        == {*summary["files"], "summary.json"}
        >= {NO_MAP.get(name, "map.png"), f"{name}.xlsx"}
    )
    with closing(sqlite3.connect(f"out/{name}.gpkg")) as package:
        has_map = package.execute("SELECT count(*) FROM gpkg_geometry_columns").fetchone()[0]
        styles = (
            dict(package.execute("SELECT f_table_name, styleQML FROM layer_styles"))
            if has_map
            else {}
        )
    for output in JOBS[name].outputs:
        if output.raster:
            assert {f"{output.name}.tif", f"{output.name}.qml"} <= files
        else:
            info = pyogrio.read_info(f"out/{name}.gpkg", layer=output.name)
            fields = info["fields"]
            pins = [words for layer, words in COLUMNS[name] if layer == output.name]
            assert pins, "add the layer to promises/columns.json"
            assert set(" ".join(pins).split()) <= set(fields), "a column has gone"
            assert set(re.findall(r"(?:^|[;,] )`(\w+)`(?! or)", output.help)) - {"option"} <= set(
                fields
            )
            assert (
                not info["geometry_type"]
                or ElementTree.fromstring(styles[output.name]).find("renderer-v2") is not None
            )
    report = Path("out/report.html").read_text("utf-8")
    assert ("завышает число погибших" in report) == (name in RISK_JOBS)
    assert "Принятые допущения" in report
    assert (catalogue("ru")[NO_WARNING_SERVICE] in report) == name.startswith("tsunami")
    legends = re.findall(r'(?:label|title)="([^"]*)"', "".join(styles.values()))
    prose = re.sub("<[^>]*>", "\n", report.partition("</style>")[2].partition("<script")[0])
    texts = [*printed.splitlines(), *prose.splitlines(), *legends, *drawn_texts]
    assert [text for text in texts if ENGLISH.search(text)] == []
    assert not re.search(r'(src|href)="(?!data:)', report)


def test_the_report_gives_the_standing_of_the_equation(here, command):
    command(LINES["scenario"] + " --region caucasus -o out")
    assert "not checked against a source" in Path("out/report.html").read_text("utf-8")


def test_no_report_leaves_no_stale_report_behind(here, command):
    command(LINES["scenario"] + " -o out")
    command(LINES["scenario"] + " -o out --no-report")
    assert not [path for path in Path("out").iterdir() if path.suffix in (".png", ".html", ".xlsx")]


def test_text_stays_text_everywhere(here, command):
    towns = simulated_towns(count=len(NAMES)).assign(name=NAMES, code="007", item="1.10")
    towns.loc[0, "item"] = "1.1"
    as_layer(towns).to_file("towns.gpkg")
    command("scenario towns.gpkg --lon 44 --lat 41 --magnitude 7 -o out")
    assert gpd.read_file("out/scenario.gpkg", layer="settlements")["name"].tolist() == NAMES
    cells = [row[0] for row in openpyxl.load_workbook("out/scenario.xlsx")["settlements"].rows][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]
    assert "\n'=1+1," in Path("out/settlements.csv").read_text("utf-8")
    assert "&lt;b&gt;x&lt;/b&gt;" in Path("out/report.html").read_text("utf-8")
    again = sr.scenario_losses("out/settlements.csv", lon=44, lat=41, magnitude=7)
    assert (
        again[["name", "code", "item"]].to_numpy().tolist()
        == towns[["name", "code", "item"]].to_numpy().tolist()
    )


def test_input_columns_carry_through_and_give_way_to_results(here, command):
    towns = simulated_towns().assign(Deaths=3, fid="a", geom="b", NAME="c", loss=1, loss_input=2)
    towns.to_csv("towns.csv", index=False)
    command(LINES["scenario"] + " -o out --no-report")
    expected = [
        "name",
        "lon",
        "lat",
        "population",
        "Deaths_input",
        "fid",
        "geom",
        "NAME_input",
        "loss_input_input",
        "loss_input",
    ]
    for got in (
        pd.read_csv("out/settlements.csv"),
        gpd.read_file("out/scenario.gpkg", layer="settlements"),
    ):
        assert got.columns[:10].tolist() == expected
        assert got[expected].to_numpy().tolist() == towns.to_numpy().tolist()


def test_the_csv_has_every_digit_and_plain_truth_values(here, command):
    command(LINES["risk"] + " -o out --no-report")
    text = pd.read_csv("out/settlements.csv", dtype=str)
    layer = gpd.read_file("out/risk.gpkg", layer="settlements")
    assert [float(cell) for cell in text["individual_risk"]] == layer["individual_risk"].tolist()
    assert set(text["above_acceptable"]) == {"true", "false"}


def test_the_numbers_do_not_depend_on_the_number_of_cores(here):
    towns, found = simulated_towns(count=80_000), []
    for cores in (1, 5):
        found.append(sr.annual_risk(towns, sources="sources.csv", workers=cores)["individual_risk"])
    assert found[0].equals(found[1])
