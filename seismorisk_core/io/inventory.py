"""Where stations stand, and how their instruments respond, through ObsPy."""

import copy
import io
import re
import threading
import unicodedata
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from .._common import bad_input, tr
from .._common.arrays import Floats
from .archive import Archive, Segment
from .containers import is_xml, readable
from .formats.xml import check_prolog
from .packed import read_bytes
from .records import find_files

_XML, _OTHER = ("STATIONXML", "SCML", "SC3ML", "XSEED"), ("SEED", "RESP", "STATIONTXT")
_METRES = {"m": 1, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "μm": 1e-6, "nm": 1e-9, "g": 9.80665}
_UNIT = re.compile(rf"({'|'.join(_METRES)})(?:(/s2|/s/s|/ss|s-2)|(/s|s-1))?")
_SEISMIC = ("H", "L", "N", "P", "G")  # the middle letter of a channel's code
_TELLING = re.compile("(?i)unit|response|stage|gain|sensitiv|skip|complete|pole|not be part")
_EVALUATING = threading.Lock()


class Inventory:
    """A position comes from the inventory, or else from the headers of SAC files."""

    def __init__(self, source: Any, archive: Archive, warn: Callable[[str], None]) -> None:
        self._warn, self._checked = warn, dict[tuple[Any, ...], Any]()
        self.files = [] if source is None else find_files(source)
        self._stations: dict[tuple[str, str], list[Any]] = {}
        for file in self.files:
            networks, said = _read(file)
            self._pass_on(file.name, said)
            for network, station in ((net, station) for net in networks for station in net):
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
        """From metres to counts at every frequency, or None if the inventory has no such thing."""
        found = [each.response for each in self._epochs(channel, time)[0] if each.response]
        found = [response for response in found if response.response_stages]
        if not found:
            return None
        if (key := (channel, *map(id, found))) not in self._checked:
            with _EVALUATING, warnings.catch_warnings(record=True) as said:
                warnings.simplefilter("always")
                self._checked[key] = _one_of(channel, found, self._warn)
            self._pass_on(channel, said)
        return self._checked[key]

    def _pass_on(self, name: str, said: list[warnings.WarningMessage]) -> None:
        for text in (" ".join(str(each.message).split()) for each in said):
            if _TELLING.search(text):
                self._warn(tr("{name}: ObsPy says: {text}", name=name, text=text[:240]))


def _one_of(channel: str, responses: list[Any], warn: Callable[[str], None]) -> Any:
    first, *others = (_in_metres(channel, response) for response in responses)
    if first is None or None in others:
        return None

    def at(response: Any) -> Floats:
        return response.get_evalresp_response_for_frequencies(
            [0.3, 1, 3], hide_sensitivity_mismatch_warning=True
        )

    values, stated = at(first), first.instrument_sensitivity
    if not all(np.allclose(at(other), values, rtol=0.01, atol=0) for other in others):
        raise bad_input(
            "{channel}: two epochs with different responses overlap at the time of the event. Give "
            "the earlier one an end date in the inventory.",
            channel=channel,
        )
    if stated and stated.value and stated.frequency:
        where = [stated.frequency], "DEF"
        gain = abs(
            first.get_evalresp_response_for_frequencies(
                *where, hide_sensitivity_mismatch_warning=True
            )[0]
        )
        if not 0.9 < gain / abs(stated.value) < 1.1:
            text = tr(
                "{channel}: the stages of its response give {ratio:.3g} times its stated "
                "sensitivity. The stages were used.",
                channel=channel,
                ratio=gain / abs(stated.value),
            )
            warn(text)
    return first


def _plain_unit(written: str) -> str:
    text = unicodedata.normalize("NFKC", written).lower().replace("−", "-")
    text = re.sub("met(er|re)s?", "m", re.sub(r"[\s_.·()^*]", "", text))
    text = re.sub("sec(ond)?s?", "s", text).replace("per", "/")
    return {"gal": "cm/s2", "g": "g/s2"}.get(text, text)


def _in_metres(channel: str, response: Any) -> Any:
    """With its unit spelt as ObsPy knows it, which would take any other for a velocity."""
    response, stated = copy.deepcopy(response), response.instrument_sensitivity
    stage = response.response_stages[0]
    written = str(stage.input_units or (stated and stated.input_units))
    text = _plain_unit(written)
    if not (found := _UNIT.fullmatch(text)):
        if channel.rpartition(".")[2][1:2] not in _SEISMIC or text in ("pa", "hpa", "mbar"):
            return None
        raise bad_input(
            '{channel}: the unit of its response, "{unit}", is not known. Write it in the '
            "inventory as M, M/S or M/S**2.",
            channel=channel,
            unit=written,
        )
    other = _UNIT.fullmatch(_plain_unit(str(stated and stated.input_units)))
    if other and other.lastindex != found.lastindex:
        raise bad_input(
            '{channel}: its response is for "{unit}" in its first stage, and for "{other}" as a '
            "whole. Mend the inventory.",
            channel=channel,
            unit=written,
            other=stated.input_units,
        )
    metres, unit = _METRES[found[1]], "M/S**2" if found[2] else "M/S" if found[3] else "M"
    stage.input_units, stage.stage_gain = unit, stage.stage_gain and stage.stage_gain / metres
    if (stated := response.instrument_sensitivity) is not None:
        stated.input_units, stated.value = unit, stated.value and stated.value / metres
    return response


def displacement_um(segment: Segment, response: Any, corners: tuple[float, ...]) -> Floats:
    """Ground motion in a band that is flat between the inner two of four corners, in Hz."""
    from obspy import Trace

    trace = Trace(segment[2].copy(), {"sampling_rate": segment[1], "response": response})
    trace.detrend("linear").taper(0.05, max_length=3)
    with warnings.catch_warnings():
        # What ObsPy has to say of a response was passed on as it was chosen.
        warnings.simplefilter("ignore")
        # A water level would cut the long periods of a short-period sensor.
        trace.remove_response(output="DISP", pre_filt=corners, water_level=None, taper=False)
    return 1e6 * np.nan_to_num(trace.data)


def _read(path: Path) -> tuple[Any, list[warnings.WarningMessage]]:
    from obspy import read_inventory

    with readable(path):
        data, formats = read_bytes(path), _XML if is_xml(path) else _OTHER
    if formats is _XML:
        check_prolog(io.BytesIO(data), path.name)
    for name in formats:
        try:
            with warnings.catch_warnings(record=True) as said:
                warnings.simplefilter("always")
                if len(found := read_inventory(io.BytesIO(data), format=name)):
                    return found, said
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
