"""Windows of synthetic curves, held against a plain search of every row."""

import numpy as np
import pytest

from labdata.records.curves.detail import store_detail, stored_window
from labdata.storage.zoom_index import Pyramid

ROWS = 600_000
T = np.linspace(0, 1, ROWS)
NOISE = np.random.default_rng(1).normal(size=(2, ROWS))
SHAPES = {
    "rising": 10 * T,
    "falling": 10 - 10 * T,
    "noisy": 10 * T + 0.02 * NOISE[0],
    "loops": np.interp(T, np.linspace(0, 1, 6), [0, 5, 1, 8, 2, 10]),
    "long hold": np.interp(T, [0, 0.1, 0.9, 1], [0, 3, 3, 10]) + 0.01 * NOISE[0],
    "fatigue": 4 - 4 * np.cos(np.arange(ROWS) / 16) + 2 * T,
    "blanks": np.where((NOISE[0] > 2) | (T < 0.45), np.nan, 20 * T - 10),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_window_keeps_its_own_peaks_and_invents_no_point(shape):
    x, y = SHAPES[shape], 5 * T + NOISE[1]
    store_detail(f"curves/{shape}", x, y)
    by_y = np.argsort(y)
    for low, high in ((-1, 11), (0.5, 9.5), (3, 7), (2.99, 3.01), (4, 4.0005), (9, np.inf)):
        got_x, got_y = stored_window(f"curves/{shape}", low, high, 4000)
        true, got = y[(x >= low) & (x <= high)], got_y[(got_x >= low) & (got_x <= high)]
        assert (got.max(), got.min()) == (true.max(), true.min())
        assert min(len(true), 500) <= len(got) <= len(got_x) <= 4000
        rows = by_y[np.searchsorted(y, got_y, sorter=by_y)]
        assert np.array_equal(x[rows], got_x)
        if shape != "fatigue":
            assert (np.diff(rows) > 0).all()


def test_a_narrow_window_gives_every_pass_with_the_points_that_lead_in_and_out():
    x = np.concatenate([np.arange(0.0, 1000), np.arange(1000.0, 0, -1)])
    got_x, got_y = Pyramid.of(x, np.arange(2000.0)).window(255.5, 257.5, 4000)
    assert got_x.tolist() == [255, 256, 257, 258, 258, 257, 256, 255]
    assert got_y.tolist() == [255, 256, 257, 258, 1742, 1743, 1744, 1745]


@pytest.mark.parametrize(("low", "high", "expected"), [(255.2, 255.8, [255, 256]), (2000, 3000, [])])
def test_a_window_without_a_reading_has_only_the_step_across_it(low, high, expected):
    x = np.arange(1000.0)
    assert Pyramid.of(x, x).window(low, high, 4000)[0].tolist() == expected


def test_a_curve_without_readings_has_no_points():
    assert len(Pyramid.of(np.full(5, np.nan), np.ones(5)).window(0, 1, 4000)[0]) == 0
