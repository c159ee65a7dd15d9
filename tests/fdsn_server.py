"""An FDSN event service on localhost, with the limits and faults that real ones have."""

import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlparse

import numpy as np
import pandas as pd


def served_events(count=120):
    rng = np.random.default_rng(0)
    seconds = np.sort(rng.integers(0, 3 * 10**8, count))
    seconds[40:43] = seconds[40]
    return pd.DataFrame(
        {
            "event": [f"smi:local/{number}" for number in range(count)],
            "time": np.datetime64("2001-01-01T00:00:00") + seconds,
            "lon": ((rng.uniform(176, 184, count) + 180) % 360 - 180).round(3),
            "lat": rng.uniform(51, 55, count).round(3),
            "depth": rng.integers(5, 150, count),
            "magnitude": (4 + rng.exponential(0.45, count)).round(1),
        }
    )


def _quakeml(events):
    body = "".join(
        f'<event publicID="{e.event}"><origin publicID="{e.event}/o">'
        f"<time><value>{e.time.isoformat()}Z</value></time>"
        f"<longitude><value>{e.lon}</value></longitude><latitude><value>{e.lat}</value></latitude>"
        f'<depth><value>{1000 * e.depth}</value></depth></origin><magnitude publicID="{e.event}/m">'
        f"<mag><value>{e.magnitude}</value></mag><type>mb</type></magnitude></event>"
        for e in events.itertuples()
    )
    return (
        '<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/'
        f'bed/1.2"><eventParameters publicID="smi:local/all">{body}</eventParameters></q:quakeml>'
    )


@contextmanager
def fdsn_server(limit=1000, over=413, faults=(), slow_over=None):
    """Yields its URL. Past the ``limit`` it answers with the code ``over``, or cuts the "newest" or
    the "oldest" off. ``faults`` has one for each request in turn: a code, "slow", "cut", "wait"
    or None. With ``slow_over``, it takes too long over more events than that.
    """
    events, faults, closed = served_events(), iter(faults), [0]

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            url, fault = urlparse(self.path), next(faults, None)
            if url.path != "/fdsnws/event/1/query":
                return self.reply(404, "Not found")
            if fault == "wait" or time.monotonic() < closed[0]:
                closed[0] = time.monotonic() + 0.9
                return self.reply(429, "Too many requests", {"Retry-After": "1"})
            if isinstance(fault, int):
                return self.reply(fault, "Error: the database is down")
            time.sleep(0.8 * (fault == "slow"))
            ask = dict(parse_qsl(url.query))
            found = events[
                events["time"].between(ask["starttime"], ask["endtime"])
                & events["lon"].between(float(ask["minlongitude"]), float(ask["maxlongitude"]))
                & events["lat"].between(float(ask["minlatitude"]), float(ask["maxlatitude"]))
                & (events["magnitude"] >= float(ask.get("minmagnitude", 0)))
            ]
            if slow_over and len(found) > slow_over:
                return self.reply(504, "Gateway timeout")
            if len(found) > limit and isinstance(over, int):
                return self.reply(over, f"{len(found)} matching events exceeds search limit")
            text = _quakeml(found[:limit] if over == "newest" else found[::-1][:limit])
            return self.reply(
                *((200, text[:-30] if fault == "cut" else text) if len(found) else (204, ""))
            )

        def reply(self, code, text, headers=None):
            with suppress(OSError):
                self.send_response(code)
                for header in (headers or {}).items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(text.encode())

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.server_port}"
    finally:
        server.shutdown()
        server.server_close()
