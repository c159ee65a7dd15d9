"""What the job ``mine-shift`` shows: one page to sign."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._common import InputError, count, duration, grouped, joules, marked, rounded, tr
from ...io.local import layer_of
from ...io.times import iso, spoken, to_seconds
from ...maps.scales import LEVEL_COLOURS, chance_scale
from ...mine import DANGEROUS, HOUR, VERDICTS, is_hushed
from .._engine import Layer, Listing, Page, Picture, Report, Sheet, assume, warn_as_is
from . import _forecast_view as view
from ._clock import clock, stored_time, zone_at
from ._criteria import criteria_file
from ._forecasting import tell_of_fit
from ._space import chances_space, levels_space
from ._styles import (
    chances_style,
    events_style,
    level_labels,
    levels_style,
    reentry_style,
    zones_style,
)
from .mine_shift import Inputs, Tables

_ROWS, _DAY_AND_TIME = 4, "%d.%m %H:%M"
_NO_PROOF = marked(
    "This sheet ranks places; it does not predict bursts. A low level, a low chance or a quiet "
    "shift is no proof of safety."
)
_STATES = {
    "wait": marked("wait until {until}"),
    "high": marked("the rate is still high"),
    "unknown": marked("not known"),
    "usual": marked("the wait ended at {until}"),
}


def present(inputs: Inputs, tables: Tables) -> Report:
    found, workings, silences = tables.found, inputs.workings, _silences(inputs, tables)
    for text in silences:
        warn_as_is(text)
    view.assume_reentry()
    assume(
        "Changes of level are by the published method, since {since}.", since=clock(inputs.since)
    )
    totals = {"at": spoken(inputs.at), "since": spoken(inputs.since), "gaps": len(tables.gaps)}
    totals |= {
        "stale_hours": _stale_hours(inputs, tables),
        "events": tables.events,
        "large_events": len(tables.large_events),
        "risen_workings": int(tables.working_levels["risen"].sum()),
        "waiting": int(tables.reentry["state"].isin(["wait", "high"]).sum()),
    }
    texts = criteria_file(inputs.criteria)
    if isinstance(found, InputError):
        ahead, layers = tr("There is no forecast: {reason}", reason=found), _no_forecast(inputs)
        warn_as_is(ahead)
    else:
        view.assume_forecast(found.fitted)
        ahead = view.in_words(found) + tell_of_fit(found.fitted)
        totals, texts = totals | view.totals_of(found), texts | view.forecast_file(found.fitted)
        layers = view.layers_of(found, workings.are_areas)
        layers["blocks"] = replace(layers["blocks"], as_table=False)
    news = f"{_largest(inputs, tables)} {_waiting(tables)}{ahead}{inputs.mine.remark}"
    gaps = pd.DataFrame({"start": iso(tables.gaps[:, 0]), "end": iso(tables.gaps[:, 1])})
    gaps["hours"] = np.diff(tables.gaps)[:, 0] / HOUR
    changed = levels_style(VERDICTS, lines=not workings.are_areas)
    layers = {
        "large_events": Layer(
            tables.large_events.head(max(inputs.max_events, 1)), events_style(), True
        ),
        "changes": Layer(tables.changes, changed, True),
        "reentry": Layer(tables.reentry, reentry_style(), True),
        "zones": Layer(tables.zones, zones_style()),
        "gaps": Layer(gaps, as_table=True),
        **layers,
    }
    return Report(
        tr("Sheet for the shift"),
        " ".join([*silences, news]),
        totals,
        layers,
        partial(_page, inputs, tables, silences, news),
        tr(_NO_PROOF),
        texts=texts,
        brief=" ".join([*silences[:1], _largest(inputs, tables)]),
        moment=_moment(inputs),
        printed=partial(_listings, inputs, tables),
    )


def _stale_hours(inputs: Inputs, tables: Tables) -> float:
    """A shift; or for a sheet that follows the record, the time in which events must come."""
    hours = float((inputs.at - inputs.since) / HOUR)
    return min(max(1, 9 * hours / max(tables.usual, 1)), hours) if inputs.is_watched else hours


def _no_forecast(inputs: Inputs) -> dict[str, Layer]:
    def empty(kind: str, *columns: str) -> Layer:
        frame = pd.DataFrame(columns=[*columns, "expected", "probability"], dtype=float)
        style = chances_style(chance_scale(inputs.wanted.target.hours), lines="Line" in kind)
        return Layer(layer_of(frame, [], inputs.mine.crs, kind), style)

    along = "rank", "name", "start", "end", "inside", "length"
    return {"blocks": empty("Polygon Z", *"xyz"), "workings": empty("LineString Z", *along)}


def _silences(inputs: Inputs, tables: Tables) -> list[str]:
    longest = sorted(tables.gaps, key=lambda gap: gap[0] - gap[1])
    texts = [
        tr(
            "GAP IN THE RECORD: no event from {start} to {end}, for {length}.",
            start=clock(start, _DAY_AND_TIME),
            end=clock(end, _DAY_AND_TIME),
            length=duration(3600 * ((end - start) / HOUR)),
        )
        for start, end in longest[:2]
    ]
    if longest[2:]:
        texts.append(tr("Shorter gaps: {n:,}.", n=len(longest) - 2))
    if not texts and is_hushed(tables.events, tables.usual):
        text = marked("THE RATE IS FAR UNDER THE USUAL: {events}, against about {usual}.")
        texts = [tr(text, events=count(tables.events, "event"), usual=rounded(tables.usual))]
    return texts and [
        *texts,
        tr("Silence is no proof of safety, and lowers the forecast: check the network."),
    ]


def _time(stored: str) -> str:
    return clock(stored_time(stored), _DAY_AND_TIME)


def _place(row: Any, aside: bool = True) -> str:
    if np.isnan(row.x):
        return tr("the whole mine")
    if not row.working or np.isnan(row.along):
        return row.working or f"x = {row.x:.0f}, y = {row.y:.0f}"
    return tr(
        "{working}, {along:,.0f} m along, {aside:,.0f} m aside"
        if aside
        else "{working}, {along:,.0f} m along",
        working=row.working,
        along=round(row.along, -1),
        aside=round(row.aside, -1),
    )


def _largest(inputs: Inputs, tables: Tables) -> str:
    facts = {
        "large": joules(inputs.wanted.target.large),
        "since": clock(inputs.since, _DAY_AND_TIME),
    }
    if tables.large_events.empty:
        return tr("No event above {large} was recorded since {since}.", **facts)
    first = next(tables.large_events.itertuples())
    return tr(
        "The largest event of the shift was {energy} at {time}: {place}. Since {since}, "
        "there have been {n:,} above {large}.",
        energy=joules(first.energy),
        time=clock(stored_time(first.time), "%H:%M"),
        place=_place(first),
        n=len(tables.large_events),
        **facts,
    )


def _waiting(tables: Tables) -> str:
    waiting = tables.reentry.query("state == 'wait'")
    if waiting.empty:
        return ""
    until = _time(waiting["until"].max())
    return tr("A wait before re-entry is advised, the longest until {until}.", until=until) + " "


def _more(rows: int, table: str) -> str:
    return (
        tr("And {n:,} more, in {table}.csv.", n=rows - _ROWS, table=table) if rows > _ROWS else ""
    )


def _large_listing(tables: Tables) -> Listing:
    rows = list(tables.large_events.head(_ROWS).itertuples())
    columns = {
        tr("Time"): [clock(stored_time(row.time), "%d.%m %H:%M:%S") for row in rows],
        tr("Energy"): [joules(row.energy) for row in rows],
        tr("Where"): map(_place, rows),
        "x, y, z": [
            ", ".join(f"{v:.0f}" for v in (r.x, r.y, r.z) if not np.isnan(v)) for r in rows
        ],
    }
    note = _more(len(tables.large_events), "large_events") if rows else tr("None recorded.")
    return Listing.of(tr("Large events, the largest first"), columns, 3, note)


def _changes_listing(inputs: Inputs, tables: Tables) -> Listing:
    """Each working by its worst rise, or else by its greatest fall."""
    title, changes, listed = tr("Changes of level"), tables.changes, tables.working_levels
    if not len(inputs.workings.shapes):
        blocks = tables.rated.block_frame
        risen = (blocks["level"] >= DANGEROUS) & (blocks["level_before"] < DANGEROUS)
        note = tr("No workings were given. Newly dangerous blocks: {n:,}.", n=int(risen.sum()))
        return Listing(title, [], [], note=note)
    step = changes["level"] - changes["level_before"]
    changes = changes.assign(risen=step > 0, step=step.abs(), size=changes["length"].fillna(0))
    changes = changes.sort_values(
        ["risen", "level", "step", "size"], ascending=False, kind="stable"
    )
    rows = [
        [
            row.name,
            f"{row.level_before} {'↑' if row.risen else '↓'} {row.level}",
            "–" if np.isnan(row.start) else view.metres(row.start, row.end),
            grouped(round(changes.query("name == @row.name and risen")["size"].sum())),
        ]
        for row in changes.drop_duplicates("name").itertuples()
    ]
    inside = listed["name"][listed["risen"] & ~listed["name"].isin(changes["name"])]
    rows += [[tr("inside {name}", name=name), "↑", "–", "–"] for name in inside]
    header = [tr("Working"), tr("Level"), tr("Along it, m"), tr("Risen, m")]
    note = _more(len(rows), "changes") if rows else tr("No working changed its level.")
    return Listing(title, header, rows[:_ROWS], note=note)


def _reentry_listing(inputs: Inputs, tables: Tables) -> Listing:
    """The largest event, and those that are not over."""
    cases = tables.reentry.assign(order=tables.reentry["state"].map(list(_STATES).index))
    cases.loc[cases["energy"] == cases["energy"].max(), "order"] = -1
    cases = cases.sort_values(["order", "energy"], ascending=[True, False], na_position="first")
    pressing = int((cases["order"] < 2).sum())
    rows = [
        [
            f"{_time(row.time)}, {tr('blast') if row.after == 'blasts' else joules(row.energy)}",
            _place(row, aside=False),
            tr(_STATES[row.state], until=row.until and _time(row.until)),
            "–" if np.isnan(row.x) else f"{row.radius:.0f}",
            f"{rounded(row.rate_seen)} / {rounded(row.rate_usual)}",
        ]
        for row in cases.head(min(max(pressing, 2), _ROWS)).itertuples()
    ]
    header = [tr("After"), tr("Where"), tr("Advice"), tr("Radius, m"), tr("Now / usual, an hour")]
    notes = [_more(pressing, "reentry")] + [
        view.reentry_test(kind, tables.decays.get(kind), inputs.wanted.target)
        for kind in cases["after"].unique()
    ]
    note = " ".join(notes).strip() or tr("No large event or blast calls for a wait.")
    return Listing(tr("Re-entry"), header, rows, 3, note)


def _plan(inputs: Inputs, tables: Tables, title: str) -> Any:
    from ._block_plan import plan_bounds
    from ._forecast_plots import draw_chances, forecast_bounds
    from ._plan import frame_around, plan_sheet

    found, workings, rated = tables.found, inputs.workings, tables.rated
    if len(workings.shapes):
        bounds = frame_around(workings.points)
    else:
        bounds = (
            plan_bounds(rated, workings)
            if isinstance(found, InputError)
            else forecast_bounds(found)
        )
    with plan_sheet(f"{title}, {clock(inputs.at)}", "", "", bounds, small=True) as plan:
        if isinstance(found, InputError):
            centres, levels = rated.tiles(True)
            plan.blocks(centres, rated.lattice.size, levels, level_labels(VERDICTS))
            plan.workings(workings.shapes, workings.names)
        else:
            draw_chances(plan, found, workings)
        risen = tables.changes.query(f"level > level_before and level >= {DANGEROUS}")
        plan.lines(risen.geometry.to_numpy(), tr("risen to level 4 or 5"), "#0072b2", 2.6)
        waiting = tables.reentry.query("state in ('wait', 'high') and x == x").head(_ROWS)
        plan.lines(waiting.geometry.to_numpy(), tr("wait before re-entry"), LEVEL_COLOURS[4], 1.0)
        largest = tables.large_events[["x", "y"]].to_numpy()
        plan.marks(largest[1:_ROWS], tr("next largest events"), "o", "#4fb3e8", 2.2)
        plan.marks(largest[:1], tr("the largest event"), "*", "#4fb3e8", 5)
    return plan.sheet.figure


def _listings(inputs: Inputs, tables: Tables) -> list[Listing]:
    worst = Listing(tr("The ten worst stretches"), [], [], note=tr("There is no forecast."))
    return [
        _large_listing(tables),
        _reentry_listing(inputs, tables),
        _changes_listing(inputs, tables),
        worst if isinstance(tables.found, InputError) else view.worst_listing(tables.found),
    ]


def _moment(inputs: Inputs) -> str:
    return tr(
        "{at}, with all times in {zone}",
        at=clock(inputs.at, "%Y-%m-%d %H:%M"),
        zone=zone_at(inputs.at),
    )


def _page(inputs: Inputs, tables: Tables, silences: list[str], news: str, title: str) -> Page:
    plan = Picture(partial(_plan, inputs, tables, title), tr("The plan."), "map.png")
    sheet = Sheet(
        _moment(inputs),
        " ".join(silences),
        news,
        float(to_seconds(np.array([inputs.at]))[0]) if inputs.is_live else None,
        3600 * _stale_hours(inputs, tables),
        inputs.is_watched,
    )
    space = partial(levels_space, tables.rated, inputs.workings, tables.large_events)
    if not isinstance(found := tables.found, InputError):
        space = partial(chances_space, found, inputs.mine, inputs.workings, tables.large_events)
    return Page([], [plan], _listings(inputs, tables), to_be_signed=True, sheet=sheet, space=space)
