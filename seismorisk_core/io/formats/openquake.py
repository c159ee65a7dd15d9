"""OpenQuake's hazard curves, and its source models in NRML."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element  # nosec B405

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..._common import bad_input, count, marked, tr
from ..numbers import parse_numbers
from ..raw import Raw, fact
from .xml import text_at

_SUREST = 1 - 1e-7  # the files have seven digits


def with_rates(raw: Raw, comment: str) -> Raw:
    """Hazard curves as columns ``rate_I``. Any other table stays as it is."""
    names = [name for name in raw.frame.columns if re.fullmatch(r"poe-[\d.eE+-]+", name)]
    if not names:
        return raw
    measure = re.search(r"imt=['\"]*([\w().]+)", comment)
    years = re.search(r"investigation_time=(\d+\.?\d*)", comment)
    if measure and measure[1] != "MMI":
        raise bad_input(
            "{label}: these are OpenQuake curves of {measure}, and the damage laws need "
            "intensity. Compute the curves for MMI.",
            label=raw.label,
            measure=measure[1],
        )
    if not (measure and years and float(years[1])):
        raise bad_input(
            "{label}: the first line of OpenQuake's curves, with imt and investigation_time, "
            "is missing. Use the file as OpenQuake wrote it.",
            label=raw.label,
        )
    frame, certain = raw.frame.drop(columns=names), np.zeros(len(raw.rows), bool)
    for name in names:
        chance, level = (
            parse_numbers(raw.frame[name])[0],
            parse_numbers(pd.Series([name[4:]]))[0][0],
        )
        if (bad := ~((chance >= 0) & (chance <= 1))).any():
            raise bad_input(
                '{label}, row {row}, column "{name}": it must be a chance from 0 to 1.',
                label=raw.label,
                row=raw.rows[bad][0],
                name=name,
            )
        certain |= (chance > _SUREST) & (level >= 5)
        # Poisson: a chance p in t years is a yearly rate of -ln(1 - p) / t.
        frame[f"rate_{level:g}"] = -np.log1p(-np.minimum(chance, _SUREST)) / float(years[1])
    remarks = []
    if certain.any():
        text = marked(
            "{label}: a chance of 1 hides the true rate in {rows}, so the risk is a lower bound."
        )
        remarks.append(tr(text, label=raw.label, rows=count(int(certain.sum()), "row")))
    text = marked("OpenQuake curves of MMI in {years:g} years, taken as MSK-64")
    facts = {"format": fact(text, years=float(years[1]))}
    return replace(raw, frame=frame, facts=raw.facts | facts, remarks=raw.remarks + remarks)


def read_nrml(path: Path, root: Element) -> Raw:
    """Point and area sources: a row for each depth, and for each bin of a binned law."""
    model = root.find("sourceModel")
    if model is None:
        kind = root[0].tag if len(root) else tr("nothing")
        raise bad_input(
            "{name}: this NRML holds {kind}, and only a sourceModel can be read.",
            name=path.name,
            kind=kind,
        )
    sources = [
        source for part in model for source in (part if part.tag == "sourceGroup" else [part])
    ]
    for group in model.findall("sourceGroup"):
        if "mutex" in group.attrib.values() or group.get("cluster") == "true":
            raise bad_input(
                "{name}: a sourceGroup is mutex or a cluster, and only independent sources "
                "can be used.",
                name=path.name,
            )
    if others := [source for source in sources if source.tag not in ("pointSource", "areaSource")]:
        listed = ", ".join(f'{source.tag} "{source.get("id")}"' for source in others[:5])
        raise bad_input(
            "{name}: {sources} cannot be used: {listed}. Only pointSource and areaSource "
            "can; replace the others with those.",
            name=path.name,
            sources=count(len(others), "source"),
            listed=listed,
        )
    rows, shapes, numbers = [], [], []
    for number, source in enumerate(sources, 1):
        try:
            shape, found = _geometry(source), _rows(source)
        except (ValueError, KeyError, OverflowError, shapely.errors.ShapelyError) as error:
            cause = tr("it lacks {key}", key=error) if isinstance(error, KeyError) else error
            raise bad_input(
                '{name}, source "{source}": {cause}.',
                name=path.name,
                source=source.get("id"),
                cause=cause,
            ) from error
        rows += found
        shapes += [shape] * len(found)
        numbers += [number] * len(found)
    text = marked("NRML; each rupture is taken as a point at its hypocentre")
    return Raw(
        path.name,
        pd.DataFrame(rows),
        np.array(numbers, np.intp),
        gpd.GeoSeries(shapes, crs=4326),
        [path],
        facts={"format": fact(text)},
    )


def _geometry(source: Element) -> Any:
    text = text_at(source, "pointGeometry/Point/pos") or text_at(
        source, "areaGeometry/Polygon/exterior/LinearRing/posList"
    )
    points = np.array(text.split(), float).reshape(-1, 2)
    if not len(points):
        raise ValueError(tr("it has no position"))
    return shapely.Point(points[0]) if source.tag == "pointSource" else shapely.Polygon(points)


def _rows(source: Element) -> list[dict[str, Any]]:
    depths = [
        (float(d.attrib["depth"]), float(d.attrib["probability"])) for d in source.iter("hypoDepth")
    ]
    if abs(sum(share for _, share in depths) - 1) > 1e-3:
        raise ValueError(tr("the probabilities of its hypoDepthDist do not add up to 1"))
    common = {"name": source.get("name") or source.get("id", ""), "magnitude_type": "Mw"}
    return [
        common
        | {"rate": rate * share, "b_value": b, "mmin": mmin, "mmax": mmax, "depth (km)": depth}
        for rate, b, mmin, mmax in _laws(source)
        for depth, share in depths
    ]


def _laws(source: Element) -> list[tuple[float, float, float, float]]:
    """Rate, b, mmin and mmax."""
    law = next((part for part in source if part.tag.endswith("MFD")), None)
    if law is None:
        raise ValueError(tr("it has no law of magnitudes"))
    if law.tag == "truncGutenbergRichterMFD":
        a, b, mmin, mmax = (
            float(law.attrib[key]) for key in ("aValue", "bValue", "minMag", "maxMag")
        )
        return [(10 ** (a - b * mmin) - 10 ** (a - b * mmax), b, mmin, mmax)]
    rates = list(map(float, text_at(law, "occurRates").split()))
    if law.tag == "incrementalMFD":
        # minMag is the middle of the first bin.
        sizes = [
            float(law.attrib["minMag"]) + i * float(law.attrib["binWidth"])
            for i in range(len(rates))
        ]
    elif law.tag == "arbitraryMFD":
        sizes = list(map(float, text_at(law, "magnitudes").split()))
    else:
        raise ValueError(
            tr(
                "its {tag} cannot be used. Give truncGutenbergRichterMFD or incrementalMFD",
                tag=law.tag,
            )
        )
    if not rates or len(rates) != len(sizes):
        raise ValueError(tr("its occurRates are missing, or do not match its magnitudes"))
    return [(rate, 0.0, size, size) for rate, size in zip(rates, sizes, strict=True)]
