"""Synthetic prisms that are sound but hard to read, and faults that are easy to miss."""

import numpy as np
import pytest

from analysis.standards.en14651 import residual_strengths
from analysis.standards.examining.findings import offered_remedies

CORNERS = ([0, 0.035, 0.05, 0.15, 0.5, 1.5, 2.5, 3.5, 4.2], [0, 16, 16.2, 11, 10, 9, 7.5, 6, 5.5])
LOADS = [16.2, 10, 9, 7.5, 6]
X = np.r_[np.linspace(0, 0.1, 300, endpoint=False), np.linspace(0.1, 4.2, 1200)]
F = np.interp(X, *CORNERS)
ROWS = np.arange(len(X))


def read(x, load, *remedies):
    return residual_strengths(cmod_mm=x, load_kn=load, b_mm=150, hsp_mm=125, span_mm=500, remedies=remedies)


def loads(found):
    return [found.fl_kn, found.fr1_kn, found.fr2_kn, found.fr3_kn, found.fr4_kn]


def codes(found):
    return [warning.code for warning in found.warnings]


def humming(phase):
    return X + 0.004 * np.sin(2 * np.pi * ROWS / 17 + phase)


@pytest.mark.parametrize("phase", range(6))
def test_hum_on_the_gauge_is_no_step(phase):
    found = read(humming(phase), F)
    assert (codes(found), loads(found)) == ([], pytest.approx(LOADS, rel=0.01))


def test_hum_hides_no_new_zero_and_the_record_is_not_said_to_end_there():
    found = read(humming(0) - (ROWS >= 700) * X[700], F)
    assert (codes(found), loads(found)[2:]) == (["gauge_rezeroed"], [None] * 3)


@pytest.mark.parametrize("lag", [-3, 0, 3])
def test_a_loop_is_no_slip_though_the_load_is_logged_late_or_early(lag):
    depth = 1 - np.abs(np.linspace(-1, 1, 40))
    x = np.insert(X, 800, X[800] * (1 - 0.5 * depth))
    load = np.insert(F, 800, F[800] * (1 - 0.97 * depth))
    load[700:900] = load[700 - lag : 900 - lag].copy()
    found = read(x, load)
    assert (codes(found), loads(found)) == ([], pytest.approx(LOADS, rel=0.01))


def test_a_digitised_curve_has_lost_no_control():
    x = np.r_[np.linspace(0, 0.05, 11), 0.1, 0.15, 0.5, 1.5, 2.5, 3.5, 4.2]
    found = read(x, np.interp(x, *CORNERS))
    assert (codes(found), loads(found)) == ([], pytest.approx(LOADS))


def test_noise_on_a_broken_plain_prism_is_no_instability():
    load = np.interp(X, [0, 0.035, 0.2, 4.2], [0, 14, 0.2, 0.2]) + 0.18 * (-1) ** ROWS * (abs(X - 0.3) < 0.1)
    assert codes(read(X, load)) == []


def test_a_step_back_can_be_kept_and_each_is_still_named():
    x = X - sum(np.interp(ROWS, [row - 1, row, row + 90], [0, 0.2, 0]) for row in (500, 900))
    found = read(x, F)
    assert (offered_remedies(found.warnings), found.fr2_kn) == (["close_step", "keep_step"], None)
    kept = read(x, F, "keep_step")
    assert (codes(kept), loads(kept)) == (["step_kept"] * 2, pytest.approx(LOADS, rel=0.01))


@pytest.mark.parametrize(("offset", "waiting"), [(0.3, 50), (1.0, 0)])
def test_a_small_offset_of_the_load_is_warned_of_unless_unloading_shows_a_pre_load(offset, waiting):
    x, load = np.r_[np.zeros(waiting), X], np.r_[np.zeros(waiting), F] + offset
    assert codes(read(x, load)) == ["load_not_tared"]
    assert loads(read(x, load, "tare")) == pytest.approx(LOADS, rel=0.002)
    share = np.linspace(1, 0, 30)
    assert codes(read(np.r_[x, 3.8 + 0.4 * share], np.r_[load, load[-1] * share])) == []
