"""The ratio of S to P at high frequencies, which is low for a blast."""

import numpy as np

from ..._common.arrays import Floats
from ..._common.errors import InputError
from ..._common.globe import distance_km
from ..._common.language import tr
from ..._common.words import count
from ...blasts._signals import on_grid
from ...io.archive import Archive
from ..context import Run
from .inputs import Events, read_records, read_stations

_BAND_HZ, _LEAST_RATE = (5.0, 16.0), 18
_RANGE_KM, _P_KM_S, _S_KM_S = (10, 300), 6.0, 3.5


def s_to_p(run: Run, events: Events, depth_km: Floats) -> Floats:
    """lg of each event's ratio of amplitudes, as the median of its stations; NaN with none."""
    archive = read_records(run)
    inventory, ratios = read_stations(run, archive), np.full(len(depth_km), np.nan)
    sensors = archive.sensors().values()
    with run.stage(tr("Measuring S and P"), 0.05, 0.4) as progress:
        for i, origin in enumerate(events.seconds):
            found = []
            for channels in sensors:
                if place := inventory.position(channels[0], origin):
                    km = distance_km(events.where.lon[i], events.where.lat[i], *place)
                    found += _at_station(
                        archive, channels, origin, np.hypot(km, np.nan_to_num(depth_km[i]))
                    )
            ratios[i] = np.median(found) if found else np.nan
            progress(i / len(ratios))
    if np.isnan(ratios).all():
        raise InputError(
            tr(
                "--records gave no event an S/P ratio. It needs clear records at the events' "
                "times, from 10 to 300 km, and the stations' positions in --inventory."
            )
        )
    if lacking := int(np.isnan(ratios).sum()):
        run.warn(
            tr("{events} with no clear record got no S/P ratio.", events=count(lacking, "event"))
        )
    run.assume(
        tr(
            "[ours] The S/P ratio is that of the amplitudes at 5 to 16 Hz, in windows at 6.0 and "
            "3.5 km/s."
        )
    )
    return ratios


def _at_station(archive: Archive, channels: list[str], origin: float, km: float) -> list[float]:
    if not _RANGE_KM[0] <= km <= _RANGE_KM[1]:
        return []
    p, s = origin + km / _P_KM_S, origin + km / _S_KM_S
    length = min(0.85 * (s - p), 10)
    start, early = origin + km / 8.5 - length - 4, 0.15 * length
    records = archive.read(channels, start, s + length + 1)
    rate = min((rate for parts in records.values() for _, rate, _ in parts), default=0)
    if rate < _LEAST_RATE:
        return []
    band, size = (_BAND_HZ[0], min(_BAND_HZ[1], 0.42 * rate)), round((s + length - start) * rate)
    data, recorded = on_grid(records.values(), start, rate, size, band)
    firsts = [round((at - start) * rate) for at in (start + 2, p - early, s - early)]
    windows = np.add.outer(firsts, np.arange(int(length * rate)))
    live = recorded[:, windows].all(axis=(1, 2))
    noise, of_p, of_s = (data[live][:, windows] ** 2).sum(axis=(0, 2))
    if not live.any() or max(of_p, of_s) < 4 * noise:
        return []
    # A wave under the noise is at most as large as the noise.
    return [0.5 * np.log10(max(of_s - noise, noise) / max(of_p - noise, noise))]
