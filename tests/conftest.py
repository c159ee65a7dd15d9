import gc

import pytest
from hypothesis import settings

from seismorisk_core.cli import main
from tests.helpers import simulated_sources, simulated_towns

settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    """The long files first, so that no core is left waiting for one at the end."""
    items.sort(key=lambda item: not ({"plugin", "test_package.py"} & set(item.path.parts[-2:])))
    # The collector need not search the libraries and the tests' own code again.
    gc.freeze()


@pytest.fixture
def here(tmp_path, monkeypatch):
    """A working folder with simulated towns.csv and sources.csv."""
    monkeypatch.chdir(tmp_path)
    simulated_towns().to_csv("towns.csv", index=False)
    simulated_sources().to_csv("sources.csv", index=False)
    return tmp_path


@pytest.fixture
def command(capsys):
    """Run the command, which must succeed. Returns what it printed."""

    def run(line, *more):
        code = main([*line.split(), *map(str, more)])
        printed = capsys.readouterr()
        assert code == 0, printed.err
        return printed.out + printed.err

    return run


@pytest.fixture
def refusal(capsys):
    """Run the command, which must give exit 2 and one message. Returns it."""

    def run(line, *more):
        code = main([*line.split(), *map(str, more)])
        printed = capsys.readouterr()
        assert (code, printed.out, printed.err.count("seismorisk: ")) == (2, "", 1), printed
        return printed.err

    return run
