"""EQcorrscan's summed correlations. It runs in an environment of its own.

Arguments: the .npz of the data and the templates, the .npz to write, and the number of cores.
"""

import sys
import time

import numpy as np
from eqcorrscan.utils.correlate import get_stream_xcorr
from obspy import Stream, Trace


def stream(channels: np.ndarray) -> Stream:
    pairs = zip(channels.astype(np.float32), "ENZ", strict=True)
    return Stream([Trace(samples, {"channel": f"BH{axis}"}) for samples, axis in pairs])


if __name__ == "__main__":
    given, cores, seconds = np.load(sys.argv[1]), int(sys.argv[3]), []
    data, templates = stream(given["data"]), list(map(stream, given["patterns"]))
    # It can share the cores among templates or among channels, and the faster way counts.
    for inner, outer in [(cores, 1), (1, cores)] * 2:
        start = time.perf_counter()
        sums = get_stream_xcorr("fftw")(templates, data, cores=inner, cores_outer=outer)[0]
        seconds.append(time.perf_counter() - start)
    np.savez(sys.argv[2], sums=sums, seconds=min(seconds))
