"""The product as it is handed out: wheel, zip, command and docs."""

import ast
import configparser
import json
import os
import re
import shlex
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hatchling.builders.wheel import WheelBuilder

import seismorisk_core as sr
from seismorisk_core.cli import build_parser
from seismorisk_core.jobs.declarations import JOBS
from seismorisk_core.jobs.tsunami._simulated import FAULT
from seismorisk_core.mine._simulation import simulate_mine
from tests.helpers import check_three_maps
from tools import build_zip, job_reference

ROOT = Path(__file__).parents[1]
PAGES = (*ROOT.glob("README*.md"), *sorted((ROOT / "docs").glob("*.md")))


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """A folder far from the checkout, where the wheel's own files have run the demo."""
    home = tmp_path_factory.mktemp("wheel")
    with zipfile.ZipFile(next(WheelBuilder(str(ROOT)).build(directory=str(home)))) as wheel:
        wheel.extractall(home)
    script = (
        "import seismorisk_core.cli as c; print(c.__file__); exit(c.main(['demo', '-o', "
        "'out/demo']))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=home, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith(str(home))
    return home


def test_the_demo_maps_the_caucasus_and_spitak(demo):
    assert check_three_maps(demo / "out/demo/caucasus/risk.gpkg") > 1920
    assert "Spitak" in (demo / "out/demo/spitak/report.html").read_text("utf-8")


def test_the_demo_takes_a_planner_from_regions_to_an_upgrade(demo):
    towns, regions, outside, sites, ranked = (
        pd.read_csv(demo / f"out/demo/{name}.csv")
        for name in (
            "caucasus/settlements",
            "regions/areas",
            "regions/outside",
            "sites/sites",
            "retrofit/settlements",
        )
    )
    assert regions["population"].sum() + outside["population"].sum() == towns["population"].sum()
    assert sites["required_type"].nunique() > 2
    assert ranked["risk_before"].to_numpy() == pytest.approx(towns["individual_risk"])


def test_the_demo_takes_a_simulated_mine_from_its_picks_to_its_map(demo):
    truth, located = simulate_mine().events, pd.read_csv(demo / "out/demo/mine_events/events.csv")
    assert np.quantile(np.linalg.norm(located[list("xyz")] - truth[list("xyz")], axis=1), 0.98) < 12
    assert located["energy"].to_numpy() == pytest.approx(truth["energy"], rel=0.05)
    assert (located["energy"] != truth["energy"]).sum() == 5, "those with records"
    assert "A simulated mine" in (demo / "out/demo/mine/report.html").read_text("utf-8")
    assert pd.read_csv(demo / "out/demo/mine/working_levels.csv").loc[0, "name"] == "Tail gate"


@pytest.mark.parametrize(
    "line",
    [
        "mine-blocks out/demo/mine_events",
        "risk out/demo/inputs/caucasus_settlements.csv --sources "
        "out/demo/inputs/caucasus_sources.csv --cell 30 --no-report",
    ],
)
def test_maps_need_no_obspy_and_no_dask(demo, line):
    script = (
        "import sys; sys.modules.update(obspy=None, dask=None, distributed=None); "
        "import seismorisk_core.cli as c; exit(c.main(sys.argv[1:]))"
    )
    arguments = [sys.executable, "-c", script, *line.split(), "-o", f"out/bare {line[:4]}"]
    done = subprocess.run(arguments, cwd=demo, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_demo_identifies_blasts_and_finds_a_tsunamis_source(demo):
    """Against what was simulated."""
    known = pd.to_datetime(pd.read_csv(demo / "out/demo/inputs/simulated_blasts.csv")["time"])
    blasts = pd.to_datetime(pd.read_csv(demo / "out/demo/quarry/blasts.csv")["time"])
    assert all((blasts - time).abs().min().total_seconds() < 2 for time in known)
    best = pd.read_csv(demo / "out/demo/tsunami_source/solutions.csv").iloc[0]
    assert best["mw"] == pytest.approx(FAULT.mw, abs=0.05)
    assert pd.read_csv(demo / "out/demo/tsunami/points.csv")["minutes"].notna().all()


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["wheel", "git"])
def test_an_installation_far_from_the_checkout_maps_a_region_and_a_shift(tmp_path, kind):
    """With only what the package itself asks for. The git URL has what is committed."""
    wheel = next(WheelBuilder(str(ROOT)).build(directory=str(tmp_path)))
    simulate_mine().events.to_csv(tmp_path / "events.csv", index=False)
    for line in (
        [sys.executable, "-m", "venv", "own"],
        [
            "own/bin/pip",
            "install",
            "--no-compile",
            wheel if kind == "wheel" else f"git+{ROOT.as_uri()}",
        ],
        ["own/bin/seismorisk", "region-risk", "--country=AM", "-o", "region"],
        ["own/bin/seismorisk", "mine-shift", "events.csv", "-o", "shift"],
    ):
        plain = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
        done = subprocess.run(line, cwd=tmp_path, env=plain, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
    assert all("Plotly" in (tmp_path / f"{n}/report.html").read_text() for n in ("region", "shift"))


def examples_in(page):
    return re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples_in(page)], ids=lambda page: page.name
)
def test_the_docs_python_runs_and_prints_what_it_says(demo, monkeypatch, capsys, page):
    monkeypatch.chdir(demo)
    for example in examples_in(page):
        exec(example, {})
        printed = capsys.readouterr().out
        assert printed
        assert all(said in printed for said in re.findall(r"print\(.*\)  # (.*)", example))


