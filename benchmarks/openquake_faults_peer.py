"""OpenQuake's hazard curves for AllenEtAl2012. It runs in the peers' own environment.

Arguments: the NRML, sites.csv, the .npz to write, the mesh in km, and which share of the sources
to take, as K N.
"""

import sys
import time
from typing import Any

import numpy as np
import pandas as pd
from openquake.hazardlib import nrml, site, sourceconverter
from openquake.hazardlib.calc.filters import IntegrationDistance, SourceFilter
from openquake.hazardlib.calc.hazard_curve import calc_hazard_curves
from openquake.hazardlib.gsim.allen_2012_ipe import AllenEtAl2012

LEVELS = [5.0, 6.0, 7.0, 8.0, 9.0]


def rates(sources: list[Any], places: pd.DataFrame) -> Any:
    sites = site.SiteCollection.from_points(places["lon"], places["lat"])
    curves = calc_hazard_curves(
        sources,
        SourceFilter(sites, IntegrationDistance.new("1000")),
        {"MMI": LEVELS},
        {sources[0].tectonic_region_type: AllenEtAl2012()},
        truncation_level=99,
    )
    return -np.log1p(-curves["MMI"].astype(float))


if __name__ == "__main__":
    mesh, share, shares = float(sys.argv[4]), *map(int, sys.argv[5:])
    converter = sourceconverter.SourceConverter(1.0, mesh, mesh, width_of_mfd_bin=0.1)
    found = [source for group in nrml.to_python(sys.argv[1], converter) for source in group]
    table = pd.read_csv(sys.argv[2])
    if found[1:]:
        rates(found[:1], table[:2])  # so that numba's compiling is not timed
    start = time.perf_counter()
    summed = rates(found[share::shares], table)
    np.savez(sys.argv[3], rates=summed, seconds=time.perf_counter() - start)
