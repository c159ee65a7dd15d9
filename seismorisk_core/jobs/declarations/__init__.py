"""Every job, declared once.

The command line, api.py, the Processing algorithms and docs/jobs.md are all made from these. They
load inside QGIS, so they import only the standard library and stay within Python 3.9.
"""

from . import blasts, fitting, inspection, location, mine, planning, risk, tsunami

# By the folder under ``jobs`` that holds their work.
FAMILIES = {
    "earthquakes": (risk, planning, fitting),
    "mine": (mine, location),
    "blasts": (blasts,),
    "tsunami": (tsunami,),
    "tables": (inspection,),
}
MODULES = tuple(module for modules in FAMILIES.values() for module in modules)
JOBS = {job.name: job for module in MODULES for job in module.JOBS}
FAMILY_OF = {job.name: name for name in FAMILIES for m in FAMILIES[name] for job in m.JOBS}
# Those that the menu of QGIS shows at its top, and those whose printed map is signed.
MAIN_JOBS = ("region-risk", "risk", "scenario", "overlay", "mine-blocks", "mine-shift", "locate")
MINE_JOBS = tuple(name for name in JOBS if FAMILY_OF[name] == "mine")
