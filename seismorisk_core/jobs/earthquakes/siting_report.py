"""What the job ``siting`` shows."""

import numpy as np

from ..._common import count, marked, per_100k, tr
from ...maps.scales import named_scale
from ...risk import TYPE_NAMES
from .._engine import Layer, Listing, Page, Report, assume
from .._shared.place_map import PlaceMap
from .._shared.places import PlaceSigns, place_names
from ._annual import warn_of_extrapolated
from ._both_models import in_words, words_of
from ._method import MODEL_FILE
from ._settlements import type_labels
from .siting import ANSWERS, Inputs, Tables, limit_in_words

_LISTED = 50


def present(inputs: Inputs, tables: Tables) -> Report:
    sites, hazard, chosen = inputs.exposed.places, inputs.exposed.hazard, inputs.exposed.chosen
    risk, weakest, known = tables.risk, tables.weakest, ~np.isnan(tables.risk[:, 0])
    warn_of_extrapolated(tables.extrapolated, sites.table)
    assume("The buildings are new, with no wear. A polygon gets the mean risk over its area.")
    labels, classes = [*type_labels(), tr("no type is enough")], np.where(known, weakest, np.nan)
    scale = named_scale(tr("The weakest building type that meets the acceptable risk"), labels)
    places = PlaceSigns(sites.table, sites.where, scale, classes, classes, None, risk[:, 2])
    counts, names = np.bincount(weakest[known], minlength=len(ANSWERS)), place_names(sites.table)
    answer = _answer(limit_in_words(inputs.acceptable), counts, names[int(known.argmax())])
    others = np.bincount(tables.other_weakest[known], minlength=len(ANSWERS))
    figures = _in_short(counts), _in_short(others)
    both = in_words(words_of(chosen), tr("The weakest type allowed"), figures)
    sheet = PlaceMap(sites.where, borders=inputs.borders)

    def page(title: str) -> Page:
        order = np.argsort(-risk[:, 2], kind="stable")[: min(_LISTED, known.sum())]
        listing = Listing(
            tr("Risk per 100,000 a year in each type of building"),
            [tr("Site"), tr("Weakest type allowed"), *TYPE_NAMES.values()],
            [[names[i], labels[weakest[i]], *map(_shown, risk[i])] for i in order],
            words=2,
            note=tr("The {n} sites of the highest risk.", n=_LISTED)
            if known.sum() > _LISTED
            else "",
        )
        return Page(
            [(count(n, "site"), label) for n, label in zip(counts, labels, strict=True) if n],
            [sheet.picture(title, f"{answer} {both.brief}", "", scale, places.signs())],
            [listing],
        )

    caution = tr("This does not replace the building code. ")
    if hazard.is_stepped:
        caution += tr(
            "Zoning maps leave out frequent weak shaking, so a site may need a stronger type. "
        )
    cases = " ".join(f"WHEN \"required_type\" = '{k}' THEN {i}" for i, k in enumerate(ANSWERS))
    style = places.style(f"CASE {cases} END", 0, "")
    return Report(
        tr("What may be built"),
        answer
        + both.sentence
        + tr(" No record tells one type from another, so build to the stricter.")
        + f" {hazard.caution}".rstrip(),
        {
            "sites": len(known),
            "required_type": dict(zip(ANSWERS, counts, strict=True)),
            f"{chosen.other}_required_type": dict(zip(ANSWERS, others, strict=True)),
        },
        {"sites": Layer(tables.sites, style, True), "borders": sheet.borders},
        page,
        caution + inputs.exposed.caution(risk[:, 1]),
        texts={MODEL_FILE: chosen.text},
        brief=both.brief,
    )


def _in_short(counts: np.ndarray) -> str:
    """The span of the answers, such as "В to С9"."""
    names = np.array([*TYPE_NAMES.values(), tr("beyond С9")])[counts > 0]
    return tr("{low} to {high}", low=names[0], high=names[-1]) if len(names) > 1 else str(names[0])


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
