"""Expected values are ObsPy's correlate_template, and Pearson's coefficient window by window."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from obspy.signal.cross_correlation import correlate_template

from seismorisk_core.blasts import correlate
from seismorisk_core.blasts._association import _within, one_to_one
from seismorisk_core.blasts._signals import uncovered
from seismorisk_core.io.archive import _joined


@given(
    st.integers(0, 99),
    st.integers(8, 3000),
    st.integers(0, 40_000),
    st.floats(-9, 9),
    st.floats(-100, 100),
)
def test_coefficients_are_obspys(seed, length, more, lg_scale, offset):
    rng = np.random.default_rng(seed)
    data, template = rng.normal(size=length + more), rng.normal(size=length)
    found = correlate((data + offset) * 10**lg_scale, template)
    assert found == pytest.approx(correlate_template(data, template), abs=1e-4)


@pytest.mark.parametrize("width", [1, 2000], ids=["spike", "great earthquake"])
def test_a_huge_signal_costs_no_precision_beside_it(width):
    rng = np.random.default_rng(1)
    data, template = rng.normal(size=20_000), rng.normal(size=400)
    data[9000 : 9000 + width] *= 1e8
    plain = [np.corrcoef(data[at : at + 400], template)[0, 1] for at in range(0, 19_600, 7)]
    assert correlate(data, template)[:19_600:7] == pytest.approx(plain, abs=1e-4)


def test_a_flat_stretch_matches_nothing():
    data = np.random.default_rng(2).normal(size=9000)
    data[3000:6000] = 7
    assert not correlate(data, data[:300])[3000:5700].any()


@given(st.lists(st.integers(0, 30)), st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30))))
def test_times_in_windows_are_those_of_a_double_loop(times, windows):
    pairs = _within(np.array(times, float), *np.reshape(windows, (-1, 2)).T)
    plain = [(w, t) for w, (a, b) in enumerate(windows) for t, x in enumerate(times) if a <= x <= b]
    assert sorted(zip(*pairs, strict=True)) == plain


def test_a_pairing_gives_up_the_best_pair_to_make_two():
    left, right = np.array([0, 0, 1]), np.array([0, 1, 0])
    assert sorted(one_to_one(left, right, np.array([0.0, 1, 1]))) == [1, 2]


@given(st.lists(st.tuples(st.integers(0, 50), st.integers(1, 20))))
def test_stretches_in_any_order_and_overlap_give_each_sample_once(spans):
    parts = [(start / 10, 10.0, np.arange(start, start + n, dtype=float)) for start, n in spans]
    seen, runs = sorted({s for _, _, samples in parts for s in samples}), _joined(parts)
    assert [s for _, _, samples in runs for s in samples] == seen
    holes = uncovered([(start, start + n) for start, n in spans], 0, 70)
    assert np.diff(holes).sum() == 70 - len(seen)
    assert len(runs) == np.sum(np.diff(seen, prepend=-9) > 1)
