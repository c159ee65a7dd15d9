"""Run the benchmarks that are named, or all of them."""

import argparse
import compileall
import os
from pathlib import Path
from tempfile import TemporaryDirectory

# As the command does: the work is on threads of our own.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from . import backtest, basics, blasts, engine, growth, mine, planning, risk, shaking, tsunami
from .measure import Bench, Skipped

BENCHMARKS = {
    work.__name__: work
    for module in (risk, planning, shaking, engine, mine, blasts, tsunami, growth, basics, backtest)
    for work in module.BENCHMARKS
}

parser = argparse.ArgumentParser(description=__doc__, epilog=" ".join(BENCHMARKS))
parser.add_argument("--data", type=Path, required=True)
parser.add_argument("--peers", type=Path, required=True)
parser.add_argument("names", nargs="*")
given = parser.parse_args()
# As pip does on installing, or each start would be timed with its compiling.
compileall.compile_dir(Path(__file__).parent.parent / "seismorisk_core", quiet=1)
for name in given.names or BENCHMARKS:
    with TemporaryDirectory() as scratch:
        try:
            for line in BENCHMARKS[name](Bench(given.data, given.peers, Path(scratch))):
                print(f"{name}: {line}", flush=True)
        except Skipped as reason:
            print(f"{name}: skipped, since {reason}.", flush=True)
