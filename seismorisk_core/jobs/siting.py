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
        tr(
            "[ours] The acceptable risk is {limit}."
            if run.given("acceptable")
            else "[ours] The acceptable risk is {limit}: put in your own region's "
            "norm with --acceptable.",
            limit=limit,
        )
    )
    run.assume(
        tr("The buildings are new, with no wear. A polygon gets the mean risk over its area.")
    )
    labels = _labels()
    scale = named_scale(tr("The weakest building type that meets the acceptable risk"), labels)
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
            [[names[i], labels[weakest[i]], *map(_shown, risk[i])] for i in order],
            words=2,
            note=tr("The {n} sites of the highest risk.", n=_LISTED) * bool(known.sum() > _LISTED),
        )
        return Report(
            title,
            [(count(n, "site"), label) for n, label in zip(counts, labels, strict=True) if n],
            [sheet.picture(title, answer, map_note(model), scale, places.signs())],
            [listing],
        )

    caution = tr("This does not replace the building code. ")
    if hazard.is_stepped:
        caution += tr(
            "Zoning maps leave out frequent weak shaking, so a site may need a stronger type. "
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
        caution + model_caution(run, model, sites, risk[:, 1], hazard.is_given),
        texts={MODEL_FILE: text},
    )


def _labels() -> list[str]:
    """For each of ``_ANSWERS``."""
    walls = [tr("adobe, rubble"), tr("brick, blocks"), tr("frame, large panel")]
    walls += [tr("designed for {points}", points=points) for points in (7, 8, 9)]
    types = [f"{name}: {words}" for name, words in zip(TYPE_NAMES.values(), walls, strict=True)]
    return [*types, tr("no type is enough")]


def _shown(risk: float) -> str:
    return "<0.001" if risk < 1e-8 else per_100k(risk)


def _answer(limit: str, counts: np.ndarray, first: str) -> str:
    def sites(number: int) -> str:
        return first if counts.sum() == 1 else count(number, "site")

    *by_type, none = counts.tolist()
    types = [
        tr("{type} at {sites}", type=name, sites=sites(number))
        for name, number in zip(TYPE_NAMES.values(), by_type, strict=True)
        if number
    ]
    if not types:
        text = marked("To keep risk within {limit}, no type is enough at {sites}.")
    elif none:
        text = marked(
            "To keep risk within {limit}, the weakest building type allowed is {types}, and no "
            "type is enough at {sites}."
        )
    else:
        text = marked("To keep risk within {limit}, the weakest building type allowed is {types}.")
    return tr(text, limit=limit, types=", ".join(types[::-1]), sites=sites(none))
