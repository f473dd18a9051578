import numpy as np
import pandas as pd
import pytest

from analysis.standards.beam_response import beam_response
from tests.analysis.standards.evaluating import codes
from tests.support.sources import real_log


def synthetic(deflections, loads, noise=0.0):
    deflection = np.arange(deflections[-1] * 100 + 1) / 100
    jitter = np.random.default_rng(0).normal(0, noise, (2, len(deflection)))
    load = np.interp(deflection, deflections, loads) + jitter[0]
    return beam_response(load_kn=load, deflection_mm=deflection + jitter[1] / 20)


@pytest.mark.parametrize(
    ("deflections", "loads", "crack", "stiffness", "code"),
    [
        ([0, 1, 1.1, 30, 31], [0, 10, 7, 80, 0], 10, 10, "estimated_cracking_load"),
        ([0, 1, 2, 30, 31], [0, 0, 10, 80, 0], 10, 10, "estimated_cracking_load"),
        ([0, 1, 30, 31], [4, 10, 50, 0], 10, 6, "estimated_cracking_load"),
        ([0, 8, 30, 31], [0, 70, 80, 0], 70, 8.75, "late_cracking_load"),
        # Without bars, the first crack is the peak.
        ([0, 8, 9], [0, 80, 0], 80, 10, "late_cracking_load"),
        ([0, 8, 24, 25], [0, 80, 190, 190], None, 10, "no_cracking_load"),
    ],
)
def test_cracking_load_of_synthetic_curves(deflections, loads, crack, stiffness, code):
    found = synthetic(deflections, loads)
    assert (found.p_crack_kn, found.stiffness_kn_mm) == pytest.approx((crack, stiffness))
    assert codes(found) == [code]


def test_noise_is_not_a_crack():
    found = synthetic([0, 2, 22, 30], [0, 20, 80, 60], noise=0.2)
    assert (found.p_crack_kn, found.stiffness_kn_mm) == pytest.approx((20, 10), rel=0.05)


def test_a_blank_at_the_peak_leaves_its_deflection_blank():
    found = beam_response(load_kn=[0, 10, 20, 5], deflection_mm=[0, 1, np.nan, 4])
    assert (found.p_test_kn, found.deflection_at_peak_mm, found.energy_to_peak_j) == (20, None, None)


def test_a_gauge_taken_off_before_the_peak_is_noticed():
    assert "gauge_fell_back" in codes(beam_response(load_kn=[0, 10, 20, 5], deflection_mm=[0, 5, 1, 1]))


# The cracking loads that the authors read from their curves (bmcs-group/bmcs_beam).
@pytest.mark.parametrize(
    ("name", "header_rows", "crack"), [("T1", [1], 7.32), ("T10", [1, 2], 6.94), ("T12", [1, 2], 6.3)]
)
def test_cracking_load_of_real_beams(name, header_rows, crack):
    log = pd.read_csv(real_log(f"beam-series/{name}.csv"), sep=";", decimal=",", skiprows=header_rows)
    found = beam_response(load_kn=-log.Kraft, deflection_mm=-(log.IWA_M_vorne + log.IWA_M_hinten) / 2)
    assert found.p_crack_kn == pytest.approx(crack, rel=0.06)
