"""Simulated fault sources in NRML, which OpenQuake and SeismoRisk both read."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from seismorisk_core._common.globe import destination

Points = Iterable[Iterable[float]]


def _line(points: Points) -> str:
    numbers = " ".join(f"{value:.5f}" for point in points for value in point)
    return f"<gml:LineString><gml:posList>{numbers}</gml:posList></gml:LineString>"


def simple(trace: Points, dip: float, top: float, bottom: float) -> str:
    depths = (
        f"<upperSeismoDepth>{top}</upperSeismoDepth><lowerSeismoDepth>{bottom}</lowerSeismoDepth>"
    )
    return f"<simpleFaultGeometry>{_line(trace)}<dip>{dip}</dip>{depths}</simpleFaultGeometry>"


def complex_(*edges: Points) -> str:
    tags = ["faultTopEdge", *["intermediateEdge"] * (len(edges) - 2), "faultBottomEdge"]
    parts = (f"<{tag}>{_line(edge)}</{tag}>" for tag, edge in zip(tags, edges, strict=True))
    return f"<complexFaultGeometry>{''.join(parts)}</complexFaultGeometry>"


def source(geometry: str, a: float, mmin: float, mmax: float, rake: float = 0) -> tuple[str, str]:
    """Its tag and its contents. A geometry within <surface> is characteristic."""
    law = f'<truncGutenbergRichterMFD aValue="{a}" bValue="1" minMag="{mmin}" maxMag="{mmax}"/>'
    law += f"<rake>{rake}</rake>"
    if geometry.startswith("<surface>"):
        return "characteristicFaultSource", geometry + law
    size = "<magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>"
    return geometry[1:].partition("Geometry")[0] + "Source", geometry + size + law


def point(row: Any) -> str:
    """The contents of a point source, from a row of a table of sources."""
    a = np.log10(row.rate / (10 ** (-row.b_value * row.mmin) - 10 ** (-row.b_value * row.mmax)))
    return (
        f"<pointGeometry><gml:Point><gml:pos>{row.lon} {row.lat}</gml:pos></gml:Point>"
        "<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>100</lowerSeismoDepth>"
        "</pointGeometry><magScaleRel>PointMSR</magScaleRel><ruptAspectRatio>1</ruptAspectRatio>"
        f'<truncGutenbergRichterMFD aValue="{a}" bValue="{row.b_value}" minMag="{row.mmin}" '
        f'maxMag="{row.mmax}"/><nodalPlaneDist><nodalPlane probability="1" strike="0" dip="90" '
        'rake="0"/></nodalPlaneDist>'
        f'<hypoDepthDist><hypoDepth probability="1" depth="{row.depth}"/></hypoDepthDist>'
    )


def model(sources: Iterable[tuple[str, str]]) -> str:
    parts = (
        f'<{tag} id="{n}" name="Fault {n}">{text}</{tag}>'
        for n, (tag, text) in enumerate(sources, 1)
    )
    return (
        '<?xml version="1.0"?><nrml xmlns="http://openquake.org/xmlns/nrml/0.5" '
        'xmlns:gml="http://www.opengis.net/gml"><sourceModel name="simulated">'
        f'<sourceGroup tectonicRegion="Active Shallow Crust">{"".join(parts)}</sourceGroup>'
        "</sourceModel></nrml>"
    )


_BENT = simple([(43.6, 40.9), (44.0, 41.0), (44.3, 41.25)], 35, 2, 22)
KINDS = {
    "vertical": source(simple([(43.6, 41), (44.4, 41.1)], 90, 0, 15), 3.8, 5, 7.2),
    "dipping": source(_BENT, 3.8, 5, 7.4, 90),
    "complex": source(
        complex_(
            [(43.5, 41.2, 3), (44.0, 41.25, 2), (44.5, 41.15, 4)],
            [(43.5, 41.05, 10), (44.0, 41.08, 10), (44.45, 40.95, 13)],
            [(43.52, 40.95, 22), (44.4, 40.8, 32)],
        ),
        4.2,
        5.5,
        7.6,
        90,
    ),
    "characteristic": source(f"<surface>{_BENT}</surface>", 5, 6.8, 7.4, 90),
}
# On the faults, beside them on either wall, beyond their ends, and far away.
SITES = [(44, 41.05), (44, 41.0), (44.1, 40.9), (43.9, 41.2), (44.55, 41.15), (43.3, 40.9)]
SITES += [(44.2, 40.6), (44, 41.8), (45.5, 41), (42, 39.5)]


def region(count: int) -> str:
    """Bent faults of 30 to 100 km, over the Caucasus."""
    rng, sources = np.random.default_rng(0), []
    for _ in range(count):
        trace, strike = [rng.uniform((40, 39), (48, 43.5))], rng.uniform(0, 360)
        for length in rng.uniform(10, 33) * np.ones(3):
            trace.append(
                np.array(
                    destination(trace[-1][0], trace[-1][1], strike + rng.normal(0, 12), length)
                )
            )
        dip = float(rng.choice([35, 60, 90]))
        sources.append(source(simple(trace, dip, 0, 18), 3.0, 5, 7.2, 90 if dip < 90 else 0))
    return model(sources)
