"""The job ``siting``: the weakest building type that meets the acceptable risk."""

import numpy as np

from .._common.words import count, per_100k
from ..io.columns import with_results
from ..io.report import Listing, Report
from ..maps.scales import named_scale
from ..risk._damage import BUILDING_TYPES, TYPE_NAMES
from .context import Run
from .parts.annual import hazard_form, killed_by_type
from .parts.evidence import count_countries, model_caution
from .parts.method import MODEL_FILE, indoors_of, map_note, model_of
from .parts.place_map import PlaceMap
from .parts.settlements import place_names, read_sites
from .parts.surroundings import Places
from .result import Layer, Result

_ANSWERS = (*BUILDING_TYPES, "none")
_WALLS = (
    "adobe, rubble",
    "brick, blocks",
    "frame, large panel",
    *(f"designed for {points}" for points in (7, 8, 9)),
)
_LABELS = (
    *(f"{name}: {walls}" for name, walls in zip(TYPE_NAMES.values(), _WALLS, strict=True)),
    "no type is enough",
)
_LISTED = 50


def compute(run: Run) -> Result:
    read_hazard, (model, text), sites = hazard_form(run), model_of(run), read_sites(run)
    count_countries(run, model, sites)
    hazard = read_hazard(run, sites, model)
    with run.stage("Summing the risk of each type", 0.05, 0.6) as progress:
        risk = indoors_of(run, model) * killed_by_type(run, hazard, model, sites, progress)[0]
    known = ~np.isnan(risk[:, 0])
    weakest = np.argmax(np.c_[risk <= run["acceptable"], np.ones(len(risk))], axis=1)
    required = np.where(known, np.array(_ANSWERS, object)[weakest], None)
    columns = {f"risk_{kind}": risk[:, index] for index, kind in enumerate(BUILDING_TYPES)}
    frame = with_results(sites.table, sites.where, columns | {"required_type": required})
    limit = f"{per_100k(run['acceptable'], 6)} per 100,000 a year"
    run.assume(
        f"[ours] The acceptable risk is {limit}"
        + ("." if run.given("acceptable") else ": put in your own region's norm with --acceptable.")
    )
    run.assume("The buildings are new, with no wear. A polygon gets the mean risk over its area.")
    scale = named_scale("The weakest building type that meets the acceptable risk", _LABELS)
    classes = np.where(known, weakest, np.nan)
    places = Places(sites.table, sites.where, scale, classes, classes, None, risk[:, 2])
    counts, names = np.bincount(weakest[known], minlength=len(_ANSWERS)), place_names(sites.table)
    sheet, answer = PlaceMap(run, sites.where), _answer(limit, counts, names[int(known.argmax())])

    def report() -> Report:
        title = run["title"] or "What may be built"
        order = np.argsort(-risk[:, 2], kind="stable")[: min(_LISTED, known.sum())]
        listing = Listing(
            "Risk per 100,000 a year in each type of building",
            ["Site", "Weakest type allowed", *TYPE_NAMES.values()],
            [[names[i], _LABELS[weakest[i]], *map(_shown, risk[i])] for i in order],
            words=2,
            note=f"The {_LISTED} sites of the highest risk." * bool(known.sum() > _LISTED),
        )
        return Report(
            title,
            [(count(n, "site"), label) for n, label in zip(counts, _LABELS, strict=True) if n],
            [sheet.picture(title, answer, map_note(model), scale, places.signs())],
            [listing],
        )

    cases = " ".join(
        f"WHEN \"required_type\" = '{kind}' THEN {i}" for i, kind in enumerate(_ANSWERS)
    )
    return Result(
        answer,
        {"sites": len(frame), "required_type": dict(zip(_ANSWERS, counts, strict=True))},
        {
            "sites": Layer(frame, places.style(f"CASE {cases} END", 0, ""), True),
            "borders": sheet.borders,
        },
        report,
        "This does not replace the building code. "
        + model_caution(run, model, sites, risk[:, 1], hazard.is_given),
        texts={MODEL_FILE: text},
    )


def _shown(risk: float) -> str:
    return "<0.001" if risk < 1e-8 else per_100k(risk)


def _answer(limit: str, counts: np.ndarray, first: str) -> str:
    *types, none = counts.tolist()
    at = (lambda n: first) if counts.sum() == 1 else (lambda n: count(n, "site"))
    found = [f"{name} at {at(n)}" for name, n in zip(TYPE_NAMES.values(), types, strict=True) if n]
    parts = [f"the weakest building type allowed is {', '.join(found[::-1])}"] * bool(found)
    parts += [f"no type is enough at {at(none)}"] * bool(none)
    return f"To keep risk within {limit}, {', and '.join(parts)}."
