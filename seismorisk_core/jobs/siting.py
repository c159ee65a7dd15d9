"""The job ``siting``: the weakest building type that meets the acceptable risk."""

import numpy as np

from .._common.language import marked, tr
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
    marked("adobe, rubble"),
    marked("brick, blocks"),
    marked("frame, large panel"),
    *(f"designed for {points}" for points in (7, 8, 9)),
)
_LABELS = (
    *(f"{name}: {walls}" for name, walls in zip(TYPE_NAMES.values(), _WALLS, strict=True)),
    marked("no type is enough"),
)
_LISTED = 50


def compute(run: Run) -> Result:
    read_hazard, (model, text), sites = hazard_form(run), model_of(run), read_sites(run)
    count_countries(run, model, sites)
    hazard = read_hazard(run, sites, model)
    with run.stage(tr("Summing the risk of each type"), 0.05, 0.6) as progress:
        risk = indoors_of(run, model) * killed_by_type(run, hazard, model, sites, progress)[0]
    known = ~np.isnan(risk[:, 0])
    weakest = np.argmax(np.c_[risk <= run["acceptable"], np.ones(len(risk))], axis=1)
    required = np.where(known, np.array(_ANSWERS, object)[weakest], None)
    columns = {f"risk_{kind}": risk[:, index] for index, kind in enumerate(BUILDING_TYPES)}
    frame = with_results(sites.table, sites.where, columns | {"required_type": required})
    limit = tr("{acceptable} per 100,000 a year", acceptable=per_100k(run["acceptable"], 6))
    run.assume(
        tr("[ours] The acceptable risk is {limit}", limit=limit)
        + (
            "."
            if run.given("acceptable")
            else tr(": put in your own region's norm with --acceptable.")
        )
    )
    run.assume(
        tr("The buildings are new, with no wear. A polygon gets the mean risk over its area.")
    )
    scale = named_scale(tr("The weakest building type that meets the acceptable risk"), _LABELS)
    classes = np.where(known, weakest, np.nan)
    places = Places(sites.table, sites.where, scale, classes, classes, None, risk[:, 2])
    counts, names = np.bincount(weakest[known], minlength=len(_ANSWERS)), place_names(sites.table)
    sheet, answer = PlaceMap(run, sites.where), _answer(limit, counts, names[int(known.argmax())])

    def report() -> Report:
        title = run["title"] or tr("What may be built")
        order = np.argsort(-risk[:, 2], kind="stable")[: min(_LISTED, known.sum())]
        listing = Listing(
            tr("Risk per 100,000 a year in each type of building"),
            [tr("Site"), tr("Weakest type allowed"), *TYPE_NAMES.values()],
            [[names[i], _LABELS[weakest[i]], *map(_shown, risk[i])] for i in order],
            words=2,
            note=tr("The {listed} sites of the highest risk.", listed=_LISTED)
            * bool(known.sum() > _LISTED),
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
        tr("This does not replace the building code. ")
        + model_caution(run, model, sites, risk[:, 1], hazard.is_given),
        texts={MODEL_FILE: text},
    )


def _shown(risk: float) -> str:
    return "<0.001" if risk < 1e-8 else per_100k(risk)


def _answer(limit: str, counts: np.ndarray, first: str) -> str:
    *types, none = counts.tolist()
    at = (lambda n: first) if counts.sum() == 1 else (lambda n: count(n, "site"))
    found = [
        tr("{name} at {n}", name=name, n=at(n))
        for name, n in zip(TYPE_NAMES.values(), types, strict=True)
        if n
    ]
    parts = [
        tr("the weakest building type allowed is {found}", found=", ".join(found[::-1]))
    ] * bool(found)
    parts += [tr("no type is enough at {none}", none=at(none))] * bool(none)
    return tr("To keep risk within {limit}, {parts}.", limit=limit, parts=", and ".join(parts))
