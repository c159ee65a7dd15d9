"""Simulated catalogues whose laws are known."""

import numpy as np
import pandas as pd

START = pd.Timestamp("2024-01-01")


def catalogue(days, xyz, lg_energy, **more):
    frame = pd.DataFrame(xyz, columns=["x", "y", "z"]).assign(energy=10**lg_energy, **more)
    frame.insert(0, "time", START + pd.to_timedelta(days, "D").round("ms"))
    return frame.sort_values("time", ignore_index=True)


def sizes(rng, count):
    """One event in ten is above 1,000 J, and one in a hundred above 10,000."""
    return 2 + rng.exponential(1 / np.log(10), count)


def with_no_memory(seed, days=150, rate=50):
    """At a steady rate, about five fixed spots."""
    rng, count = np.random.default_rng(seed), days * rate
    xyz = rng.uniform(0, 1000, (5, 3))[rng.integers(0, 5, count)] + rng.normal(0, 80, (count, 3))
    return catalogue(rng.uniform(0, days, count), xyz, sizes(rng, count))


def in_swarms(seed, fading_days=2, blur_m=40, days=200):
    """Each event has 0.9 children, later by ``fading_days`` and off by ``blur_m`` on average."""
    rng = np.random.default_rng(seed)
    young = np.c_[
        rng.uniform(-60, days, 6 * (days + 60)), rng.uniform(0, 2000, (6 * (days + 60), 3))
    ]
    events = [young]
    while len(young := young.repeat(rng.poisson(0.9, len(young)), axis=0)):
        young += np.c_[
            rng.exponential(fading_days, len(young)), rng.normal(0, blur_m, (len(young), 3))
        ]
        events.append(young)
    events = np.concatenate(events)
    events = events[(events[:, 0] > 0) & (events[:, 0] < days)]
    return catalogue(events[:, 0], events[:, 1:], sizes(rng, len(events)))


def with_aftershocks(seed, k=6.0, c=0.05, p=1.2, days=200, rate=2):
    """A main shock every 2.5 days, with k / (t + c)^p an hour over ``rate`` an hour, all nearby."""
    rng, mains = np.random.default_rng(seed), np.arange(1.5, days, 2.5)
    low, high = np.array([c, 24 + c]) ** (1 - p)
    counts = rng.poisson(k * (low - high) / (p - 1), len(mains))
    hours = rng.uniform(high, low, counts.sum()) ** (1 / (1 - p)) - c
    when = np.r_[mains, mains.repeat(counts) + hours / 24, rng.uniform(0, days, 24 * rate * days)]
    is_main = np.arange(len(when)) < len(mains)
    lg_energy = np.where(is_main, 5.5, rng.uniform(3.01, 3.9, len(when)))
    kinds = np.where(is_main, "production blast", "")
    return catalogue(when, rng.normal(0, 10, (len(when), 3)), lg_energy, label=kinds)
