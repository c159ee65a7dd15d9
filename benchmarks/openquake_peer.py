"""OpenQuake's hazard curves for Shebalin's equation. It runs in the peers' own environment.

Arguments: sources.csv, sites.csv, the .npz to write, and which share of the sources to take, as
K N. One process runs for each core, since OpenQuake hangs in a pool that is not its own.
"""

import sys
import time
from typing import Any

import numpy as np
import pandas as pd
from openquake.hazardlib import const, geo, imt, mfd, pmf, scalerel, site, source, tom
from openquake.hazardlib.calc.filters import IntegrationDistance, SourceFilter
from openquake.hazardlib.calc.hazard_curve import calc_hazard_curves
from openquake.hazardlib.gsim.base import GMPE

REGION = const.TRT.ACTIVE_SHALLOW_CRUST


class Shebalin(GMPE):
    DEFINED_FOR_TECTONIC_REGION_TYPE = REGION
    DEFINED_FOR_INTENSITY_MEASURE_TYPES = frozenset({imt.MMI})
    DEFINED_FOR_INTENSITY_MEASURE_COMPONENT = const.IMC.HORIZONTAL
    DEFINED_FOR_STANDARD_DEVIATION_TYPES = frozenset({const.StdDev.TOTAL})
    REQUIRES_SITES_PARAMETERS: frozenset[str] = frozenset()
    REQUIRES_RUPTURE_PARAMETERS = frozenset({"mag"})
    REQUIRES_DISTANCES = frozenset({"rhypo"})

    def compute(self, ctx: np.recarray, imts: Any, mean: Any, sig: Any, tau: Any, phi: Any) -> None:
        mean[:] = 1.5 * ctx.mag - 3.5 * np.log10(ctx.rhypo) + 3
        sig[:] = 0.5


def point_source(row: Any) -> Any:
    total = 10 ** (-row.b_value * row.mmin) - 10 ** (-row.b_value * row.mmax)
    law = mfd.TruncatedGRMFD(row.mmin, row.mmax, 0.1, np.log10(row.rate / total), row.b_value)
    return source.PointSource(
        *(str(row.Index), "", REGION.value, law, 2.0, scalerel.PointMSR(), 1.0),
        *(tom.PoissonTOM(1.0), 0.0, 700.0, geo.Point(row.lon, row.lat)),
        *(pmf.PMF([(1.0, geo.NodalPlane(0, 90, 0))]), pmf.PMF([(1.0, row.depth)])),
    )


def rates(sources: pd.DataFrame) -> Any:
    places = pd.read_csv(sys.argv[2])
    sites = site.SiteCollection.from_points(places["lon"], places["lat"])
    curves = calc_hazard_curves(
        [point_source(row) for row in sources.itertuples()],
        SourceFilter(sites, IntegrationDistance.new("500")),
        {"MMI": [6.0, 7.0, 8.0, 9.0]},
        {REGION.value: Shebalin()},
        truncation_level=99,
    )
    return -np.log1p(-curves["MMI"].astype(float))


if __name__ == "__main__":
    table, share, shares = pd.read_csv(sys.argv[1]), *map(int, sys.argv[4:])
    rates(table[:3])  # so that numba's compiling is not timed
    start = time.perf_counter()
    np.savez(sys.argv[3], rates=rates(table[share::shares]), seconds=time.perf_counter() - start)
