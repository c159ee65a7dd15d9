"""The job ``subsidence``: benchmarks that have slowed, beside the energy released."""

from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
import shapely

from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.language import marked, tr
from .._common.words import count, percent, rounded
from ..io.local import has_points, layer_of, mine_crs, read_points
from ..io.report import Listing, Picture, Report
from ..io.table import Table
from ..io.times import Times, iso, read_times
from ..maps.mine_styles import flagged_style
from ..maps.scales import LEVEL_COLOURS
from ..mine._record import DAY
from ..mine._subsidence import first_active, mean_rates, movement, rank_correlation
from .context import Run
from .mine_parts.criteria import criteria_of
from .mine_parts.events import read_energy, time_option, usable_events
from .result import Layer, Result

_SLOWED, _MOVING = (
    (marked("has slowed sharply"), LEVEL_COLOURS[4]),
    (marked("has not slowed"), "#ffffff"),
)
_CAUTION = marked(
    "A benchmark also slows when a trough settles for good. The flag asks for a look; it "
    "predicts nothing."
)


@dataclass(frozen=True)
class Series:
    """One benchmark's surveys in order. ``row`` is its last in the table."""

    name: str
    time: Times
    mm: Floats
    row: int

    def since(self, start: np.datetime64) -> tuple[Floats, Floats]:
        return (self.time - start) / DAY, self.mm


def compute(run: Run) -> Result:
    share, table = criteria_of(run).slowed_share, run.table("surveys")
    series = _read_series(table)
    frame = pd.DataFrame(
        {
            "benchmark": s.name,
            "surveys": len(s.mm),
            "time": iso(s.time[-1:])[0],
            "subsidence": s.mm[-1],
        }
        | asdict(movement(*s.since(s.time[0]), run["survey_error"], share))
        for s in series
    )
    if few := int(np.sum(frame["surveys"] < 3)):
        run.warn(
            tr(
                "{benchmarks} with under three surveys cannot be judged, and count as not slowed.",
                benchmarks=count(few, "benchmark"),
            )
        )
    if np.nanmedian(frame["subsidence"]) < -3 * run["survey_error"]:
        run.warn(tr("Most benchmarks rise. Subsidence must be positive downwards, and z upwards."))
    style = ""
    if has_points(table):
        crs = mine_crs(table, run.crs)
        points = read_points(table.take(np.array([s.row for s in series])), crs, need_z=False)[
            :, :2
        ]
        frame = layer_of(
            frame.assign(x=points[:, 0], y=points[:, 1]), shapely.points(points), crs, "Point"
        )
        style = flagged_style("slowed", _SLOWED, _MOVING, sized=False)
    edges = _campaigns(series)
    periods, remark = _periods(run, series, edges)
    correlations = {
        phase: rank_correlation(
            *periods.loc[periods["phase"] == phase, ["rate", "energy_per_day"]].to_numpy().T
        )
        for phase in ("early", "active")
    }
    run.assume(
        tr(
            "[ours] A benchmark has slowed when its latest rate is under {share} of the median "
            "of its earlier ones, and both that median and the fall exceed twice their error. "
            "One survey is good to {mm:g} mm.",
            share=percent(share),
            mm=run["survey_error"],
        )
    )
    slowed = frame.loc[frame["slowed"], "benchmark"].tolist()
    answer = tr(
        "{slowed:,} of {benchmarks} have slowed sharply",
        slowed=len(slowed),
        benchmarks=count(len(frame), "benchmark"),
    )
    answer += (f": {', '.join(slowed[:10])}{', …' if slowed[10:] else '.'}") if slowed else "."
    for phase, value in correlations.items():
        if not np.isnan(value):
            answer += " " + tr(
                "In the early phase, energy and rate correlate by {value:+.2f}."
                if phase == "early"
                else "In the active phase, energy and rate correlate by {value:+.2f}.",
                value=value,
            )
    totals = {"benchmarks": len(frame), "slowed": len(slowed)} | {
        f"correlation_{k}": v for k, v in correlations.items()
    }
    layers = {"benchmarks": Layer(frame, style, True), "periods": Layer(periods, as_table=True)}
    return Result(
        answer + remark,
        totals,
        layers,
        lambda: _report(run, series, frame, periods, edges),
        tr(_CAUTION),
    )


