"""Where stations stand, and how their instruments respond, through ObsPy."""

import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from .._common import bad_input
from .._common.arrays import Floats
from .archive import Archive, Segment
from .containers import is_xml, readable
from .formats.xml import check_prolog
from .packed import read_bytes
from .records import find_files

_XML, _OTHER = ("STATIONXML", "SCML", "SC3ML", "XSEED"), ("SEED", "RESP", "STATIONTXT")
_LENGTHS = ("M", "CM", "MM", "NM")


class Inventory:
    """A position comes from the inventory, or else from the headers of SAC files."""

    def __init__(self, source: Any, archive: Archive) -> None:
        self.files = [] if source is None else find_files(source)
        self._stations: dict[tuple[str, str], list[Any]] = {}
        for network in (network for file in self.files for network in _read(file)):
            for station in network:
                self._stations.setdefault((network.code, station.code), []).append(station)
        placed = archive.index.dropna()
        self._in_headers = {row.channel: (row.lon, row.lat) for row in placed.itertuples()}

    def _epochs(self, channel: str, time: float) -> tuple[list[Any], list[Any]]:
        from obspy import UTCDateTime

        network, station, location, code = channel.split(".")[:4]
        when = UTCDateTime(time)
        stations = [s for s in self._stations.get((network, station), []) if s.is_active(when)]
        channels = [c for s in stations for c in s if (c.location_code, c.code) == (location, code)]
        return [each for each in channels if each.is_active(when)], stations

    def position(self, channel: str, time: float) -> tuple[float, float] | None:
        channels, stations = self._epochs(channel, time)
        # A RESP file has no position, and ObsPy gives it zeros.
        places = [(float(each.longitude), float(each.latitude)) for each in (*channels, *stations)]
        return next((place for place in places if any(place)), self._in_headers.get(channel))

    def direction(self, channel: str, time: float) -> tuple[float, float] | None:
        """The component's azimuth and dip, in degrees."""
        for each in self._epochs(channel, time)[0]:
            if each.azimuth is not None and each.dip is not None:
                return float(each.azimuth), float(each.dip)
        return {"N": (0.0, 0.0), "E": (90.0, 0.0), "Z": (0.0, -90.0)}.get(channel[-1])

    def response(self, channel: str, time: float) -> Any:
        """None unless it leads from ground motion to counts at every frequency."""
        for each in self._epochs(channel, time)[0]:
            stages = each.response.response_stages if each.response else []
            if stages and str(stages[0].input_units).upper().partition("/")[0] in _LENGTHS:
                return each.response
        return None


def displacement_um(segment: Segment, response: Any, corners: tuple[float, ...]) -> Floats:
    """Ground motion in a band that is flat between the inner two of four corners, in Hz."""
    from obspy import Trace

    trace = Trace(segment[2].copy(), {"sampling_rate": segment[1], "response": response})
    trace.detrend("linear").taper(0.05, max_length=3)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        # A water level would cut the long periods of a short-period sensor.
        trace.remove_response(output="DISP", pre_filt=corners, water_level=None, taper=False)
    return 1e6 * np.nan_to_num(trace.data)


def _read(path: Path) -> Any:
    from obspy import read_inventory

    with readable(path):
        data, formats = read_bytes(path), _XML if is_xml(path) else _OTHER
    if formats is _XML:
        check_prolog(io.BytesIO(data), path.name)
    for name in formats:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                if len(found := read_inventory(io.BytesIO(data), format=name)):
                    return found
        except Exception:  # nosec B112
            # Each of ObsPy's readers fails in a way of its own.
            continue
    raise bad_input(
        "{name}: no stations in StationXML, dataless SEED or RESP were found.", name=path.name
    )


def write_flat_inventory(path: Path, places: dict[str, tuple[float, float]], gain: float) -> None:
    """StationXML for simulated channels of one network, with ``gain`` counts per m/s."""
    from obspy.core import inventory

    stations: dict[str, Any] = {}
    for code, (lon, lat) in places.items():
        network, name, location, channel = code.split(".")
        made = inventory.Channel(channel, location, lat, lon, 0, 0)
        if channel[1] == "H":
            made.response = inventory.Response.from_paz(
                [], [], gain, input_units="M/S", output_units="COUNTS"
            )
        stations.setdefault(name, inventory.Station(name, lat, lon, 0)).channels.append(made)
    whole = inventory.Inventory([inventory.Network(network, list(stations.values()))], "Simulated")
    with path.open("wb") as file:
        whole.write(file, "STATIONXML")
