import re
from dataclasses import replace

from seismorisk_core._common.language import using_language
from seismorisk_core.jobs.parts.method import shipped_model
from seismorisk_core.jobs.parts.provenance import fitted_on, standing_of

MODEL = shipped_model("calibrated")[0]


def test_in_english_a_model_is_described_in_the_words_of_its_file():
    assert standing_of(MODEL.equation) == MODEL.equation.standing
    assert fitted_on(MODEL.calibration) == MODEL.calibration.fitted_on


def test_in_russian_the_shipped_model_is_described_with_the_same_figures():
    with using_language("ru"):
        said = f"{standing_of(MODEL.equation)} {fitted_on(MODEL.calibration)}"
    stored = f"{MODEL.equation.standing} {MODEL.calibration.fitted_on}"
    assert not re.search(r"\b(of|to|in|with|earthquakes)\b", said)
    assert re.findall(r"\d", said) == re.findall(r"\d", stored)


def test_a_users_own_words_are_kept():
    with using_language("ru"):
        assert standing_of(replace(MODEL.equation, standing="from {my} notes")) == "from {my} notes"
        assert fitted_on(replace(MODEL.calibration, fitted_on="our archive")) == "our archive"
