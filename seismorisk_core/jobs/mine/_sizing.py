"""The radiated energy of located events, from their records."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..._common import bad_input
from ..._common.arrays import Bools, Floats
from ...io.records import Motion, Records
from ...io.times import Times
from ...mine import Velocities, is_clipped, radiated_energy
from .._engine import stage
from ._picks import Arrivals

SECOND = np.timedelta64(1_000_000, "us")
_NEAREST_M = 1.0


@dataclass(frozen=True)
class Recorded:
    """Records, their ``gain`` in counts per m/s, and the ``density`` of the rock in kg/m3."""

    records: Records
    gain: float | None
    density: float


@dataclass(frozen=True)
class Energies:
    """Each event's median over its sensors, or NaN. It is ``spoilt`` if a record was of no use.

    ``tally`` counts the records that were unknown, clipped, faint or incomplete.
    """

    joules: Floats
    spoilt: Bools
    tally: Counter[str]


def energies_from_records(
    recorded: Recorded,
    arrivals: Arrivals,
    origin: Times,
    xyz: Floats,
    model: Velocities,
    delays: Floats,
) -> Energies:
    found = Energies(np.full(len(xyz), np.nan), np.zeros(len(xyz), bool), Counter())
    in_order = np.sort(origin[~np.isnat(origin)])
    known = {name: index for index, name in enumerate(arrivals.stations)}
    with stage("Finding the energies", 0.5, 0.7) as progress:
        for event in np.flatnonzero(~np.isnat(origin)):
            start, place, values = origin[event], xyz[event], []
            times = model.travel(place, arrivals.sensors[:, None], np.array([[0, 1]]))[0] + delays
            speeds = tuple(model.speeds[:, np.searchsorted(-model.interfaces, -place[2])])
            following = in_order[in_order > start][:1]
            quiet = float((following[0] - start) / SECOND) if len(following) else np.inf
            for motion in recorded.records.during(start, start + times.max() * SECOND):
                _check_units(motion, recorded.gain)
                if motion.station not in known or not motion.data.size:
                    found.tally["unknown"] += 1
                    continue
                sensor, value, fault = known[motion.station], np.nan, "clipped"
                if not is_clipped(motion.data):
                    p, s = motion.seconds_to(start) + times[sensor]
                    metres = max(
                        float(np.linalg.norm(place - arrivals.sensors[sensor])), _NEAREST_M
                    )
                    # One component is taken to hold a third of the motion.
                    velocity = motion.data / (recorded.gain or 1) * np.sqrt(3 / len(motion.data))
                    found.tally["incomplete"] += len(motion.data) < 3
                    path = (p, s), p + quiet, metres, speeds, recorded.density
                    value, fault = radiated_energy(velocity, motion.rate, *path), "faint"
                if np.isnan(value):
                    found.tally[fault] += 1
                    found.spoilt[event] = True
                else:
                    values.append(value)
            found.joules[event] = np.median(values) if values else np.nan
            progress((event + 1) / len(xyz))
    return found


def _check_units(motion: Motion, gain: float | None) -> None:
    if motion.in_counts and gain is None:
        raise bad_input(
            "{file}: the record of {station} is in counts, and energy needs m/s. "
            "Convert it, or give --gain in counts per m/s.",
            file=motion.file,
            station=motion.station,
        )
