"""Expected words are those that format 1 stored as a sentence, for the same fit."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from seismorisk_core import InputError, api
from seismorisk_core._common.language import using_language
from seismorisk_core.jobs.earthquakes._provenance import fitted_on, standing_of
from seismorisk_core.risk import model_text

MODEL = api.loss_model(Path(__file__).with_name("first_form.toml"))
STORED = api.loss_model(
    Path(__file__).parents[1] / "promises/stored/format_1/scenario/loss_model.toml"
)


def test_in_english_a_model_is_described_in_the_words_of_a_stored_file():
    assert standing_of(MODEL.equation) == STORED.equation.standing
    assert fitted_on(MODEL.calibration) == STORED.calibration.fitted_on


def test_in_russian_a_model_is_described_with_the_same_figures():
    with using_language("ru"):
        said = f"{standing_of(MODEL.equation)} {fitted_on(MODEL.calibration)}"
    stored = f"{STORED.equation.standing} {STORED.calibration.fitted_on}"
    assert not re.search(r"\b(of|to|in|with|earthquakes)\b", said)
    assert re.findall(r"\d", said) == re.findall(r"\d", stored)


def test_a_users_own_words_are_kept():
    with using_language("ru"):
        assert standing_of(replace(MODEL.equation, standing="from {my} notes")) == "from {my} notes"
        assert fitted_on(replace(MODEL.calibration, fitted_on="our archive")) == "our archive"


@pytest.mark.parametrize(
    "model",
    [MODEL, STORED, api.loss_model("calibrated")],
    ids=["counts", "sentences", "with a tau"],
)
def test_a_models_facts_come_back_from_its_file(tmp_path, model):
    (tmp_path / "model.toml").write_text(model_text(model), "utf-8")
    again = api.loss_model(tmp_path)
    assert (again.equation, again.calibration) == (model.equation, model.calibration)


def test_a_misspelt_fact_is_named(tmp_path):
    (tmp_path / "model.toml").write_text(model_text(MODEL).replace("intensities", "rows"), "utf-8")
    with pytest.raises(InputError, match=r'intensity\.standing has the unknown key "rows"'):
        api.loss_model(tmp_path)