def _read_series(table: Table) -> list[Series]:
    role = "name" if "name" in table and "benchmark" not in table else "benchmark"
    names, time = table.filled_text(role), read_times(table)
    mm = (
        -1000 * table.numbers("z")
        if "z" in table and "subsidence" not in table
        else table.numbers("subsidence")
    )
    rows = pd.DataFrame({"name": names, "time": time})
    table.refuse(rows.duplicated().to_numpy(), role, tr("has two surveys at one time. Remove one."))
    series = []
    for name, own in rows.groupby("name", sort=False):
        index = own.sort_values("time").index.to_numpy()
        series.append(Series(name, time[index], mm[index] - mm[index[0]], index[-1]))
    if max(len(s.mm) for s in series) < 2:
        raise InputError(
            tr("{label}: no benchmark has two surveys, so there is no rate.", label=table.label)
        )
    return series


def _campaigns(series: list[Series]) -> Times:
    """The edges of the periods: the dates of the benchmark that was surveyed most often."""
    return max(series, key=lambda s: len(s.time)).time


def _periods(run: Run, series: list[Series], edges: Times) -> tuple[pd.DataFrame, str]:
    lengths = np.diff(edges) / DAY
    rates = mean_rates([s.since(edges[0]) for s in series], np.append(0, np.cumsum(lengths)))
    energy, remark = np.full(len(rates), np.nan), ""
    if run["events"] is not None:
        table, remark = usable_events(run, run.table("events"))
        time = read_times(table)
        period = np.searchsorted(edges, time)
        energy = np.bincount(period, read_energy(run, table), len(edges) + 1)[1:-1].astype(float)
        # A period outside the record is unknown, not quiet.
        unknown = (np.arange(1, len(edges)) < period.min()) | (
            np.arange(1, len(edges)) > period.max()
        )
        if unknown.all():
            raise InputError(
                tr(
                    "{label}: no event lies between the first and the last survey.",
                    label=table.label,
                )
            )
        if unknown.any():
            run.warn(
                tr(
                    "{label} does not cover {periods}, whose energy is left empty.",
                    label=table.label,
                    periods=count(int(unknown.sum()), "period"),
                )
            )
        energy[unknown] = np.nan
    active = time_option(run, "active_from", edges[first_active(rates)])
    run.assume(
        tr(
            "[ours] The active phase begins on {date}. Correlations are by rank, and need four "
            "periods.",
            date=str(active)[:10],
        )
    )
    columns = {"start": iso(edges[:-1]), "end": iso(edges[1:]), "rate": rates, "energy": energy}
    columns |= {
        "energy_per_day": energy / lengths,
        "phase": np.where(edges[:-1] < active, "early", "active"),
    }
    return pd.DataFrame(columns), remark


def _report(
    run: Run, series: list[Series], frame: pd.DataFrame, periods: pd.DataFrame, edges: Times
) -> Report:
    from ..maps.mine_plan import frame_around, plan_sheet
    from ..maps.mine_plots import benchmarks_plot, subsidence_plot

    title, slowed = run["title"] or tr("Subsidence and seismic energy"), frame["slowed"].to_numpy()
    active = edges[np.sum(periods["phase"] == "early")]
    pictures = [
        Picture(
            subsidence_plot(
                edges, periods["rate"].to_numpy(), periods["energy_per_day"].to_numpy(), active
            ),
            tr(
                "Energy rises with subsidence at first. In the active phase it peaks when "
                "subsidence slows."
            ),
            "subsidence.png",
        ),
        Picture(
            benchmarks_plot(
                [(s.name, s.time, s.mm, bool(flag)) for s, flag in zip(series, slowed, strict=True)]
            ),
            tr("Each benchmark since its first survey."),
            "benchmarks.png",
        ),
    ]
    order = frame.sort_values(["slowed", "earlier_rate"], ascending=False, kind="stable")
    if "x" in frame:
        points = frame[["x", "y"]].to_numpy()
        with plan_sheet(
            title,
            tr("Benchmarks at {date}.", date=str(edges[-1])[:10]),
            tr(_CAUTION),
            frame_around(points),
        ) as plan:
            plan.marks(points[slowed], tr(_SLOWED[0]), "o", _SLOWED[1], 3.2)
            plan.marks(points[~slowed], tr(_MOVING[0]), "o", _MOVING[1], 2.2)
            plan.names(order[["x", "y"]].to_numpy(), order["benchmark"].tolist())
        pictures.append(Picture(plan.picture, tr("The benchmarks."), "map.png"))
    rows = [
        [
            row.benchmark,
            tr("slowed") * row.slowed,
            rounded(row.rate),
            rounded(row.earlier_rate),
            rounded(row.subsidence, 3),
        ]
        for row in order.head(50).itertuples()
    ]
    header = [
        tr("Benchmark"),
        "",
        tr("Latest rate, mm a day"),
        tr("Earlier rate"),
        tr("Subsidence, mm"),
    ]
    return Report(title, [], pictures, [Listing(tr("Benchmarks"), header, rows, 2)])
