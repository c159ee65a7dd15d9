"""Expected values are the two results' own columns, and a hazard that is exactly doubled."""

import pandas as pd
import pytest

from tests.mine_inputs import MINE_RUNS, write_mine_inputs

RISK = "risk towns.csv --sources sources.csv --no-report --cell 20"


def test_twice_the_rates_give_twice_the_risk_in_any_order_of_rows(here, command):
    command(RISK, "-o", "old")
    pd.read_csv("sources.csv").eval("rate = 2 * rate").to_csv("sources.csv", index=False)
    pd.read_csv("towns.csv")[:0:-1].to_csv("towns.csv", index=False)
    command(RISK, "-o", "new")
    assert "1 place in only one of the two" in command("compare old --after new --no-report -o out")
    found = pd.read_csv("out/changes.csv")
    assert (
        found["before"].tolist() == pd.read_csv("old/settlements.csv")["individual_risk"].tolist()
    )
    assert found["change"].isna().tolist() == [True] + [False] * (len(found) - 1)
    assert found["change"][1:].tolist() == pytest.approx(found["before"][1:].tolist(), rel=0.02)
    assert set(pd.read_csv("out/differences.csv")["option"]) == {"settlements", "sources"}


def test_two_shifts_differ_block_by_block_but_only_on_one_grid(here, command, refusal):
    write_mine_inputs(here)
    events = next(source for job, source, *_ in MINE_RUNS if job == "mine-blocks")
    table = pd.read_csv(events)
    table[: len(table) // 2].to_csv("early.csv", index=False)
    for line in ("early.csv -o old", f"{events} -o new", f"{events} --edge 7 -o other"):
        command(f"mine-blocks {line} --no-report")
    command("compare old --after new -o out")
    found = pd.read_csv("out/changes.csv")
    for side, folder in (("before", "old"), ("after", "new")):
        assert found[side].sum() == pd.read_csv(f"{folder}/blocks.csv")["level"].sum()
    assert "their blocks differ" in refusal("compare old --after other -o out")


def test_results_that_cannot_be_compared_are_refused(here, command, refusal):
    command(RISK, "-o", "risk")
    command("scenario towns.csv --lon 44 --lat 41 --magnitude 7 --no-report -o quake")
    pd.read_csv("towns.csv").eval("lon = lon + 0.5").to_csv("towns.csv", index=False)
    command(RISK, "-o", "moved")
    assert "Give two of one job" in refusal("compare risk --after quake -o out")
    assert "no place in common" in refusal("compare risk --after moved -o out")
    assert "no summary.json" in refusal("compare risk --after . -o out")
    assert "collective_risk" in refusal("compare risk --after risk --value people -o out")
