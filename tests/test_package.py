"""The product as it is handed out: wheel, zip, command and docs."""

import configparser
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
from seismorisk_core.mine._simulation import simulate_mine
from tests.helpers import check_three_maps
from tools import build_zip, job_reference

ROOT = Path(__file__).parents[1]
PAGES = (*ROOT.glob("README*.md"), *sorted((ROOT / "docs").glob("*.md")))
README = (ROOT / "README.md").read_text("utf-8")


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


def test_mine_maps_need_no_obspy(demo):
    script = (
        "import sys; sys.modules['obspy'] = None; import seismorisk_core.cli as c; "
        "exit(c.main(sys.argv[1:]))"
    )
    line = ["mine-blocks", "out/demo/mine_events", "-o", "out/bare"]
    done = subprocess.run(
        [sys.executable, "-c", script, *line], cwd=demo, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def test_the_readmes_python_gives_a_risk_table(demo, monkeypatch):
    monkeypatch.chdir(demo)
    names = {}
    exec(re.search(r"```python\n(.*?)```", README, re.S)[1], names)
    assert (names["table"]["individual_risk"] > 0).sum() == 1933


def commands_in(page):
    blocks = re.findall(r"```sh\n(.*?)```", page.read_text("utf-8"), re.S)
    return re.findall(r"^seismorisk (.*)", "".join(blocks).replace("\\\n", ""), re.M)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if commands_in(page)], ids=lambda page: page.name
)
def test_the_docs_commands_run(demo, monkeypatch, command, page):
    monkeypatch.chdir(demo)
    for line in commands_in(page):
        assert "Results: " in command("", *shlex.split(line), "--no-report")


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
    path = build_zip.build(tmp_path)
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
    assert metadata["general"]["version"] == sr.__version__


def test_the_job_reference_is_current():
    assert job_reference.PAGE.read_text("utf-8") == job_reference.page(), "run make docs"


def test_every_link_in_the_docs_leads_somewhere():
    for page in PAGES:
        for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / link).exists(), f"{page.name}: {link}"