@pytest.mark.parametrize("name", ["risk", "mine"])
def test_a_notebook_runs_and_shows_a_map(demo, monkeypatch, name):
    """As Jupyter runs it: in its own folder, showing the value of each cell's last line."""
    (demo / "docs/notebooks").mkdir(parents=True, exist_ok=True)
    monkeypatch.chdir(demo / "docs/notebooks")
    cells = json.loads((ROOT / f"docs/notebooks/{name}.ipynb").read_bytes())["cells"]
    names, shown = {}, []
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        *lines, last = map(ast.unparse, ast.parse("".join(cell["source"])).body)
        exec("\n".join(lines), names)
        value = eval(last, names)
        assert not getattr(value, "empty", False)
        shown.append(getattr(value, "_repr_html_", str)() or "")
    assert sum('<img src="data:image/png' in page for page in shown) == 1
    assert list((demo / "out").glob("notebook_*/summary.json"))


def commands_in(page):
    blocks = re.findall(r"```sh\n(.*?)```", page.read_text("utf-8"), re.S)
    return re.findall(r"^seismorisk (.*)", "".join(blocks).replace("\\\n", ""), re.M)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if commands_in(page)], ids=lambda page: page.name
)
def test_the_docs_commands_run(demo, monkeypatch, command, page):
    monkeypatch.chdir(demo)
    for line in commands_in(page):
        assert re.search("Results: |Результаты: ", command("", *shlex.split(line), "--no-report"))


@pytest.mark.parametrize("job", JOBS)
def test_every_job_shows_its_help(job, capsys):
    with pytest.raises(SystemExit):
        build_parser().parse_args([job, "--help"])
    shown = "".join(capsys.readouterr().out.split())
    for option in (*JOBS[job].inputs, *JOBS[job].options):
        assert "".join(option.help.split()) in shown


def test_help_loads_no_numerical_library():
    script = (
        "import sys, seismorisk_core.cli as c; c.build_parser().format_help(); print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert not {"numpy", "pandas", "matplotlib"} & set(loaded.stdout.split())


def test_the_zip_is_laid_out_as_qgis_asks(tmp_path):
    path = build_zip.build(tmp_path, email="a@example.org", repository="https://example.org/r")
    assert path.name == f"seismorisk-{sr.__version__}.zip"
    with zipfile.ZipFile(path) as archive:
        names, metadata = archive.namelist(), configparser.ConfigParser()
        metadata.read_string(archive.read("seismorisk/metadata.txt").decode())
    assert all(name.startswith("seismorisk/") and not name.endswith(".pyc") for name in names)
    assert {
        "seismorisk/__init__.py",
        "seismorisk/LICENSE",
        "seismorisk/seismorisk_core/cli.py",
    } <= set(names)
    general = metadata["general"]
    assert general["version"] == sr.__version__
    asked = "name qgisMinimumVersion description about author email repository tracker homepage"
    assert all(general[key] for key in asked.split())
    assert path.stat().st_size < 15e6
    text = {
        ".py",
        ".txt",
        ".md",
        ".toml",
        ".po",
        ".html",
        ".js",
        ".csv",
        ".geojson",
        ".asc",
        ".npz",
        ".svg",
        ".model3",
        ".ipynb",
        ".typed",
        "",
    }
    assert {Path(name).suffix for name in names} <= text | {".png", ".gz"}
    assert not [name for name in names if "/." in name or "__pycache__" in name]


def test_bandit_finds_nothing_in_the_zip(tmp_path):
    with zipfile.ZipFile(build_zip.build(tmp_path)) as archive:
        archive.extractall(tmp_path)
    line = [sys.executable, "-m", "bandit", "--quiet", "--recursive", tmp_path / "seismorisk"]
    done = subprocess.run(line, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_what_loads_inside_qgis_is_python_3_9():
    core = ROOT / "seismorisk_core"
    inside = [*ROOT.glob("plugin/*.py"), *core.glob("jobs/declarations/*.py")]
    words = [core / f"_common/{name}.py" for name in ("__init__", "errors", "language", "words")]
    for path in (*inside, core / "jobs/_listener.py", *words):
        source = path.read_text("utf-8")
        tree = ast.parse(source, feature_version=(3, 9))
        hints = [n.annotation for n in ast.walk(tree) if getattr(n, "annotation", None)]
        is_deferred = "from __future__ import annotations" in source
        assert is_deferred or not any("|" in ast.unparse(hint) for hint in hints), path.name


def test_the_job_reference_is_current():
    assert job_reference.PAGE.read_text("utf-8") == job_reference.page(), "run make generated"


def test_every_link_in_the_docs_leads_somewhere():
    for page in PAGES:
        for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / link).exists(), f"{page.name}: {link}"
