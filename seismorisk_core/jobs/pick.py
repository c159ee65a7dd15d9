"""The job ``pick``: P and S onsets from triggered records."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from .._common.errors import InputError
from .._common.language import tr
from .._common.words import count
from ..io.records import Motion, Records
from ..io.report import Listing, Picture, Report
from ..io.times import iso, spoken
from ..mine._waveforms import pick_onsets
from .context import Run
from .result import Layer, Result

_LONGEST_TRIGGER_S = 120
_PLOTTED = 4


def compute(run: Run) -> Result:
    records = Records(run["records"], run.warn)
    run.read_file("records", *records.files)
    triggers = records.triggers()
    rows, files, unclear = [], [], 0
    with run.stage(tr("Picking"), 0.05, 0.7) as progress:
        for number, (start, end) in enumerate(triggers):
            if end - start > np.timedelta64(_LONGEST_TRIGGER_S, "s"):
                run.warn(
                    tr(
                        "Some records are over {seconds} s long, but only one event is "
                        "picked in each.",
                        seconds=_LONGEST_TRIGGER_S,
                    )
                )
            motions = records.during(start, end)
            files.append({motion.file for motion in motions})
            for motion in motions:
                onsets = pick_onsets(motion.data, motion.rate)
                unclear += not onsets
                for phase, onset in onsets.items():
                    time = motion.start + np.timedelta64(round(onset.time * 1e6), "us")
                    rows.append((number, motion.station, phase, time, onset.snr))
            progress((number + 1) / len(triggers))
    if not rows:
        raise InputError(
            tr(
                "{name}: no record has a clear onset after its start.",
                name=run.inputs["records"]["name"],
            )
        )
    picks = pd.DataFrame(rows, columns=["event", "station", "phase", "time", "snr"])
    picks = picks.sort_values(["event", "time"], kind="stable", ignore_index=True)
    names = _event_names(files, [start for start, _ in triggers])
    if unclear:
        run.warn(
            tr(
                "{records} with no clear onset, or starting after it, gave no pick.",
                records=count(unclear, "sensor record"),
            )
        )
    if empty := sorted(set(range(len(triggers))) - set(picks["event"])):
        run.warn(
            tr(
                "{triggers} gave no pick at all, such as {name}.",
                triggers=count(len(empty), "trigger"),
                name=names[empty[0]],
            )
        )
    run.assume(
        tr(
            "[ours] Records that overlap in time hold one event. P is found by STA/LTA and "
            "refined by AIC; S by AIC across the P wave's motion."
        )
    )
    if only_p := int(np.sum(picks.groupby("event")["phase"].nunique() == 1)):
        run.warn(
            tr(
                "{events} got no S at any sensor. If P is weak there, S may have been taken for "
                "it.",
                events=count(only_p, "event"),
            )
        )
    phases = picks["phase"].value_counts()
    totals = {
        "events": picks["event"].nunique(),
        "p_picks": phases.get("P", 0),
        "s_picks": phases.get("S", 0),
    }
    table = picks.assign(
        event=np.array(names, object)[picks["event"]], time=iso(picks["time"].to_numpy())
    )

    def report() -> Report:
        pictures: list[Picture] = []
        for number in picks["event"].value_counts().index[:_PLOTTED]:
            png = _section(
                names[number], records.during(*triggers[number]), picks[picks["event"] == number]
            )
            pictures.append(
                Picture(
                    png,
                    tr("Each sensor's strongest component, scaled to its own peak."),
                    "" if pictures else "picks.png",
                )
            )
        counts = pd.crosstab(table["event"], table["phase"]).reindex(
            columns=["P", "S"], fill_value=0
        )
        rows = [[str(name), str(p), str(s)] for name, p, s in counts.head(50).itertuples()]
        return Report(
            run["title"] or tr("P and S onsets"),
            [],
            pictures,
            [Listing(tr("Picks"), [tr("Event"), "P", "S"], rows)],
        )

    answer = tr(
        "{events} got {p_picks:,} P and {s_picks:,} S picks, ready for the job locate.",
        events=count(totals["events"], "event"),
        p_picks=totals["p_picks"],
        s_picks=totals["s_picks"],
    )
    return Result(
        answer,
        totals,
        {"picks": Layer(table, as_table=True)},
        report,
        tr("Automatic S picks are less sure than P. Look at them."),
    )


def _event_names(files: list[set[str]], starts: list[np.datetime64]) -> list[str]:
    """The file's name where an event has one to itself, and else the time of its first record."""
    uses = Counter(Path(name).stem for names in files for name in names)
    stems = [Path(min(names)).stem if len(names) == 1 else "" for names in files]
    return [
        stem if uses[stem] == 1 else str(start)[:23]
        for stem, start in zip(stems, starts, strict=True)
    ]


def _section(name: str, motions: list[Motion], picks: pd.DataFrame) -> bytes:
    from ..maps.mine_plots import record_section

    zero, traces = picks["time"].to_numpy()[0], []
    for motion in motions:
        own = picks[picks["station"] == motion.station]
        onsets = dict(
            zip(own["phase"], (own["time"].to_numpy() - zero) / np.timedelta64(1, "s"), strict=True)
        )
        if motion.data.size:
            samples = motion.data[motion.data.std(axis=1).argmax()]
            traces.append(
                (
                    motion.station,
                    np.arange(len(samples)) / motion.rate - motion.seconds_to(zero),
                    samples,
                    onsets,
                )
            )
    traces.sort(key=lambda trace: trace[3].get("P", np.inf))
    return record_section(f"{name}, {spoken(zero)}", traces)
