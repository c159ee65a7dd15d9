"""The job ``pick``: P and S onsets from triggered records."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ..._common import bad_input
from ...io.records import Records
from ...mine import pick_onsets
from .._engine import Run, stage, warn, warn_as_is
from .._engine.options import PickOptions

_LONGEST_TRIGGER_S = 120


@dataclass(frozen=True)
class Inputs:
    label: str
    records: Records
    triggers: Sequence[tuple[np.datetime64, np.datetime64]]


@dataclass(frozen=True)
class Tables:
    """A pick's event counts among the triggers' ``names``. So many records were ``unclear``."""

    picks: pd.DataFrame
    names: list[str]
    unclear: int


def read(run: Run[PickOptions]) -> Inputs:
    records = Records(run.options.records, warn_as_is)
    run.read_file("records", *records.files)
    triggers = records.triggers()
    if any(end - start > np.timedelta64(_LONGEST_TRIGGER_S, "s") for start, end in triggers):
        warn(
            "Some records are over {seconds} s long, but only one event is picked in each.",
            seconds=_LONGEST_TRIGGER_S,
        )
    return Inputs(run.inputs["records"]["name"], records, triggers)


def compute(inputs: Inputs) -> Tables:
    rows, files, unclear = [], [], 0
    with stage("Picking", 0.05, 0.7) as progress:
        for event, (start, end) in enumerate(inputs.triggers):
            motions = inputs.records.during(start, end)
            files.append({motion.file for motion in motions})
            for motion in motions:
                onsets = pick_onsets(motion.data, motion.rate)
                unclear += not onsets
                for phase, onset in onsets.items():
                    time = motion.start + np.timedelta64(round(onset.time * 1e6), "us")
                    rows.append((event, motion.station, phase, time, onset.snr))
            progress((event + 1) / len(inputs.triggers))
    if not rows:
        raise bad_input("{name}: no record has a clear onset after its start.", name=inputs.label)
    picks = pd.DataFrame(rows, columns=["event", "station", "phase", "time", "snr"])
    picks = picks.sort_values(["event", "time"], kind="stable", ignore_index=True)
    return Tables(picks, _event_names(files, [start for start, _ in inputs.triggers]), unclear)


def _event_names(files: list[set[str]], starts: list[np.datetime64]) -> list[str]:
    """The file's name where an event has one to itself, and else the time of its first record."""
    uses = Counter(Path(name).stem for names in files for name in names)
    stems = [Path(min(names)).stem if len(names) == 1 else "" for names in files]
    return [
        stem if uses[stem] == 1 else str(start)[:23]
        for stem, start in zip(stems, starts, strict=True)
    ]
