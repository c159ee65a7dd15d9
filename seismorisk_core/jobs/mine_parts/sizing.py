"""The radiated energy of located events, from their records."""

from collections import Counter

import numpy as np

from ..._common.arrays import Floats
from ..._common.errors import InputError
from ..._common.language import tr
from ..._common.words import count
from ...io.records import Records
from ...io.times import Times
from ...mine._velocity import Velocities
from ...mine._waveforms import is_clipped, radiated_energy
from ..context import Run
from .picks import Arrivals

_SECOND = np.timedelta64(1_000_000, "us")
_NEAREST_M = 1.0
_SPOILT = "its records are clipped or cut short"


def energies_from_records(
    run: Run, arrivals: Arrivals, origin: Times, xyz: Floats, model: Velocities, delays: Floats
) -> tuple[Floats, list[str]]:
    """Each event's median over its sensors, and where that is NaN, the reason for its status."""
    records = Records(run["records"], run.warn)
    run.read_file("records", *records.files)
    energy, reasons = np.full(len(xyz), np.nan), ["no record covers it"] * len(xyz)
    left_out = Counter[str]()
    in_order = np.sort(origin[~np.isnat(origin)])
    known = {name: index for index, name in enumerate(arrivals.stations)}
    with run.stage(tr("Finding the energies"), 0.5, 0.7) as progress:
        for event in np.flatnonzero(~np.isnat(origin)):
            times = (
                model.travel(xyz[event], arrivals.sensors[:, None], np.array([[0, 1]]))[0] + delays
            )
            speeds = model.speeds[:, np.searchsorted(-model.interfaces, -xyz[event, 2])]
            following = in_order[in_order > origin[event]][:1]
            quiet = float((following[0] - origin[event]) / _SECOND) if len(following) else np.inf
            found = []
            for motion in records.during(origin[event], origin[event] + times.max() * _SECOND):
                if motion.in_counts and run["gain"] is None:
                    raise InputError(
                        tr(
                            "{file}: the record of {station} is in counts, and energy needs m/s. "
                            "Convert it, or give --gain in counts per m/s.",
                            file=motion.file,
                            station=motion.station,
                        )
                    )
                if motion.station not in known or not motion.data.size:
                    left_out[tr("from a station that is not among the sensors")] += 1
                    continue
                if is_clipped(motion.data):
                    left_out[tr("clipped")] += 1
                    reasons[event] = _SPOILT
                    continue
                sensor = known[motion.station]
                p, s = motion.seconds_to(origin[event]) + times[sensor]
                distance = max(
                    float(np.linalg.norm(xyz[event] - arrivals.sensors[sensor])), _NEAREST_M
                )
                # One component is taken to hold a third of the motion.
                velocity = motion.data / (run["gain"] or 1) * np.sqrt(3 / len(motion.data))
                if len(motion.data) < 3:
                    run.warn(
                        tr("Some sensors lack a component; their energy was scaled up to three.")
                    )
                value = radiated_energy(
                    velocity,
                    motion.rate,
                    (p, s),
                    p + quiet,
                    distance,
                    tuple(speeds),
                    run["density"],
                )
                if np.isnan(value):
                    left_out[tr("missing a wave, or no louder than noise")] += 1
                    reasons[event] = _SPOILT
                else:
                    found.append(value)
            energy[event] = np.median(found) if found else np.nan
            progress((event + 1) / len(xyz))
    for reason, number in left_out.items():
        run.warn(
            tr(
                "{records} left out of the energy: {reason}.",
                records=count(number, "sensor record"),
                reason=reason,
            )
        )
    run.assume(
        tr(
            "[ours] Energy is 4πr²ρc times the integral of |v|² over the P and S windows, with ρ "
            "= {density:g} kg/m³: the median over the sensors. Absorption, the free surface and "
            "the radiation pattern are not corrected.",
            density=run["density"],
        )
    )
    return energy, reasons
