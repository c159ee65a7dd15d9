"""Every job, declared once.

The command line, the Processing algorithms and docs/jobs.md are all made from these. They load
inside QGIS, so they import only the standard library and stay within Python 3.9.
"""

from . import blasts, fitting, inspection, location, mine, planning, risk, tsunami

JOBS = {
    job.name: job
    for job in (
        *risk.JOBS,
        *planning.JOBS,
        *fitting.JOBS,
        *mine.JOBS,
        *location.JOBS,
        *blasts.JOBS,
        *tsunami.JOBS,
        inspection.JOB,
    )
}
# Those that the menu of QGIS shows at its top, and those whose printed map is signed.
MAIN_JOBS = ("risk", "scenario", "overlay", "mine-blocks", "locate")
MINE_JOBS = tuple(job.name for job in (*mine.JOBS, *location.JOBS))
