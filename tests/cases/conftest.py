import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

FILES = Path(__file__).with_name("files")


@pytest.fixture(autouse=True)
def cases(tmp_path, monkeypatch):
    """Made-up files, each after a public bug report or a format's own documents."""
    shutil.copytree(FILES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(command):
    """The summary of a job, with all that it printed as "said"."""

    def run(line, *more):
        said = command(f"{line} -o out --no-report", *more)
        return json.loads(Path("out/summary.json").read_bytes()) | {"said": said}

    return run


@pytest.fixture
def advice(refusal):
    """The options that a refusal advises, each as the words to type."""

    def advice(line):
        found = re.findall(r'--field (?:"[^"]+"|\S+=\w+)', refusal(f"{line} -o out"))
        return [shlex.split(each) for each in found]

    return advice
