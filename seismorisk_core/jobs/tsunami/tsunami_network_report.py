"""What the job ``tsunami-network`` shows."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._common import count, fixed, percent, tr
from ..._common.arrays import Floats
from ...io.columns import with_results
from ...io.positions import points_at
from ...maps import qml
from ...maps.scales import BLAST_COLOURS, named_scale
from ...maps.theme import Marks, plain_signs
from ...tsunami import least_usable
from .._engine import Layer, Listing, Page, Picture, Report, assume, warn
from .._shared.place_map import PlaceMap
from ._layers import CAUTION
from ._offsets import station_names
from .tsunami_network import Inputs, Tables

_DRAWN, _FEW_TRIALS = 300, 30


def present(inputs: Inputs, tables: Tables) -> Report:
    table, where, epicentres = inputs.table, inputs.where, inputs.network.epicentres
    trials, errors = tables.trials, tables.errors
    least_mw, least_fault = least_usable(errors)
    _tell(inputs.trials, inputs.network.noise_m)
    sheet, answer = PlaceMap(where, points_at(*epicentres.T)), _answer(least_mw, least_fault)

    def page(title: str) -> Page:
        from ._plots import network_plot

        names = station_names(table, tr("row {row}")).tolist()
        marks = Marks(tr("station"), np.c_[where.lon, where.lat], names)
        scale = named_scale(tr("Simulated sources"), (tr("epicentre"),), BLAST_COLOURS[1:])
        signs = plain_signs(some := epicentres[:_DRAWN], np.zeros(len(some), int))
        caption = tr(
            "The errors of the angles leave out the flips: trials whose strike or rake is off by "
            "about 180°."
        )
        pictures = [
            Picture(partial(network_plot, errors), caption, "errors.png"),
            sheet.picture(title, answer, tr(CAUTION), scale, signs, marks=marks),
        ]
        return Page([], pictures, [_listing(errors)])

    named = table.columns.get("station") or table.columns.get("name")
    totals: dict[str, Any] = {"stations": len(table), "trials": len(trials)}
    totals |= {"least_magnitude": least_mw, "least_magnitude_for_fault": least_fault}
    style = qml.marks_style(named.name) if named else qml.dots_style()
    return Report(
        tr("What the network can resolve"),
        answer,
        totals,
        {
            "errors": Layer(errors, as_table=True),
            "trials": Layer(trials, as_table=True),
            "stations": Layer(with_results(table, where, {}), style, True),
            "borders": sheet.borders,
        },
        page,
        tr(CAUTION),
    )


def _tell(trials: int, noise_m: Floats) -> None:
    if trials < _FEW_TRIALS:
        warn(
            "With {trials} for each magnitude, the figures are rough.",
            trials=count(trials, "trial"),
        )
    assume(
        "The offsets are simulated, with a noise of {across:g} m across and {up:g} m "
        "up. Real faults slip unevenly, so real errors are larger.",
        across=noise_m[0],
        up=noise_m[2],
    )
    assume(
        "[ours] A source has any strike, a dip of 15 to 75 degrees, and a rake within 30 "
        "degrees of a thrust or a normal fault. Its first epicentre is about 12 km off."
    )
    assume(
        "[ours] Mw is usable where its error is 0.2 or less and 80% of the sources stand "
        "above the noise. The fault is usable where 80% also have a solution within 20 "
        "degrees of the true plane."
    )


def _answer(least_mw: float | None, least_fault: float | None) -> str:
    if least_mw is None:
        return tr("The network resolves none of the magnitudes that were tried.")
    if least_fault is None:
        return tr(
            "The network gives a usable Mw from magnitude {mw:g}, but no usable fault at "
            "any that was tried.",
            mw=least_mw,
        )
    return tr(
        "The network gives a usable Mw from magnitude {mw:g}, and a usable fault from {fault:g}.",
        mw=least_mw,
        fault=least_fault,
    )


def _listing(errors: pd.DataFrame) -> Listing:
    header = [tr("Magnitude"), "Mw", tr("Strike, degrees"), tr("Dip, degrees"), tr("Rake, degrees")]
    header += [tr("Flips"), tr("Above the noise"), tr("Plane found")]
    cells = [
        [
            f"{r.magnitude:g}",
            fixed(r.mw_rms, 2),
            *(fixed(error, 0) for error in (r.strike_rms, r.dip_rms, r.rake_rms)),
            *map(percent, (r.flips, r.resolved, r.plane_found)),
        ]
        for r in errors.itertuples()
    ]
    note = tr(
        "The errors are those of the best solution, which may be on the other plane. The plane "
        "is found where either solution is within 20 degrees of it."
    )
    return Listing(
        tr("Root mean square errors, and shares of the trials"), header, cells, note=note
    )
