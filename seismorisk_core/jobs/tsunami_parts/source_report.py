"""What the report on a tsunami's source says."""

from collections.abc import Mapping

import pandas as pd

from ..._common.arrays import Floats
from ..._common.language import marked, tr
from ..._common.words import fixed, rounded
from ...io.report import Listing, Picture, Report
from ..context import Run

_LABELS = {
    "mw": marked("Magnitude Mw"),
    "strike": marked("Strike, degrees"),
    "dip": marked("Dip, degrees"),
    "rake": marked("Rake, degrees"),
    "length": marked("Length, km"),
    "width": marked("Width, km"),
    "depth": marked("Depth of the centre, km"),
    "slip": marked("Slip, m"),
}


def source_answer(solutions: pd.DataFrame, sea: dict[str, float]) -> str:
    best, other = solutions.itertuples()
    if best.verdict == "unresolved":
        return tr(
            "The source is unresolved: the offsets are within their noise, so no fault and no "
            "uplift are given. That does not rule out a tsunami."
        )
    size = tr(
        "Mw is {mw}, with a range of {low} to {high}.",
        mw=fixed(best.mw, 2),
        low=fixed(best.mw_low, 2),
        high=fixed(best.mw_high, 2),
    )
    plane = tr(
        "The fault has strike {strike:.0f}°, dip {dip:.0f}° and rake {rake:.0f}°.",
        strike=best.strike,
        dip=best.dip,
        rake=best.rake,
    )
    if best.verdict == "either plane":
        plane += " " + tr(
            "The other plane, with strike {strike:.0f}° and dip {dip:.0f}°, fits about as well.",
            strike=other.strike,
            dip=other.dip,
        )
    elif best.verdict == "magnitude only":
        plane = tr("The stations cannot tell how the fault lies, so its uplift is a guess.")
    return f"{size} {plane} {_water(sea)}"


def _water(sea: dict[str, float]) -> str:
    if not sea["volume_km3"]:
        return tr("There is no sea about the fault, so no water was displaced.")
    rise, fall = sea["highest_m"], -sea["lowest_m"]
    return tr(
        "The sea floor rose by up to {metres} m, and {volume} km³ of water were displaced."
        if rise >= fall
        else "The sea floor sank by up to {metres} m, and {volume} km³ of water were displaced.",
        metres=fixed(max(rise, fall), 2),
        volume=rounded(sea["volume_km3"]),
    )


def source_report(
    run: Run,
    title: str,
    map_png: bytes,
    solutions: pd.DataFrame,
    curves: Mapping[str, tuple[Floats, Floats]],
    sea: dict[str, float],
) -> Report:
    """``sea`` is empty for a source that is unresolved."""
    from ...maps.tsunami_maps import misfit_plot

    caption = (
        tr("The bold side of the fault is its upper edge.") if sea else tr("The observed offsets.")
    )
    misfits = Picture(
        misfit_plot({tr(_LABELS[name]): curve for name, curve in curves.items()}),
        tr(
            "The least misfit with one parameter held. A narrow valley means that it is well "
            "resolved."
        ),
        "misfit.png",
    )
    pictures = [Picture(map_png, caption, "map.png"), misfits]
    if not sea:
        return Report(title, [], pictures, [])
    criterion = _criterion(run, solutions["mw"][0], sea)
    return Report(title, [], pictures, [criterion], lead=_planes(solutions))


def _planes(solutions: pd.DataFrame) -> Listing:
    def cell(row: dict[str, float], name: str) -> str:
        places = {"mw": 2, "slip": 1}.get(name, 0)
        return "{} ({} … {})".format(
            *(fixed(row[name + end], places) for end in ("", "_low", "_high"))
        )

    rows = solutions.to_dict("records")
    cells = [[tr(label), *(cell(row, name) for row in rows)] for name, label in _LABELS.items()]
    cells.append([tr("Misfit"), *(fixed(row["misfit"], 2) for row in rows)])
    return Listing(
        tr("The two planes, with their ranges"), ["", tr("Best plane"), tr("Other plane")], cells
    )


def _criterion(run: Run, mw: float, sea: dict[str, float]) -> Listing:
    def judged(magnitude: float, places: int) -> str:
        verdict = tr("alarm") if magnitude >= run["threshold"] else tr("no alarm")
        return f"{fixed(magnitude, places)}: {verdict}"

    first = run["magnitude"]
    rows = [] if first is None else [[tr("First magnitude"), judged(first, 1)]]
    rows += [
        [tr("Mw from the offsets"), judged(mw, 2)],
        [tr("Volume of water raised, km³"), rounded(sea["raised_km3"])],
        [tr("Volume of water lowered, km³"), rounded(sea["lowered_km3"])],
        [tr("Potential energy of the wave, J"), f"{sea['energy_j']:.1e}"],
        [tr("Largest rise of the sea floor, m"), fixed(sea["highest_m"], 2)],
        [tr("Largest fall of the sea floor, m"), fixed(-sea["lowest_m"], 2)],
    ]
    note = tr(
        "About a fifth of the alarms by magnitude are true. A strike slip, a deep source or one "
        "under land moves little water."
    )
    title = tr("The water moved, beside the magnitude criterion of {mw:g}", mw=run["threshold"])
    return Listing(title, ["", ""], rows, note=note)
