"""The job ``tsunami-network``: what a set of stations can resolve."""

from functools import partial

import numpy as np
import pandas as pd
import shapely

from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.globe import nearest
from .._common.language import tr
from .._common.words import count, fixed, percent
from ..io.columns import with_results
from ..io.positions import points_at
from ..io.report import Listing, Picture, Report
from ..maps import qml
from ..maps.scales import BLAST_COLOURS, named_scale
from ..maps.theme import Marks, plain_signs
from ..tsunami import _network as study
from .context import Run
from .parts.place_map import PlaceMap
from .processes import on_processes
from .result import Layer, Result
from .tsunami_parts.layers import CAUTION
from .tsunami_parts.offsets import check_enough, check_near, station_names

_TRIALS_AT_ONCE, _EPICENTRES, _DRAWN, _FEW_TRIALS = 5, 2000, 300, 30


def compute(run: Run) -> Result:
    table = run.table("stations")
    where, epicentres, noise = run.positions("stations", table), _epicentres(run), run["noise"]
    check_enough(table.label, len(table))
    check_near(table.label, nearest(where.lon, where.lat, *epicentres.T)[0].min())
    if len(noise) > 2:
        raise InputError(tr("--noise must be one number or two, such as 0.01,0.02."))
    noise_m = np.array([noise[0], noise[0], noise[1] if noise[1:] else 2 * noise[0]])
    network = study.Network(where.lon, where.lat, epicentres, run["depth"], noise_m, run["seed"])
    wanted = [
        (mw, number) for mw in sorted(set(run["magnitudes"])) for number in range(run["trials"])
    ]
    pieces = [wanted[at : at + _TRIALS_AT_ONCE] for at in range(0, len(wanted), _TRIALS_AT_ONCE)]
    rows = []
    mapper = on_processes if run.listener.is_command and not run["scheduler"] else run.mapper
    with run.stage(tr("Inverting simulated offsets"), 0.02, 0.7) as progress:
        for part in mapper(partial(study.run_trials, network), pieces):
            rows += part
            progress(len(rows) / len(wanted))
    trials = pd.DataFrame(rows)
    errors = study.errors_by_magnitude(trials)
    least_mw, least_fault = study.least_usable(errors)
    _tell(run, noise_m)
    sheet, answer = PlaceMap(run, where, points_at(*epicentres.T)), _answer(least_mw, least_fault)

    def report() -> Report:
        from ..maps.tsunami_maps import network_plot

        title = run["title"] or tr("What the network can resolve")
        names = station_names(table, tr("row {row}")).tolist()
        marks = Marks(tr("station"), np.c_[where.lon, where.lat], names)
        scale = named_scale(tr("Simulated sources"), (tr("epicentre"),), BLAST_COLOURS[1:])
        signs = plain_signs(some := epicentres[:_DRAWN], np.zeros(len(some), int))
        caption = tr(
            "The errors of the angles leave out the flips: trials whose strike or rake is off by "
            "about 180°."
        )
        pictures = [
            Picture(network_plot(errors), caption, "errors.png"),
            sheet.picture(title, answer, tr(CAUTION), scale, signs, marks=marks),
        ]
        return Report(title, [], pictures, [_listing(errors)])

    named = table.columns.get("station") or table.columns.get("name")
    return Result(
        answer,
        {
            "stations": len(table),
            "trials": len(trials),
            "least_magnitude": least_mw,
            "least_magnitude_for_fault": least_fault,
        },
        {
            "errors": Layer(errors, as_table=True),
            "trials": Layer(trials, as_table=True),
            "stations": Layer(
                with_results(table, where, {}),
                qml.marks_style(named.name) if named else qml.dots_style(),
                True,
            ),
            "borders": sheet.borders,
        },
        report,
        tr(CAUTION),
    )


def _epicentres(run: Run) -> Floats:
    given = [run[name] is not None for name in ("lon", "lat", "area")]
    if given not in ([True, True, False], [False, False, True]):
        raise InputError(tr("give the place of the sources as either --lon and --lat, or --area."))
    if run["area"] is None:
        return np.array([[run["lon"], run["lat"]]])
    shapes = run.positions("area", run.table("area")).shapes
    rng = np.random.default_rng(run["seed"])
    # Rows of longitude, latitude and the area that the point stands for.
    found = []
    for shape in shapes:
        west, south, east, north = shape.bounds
        sines = np.sin(np.radians([south, north]))
        lon = rng.uniform(west, east, 20_000)
        lat = np.degrees(np.arcsin(rng.uniform(sines[0], sines[1], 20_000)))
        inside = shapely.contains_xy(shape, lon, lat)
        found.append(np.c_[lon, lat, np.full(len(lon), (east - west) * np.ptp(sines))][inside])
        # For a sliver that every draw missed.
        found.append(np.array([[*shape.point_on_surface().coords[0], 1e-12]]))
    points = np.concatenate(found)
    return rng.choice(points[:, :2], _EPICENTRES, p=points[:, 2] / points[:, 2].sum())


def _tell(run: Run, noise_m: Floats) -> None:
    if run["trials"] < _FEW_TRIALS:
        run.warn(
            tr(
                "With {trials} for each magnitude, the figures are rough.",
                trials=count(run["trials"], "trial"),
            )
        )
    run.assume(
        tr(
            "The offsets are simulated, with a noise of {across:g} m across and {up:g} m "
            "up. Real faults slip unevenly, so real errors are larger.",
            across=noise_m[0],
            up=noise_m[2],
        )
    )
    run.assume(
        tr(
            "[ours] A source has any strike, a dip of 15 to 75 degrees, and a rake within 30 "
            "degrees of a thrust or a normal fault. Its first epicentre is about 12 km off."
        )
    )
    run.assume(
        tr(
            "[ours] Mw is usable where its error is 0.2 or less and 80% of the sources stand "
            "above the noise. The fault is usable where 80% also have a solution within 20 "
            "degrees of the true plane."
        )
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
