"""Synthetic records. On the standard prism 10 kN is 3.2 MPa; expected values are worked by hand."""

import numpy as np
import pytest

from analysis.notes import InputError
from tests.analysis.standards.evaluating import codes, evaluate

PRISM = {"b_mm": 150, "h_mm": 150, "hsp_mm": 125, "span_mm": 500}
SOFTENING = ([0, 0.03, 0.2, 1, 2, 3, 4.2], [0, 15, 8, 12, 10, 8, 2])
LOADS = [15, 9.5, 11, 9, 5.5]


def record(corners=SOFTENING, end=4.2, hz=5, speed=1):
    """Logged at the standard's rates: 0.05 mm/min for two minutes, then 0.2 mm/min."""
    time = np.arange(0, 1400 * hz / speed) / hz
    cmod = np.interp(time * speed, [0, 120, 1620], [0, 0.1, 5.1])
    kept = cmod <= end
    return {"time_s": time[kept], "cmod_mm": cmod[kept], "load_kn": np.interp(cmod[kept], *corners)}


def loads(found):
    return list(found.values.values())[5:]


def without_rows(channels, start, end):
    kept = (channels["cmod_mm"] <= start) | (channels["cmod_mm"] >= end)
    return {key: values[kept] for key, values in channels.items()}


def test_a_clean_record_has_no_warnings():
    found = evaluate("en14651", record(), PRISM)
    assert list(found.values.values()) == pytest.approx([4.8, 3.04, 3.52, 2.88, 1.76, *LOADS])
    assert [mark.key for mark in found.marks] == ["fl_mpa", "fr1_mpa", "fr2_mpa", "fr3_mpa", "fr4_mpa"]
    assert [mark.x for mark in found.marks] == pytest.approx([0.03, 0.5, 1.5, 2.5, 3.5])
    assert [mark.y for mark in found.marks] == pytest.approx(LOADS)
    assert codes(found) == []


def test_a_hardening_mix_takes_the_load_interpolated_at_the_bound():
    channels = {"cmod_mm": [0, 0.02, 0.04, 0.06, 0.5, 4], "load_kn": [0, 10, 14, 16, 25, 30]}
    assert evaluate("en14651", channels, PRISM).values["fl_kn"] == pytest.approx(15)


def test_measured_sizes_count():
    found = evaluate("en14651", record(), {"b_mm": 152, "hsp_mm": 120, "span_mm": 450})
    assert found.values["fl_mpa"] == pytest.approx(4.6258, abs=1e-4)
    assert codes(found) == ["hsp_tolerance"]


def test_nominal_sizes_warn():
    found = evaluate("en14651", record(), {})
    assert (found.values["fl_mpa"], codes(found)) == (pytest.approx(4.8), ["nominal_size"] * 3)


def test_cmod_is_corrected_before_any_load_is_read():
    channels = record()
    true_cmod = channels["cmod_mm"]
    found = evaluate("en14651", {**channels, "cmod_mm": true_cmod * 1.08}, PRISM, {"gauge_offset_mm": 12})
    assert loads(found) == pytest.approx(LOADS)
    assert found.channels["cmod_mm"] == pytest.approx(true_cmod)
    assert codes(found) == ["gauge_offset"]


def test_deflection_alone_net_of_the_supports():
    deflection = np.arange(3600) / 1000
    load = np.interp(deflection, [0, 0.06, 0.1, 0.465, 1.315, 2.165, 3.015], [0, 14, 16, 18, 17, 12, 9])
    channels = {"load_kn": load, "deflection_mm": deflection + load / 100, "support_mm": load / 100}
    found = evaluate("en14651", channels, PRISM)
    assert loads(found) == pytest.approx([15, 18, 17, 12, 9])
    assert codes(found) == ["cmod_from_deflection"]


@pytest.mark.parametrize(
    ("end", "expected"),
    [(3.4, [*LOADS[:4], None]), (0.4, [15, *[None] * 4]), (0.025, [None] * 5)],
)
def test_a_short_record_is_never_extrapolated(end, expected):
    found = evaluate("en14651", record(end=end), PRISM)
    assert (loads(found), codes(found)) == (pytest.approx(expected), ["ends_early"])


def test_a_prism_that_breaks_before_the_bound_has_a_limit():
    found = evaluate("en14651", {"cmod_mm": [0, 0.01, 0.03, 0.04], "load_kn": [0, 9, 14, 1]}, PRISM)
    assert loads(found) == [14, None, None, None, None]


@pytest.mark.parametrize(("at", "expected"), [(0.3, []), (1.45, ["unloading_loops", "read_after_loop"])])
def test_loops_and_a_final_unloading_do_not_count(at, expected):
    channels = record()
    cmod, load = channels["cmod_mm"], channels["load_kn"]
    row = np.searchsorted(cmod, at)
    share = np.abs(np.linspace(-0.99, 0.99, 41))
    cmod = np.r_[cmod[:row], cmod[row - 1] - 0.28 * (1 - share), cmod[row:], 3.5, 3.2]
    load = np.r_[load[:row], load[row] * share, load[row:], 1, 0]
    found = evaluate("en14651", {"cmod_mm": cmod, "load_kn": load}, PRISM)
    assert (loads(found), codes(found)) == (pytest.approx(LOADS), expected)


def test_noise_that_steps_backwards():
    channels = record(hz=50)
    channels["cmod_mm"] += np.random.default_rng(0).normal(0, 0.0005, len(channels["cmod_mm"]))
    found = evaluate("en14651", channels, PRISM)
    assert (loads(found), codes(found)) == (pytest.approx(LOADS, rel=0.002), [])


def test_blank_rows_and_a_gauge_spike_are_left_out_and_counted():
    channels = record()
    channels["load_kn"][[0, 900]], channels["cmod_mm"][[5, 50]] = np.nan, (np.inf, 2.0)
    channels["time_s"][7] = np.nan
    found = evaluate("en14651", channels, PRISM)
    assert loads(found) == pytest.approx(LOADS)
    assert codes(found) == ["blank_rows", "blank_rows", "gauge_spikes"]
    assert [warning.values["count"] for warning in found.warnings] == [2, 1, 1]


@pytest.mark.parametrize(
    ("channels", "expected"),
    [
        (record(speed=2), ["rate", "rate"]),
        (record(hz=2), ["slow_logging_start"]),
        (record(hz=0.5), ["slow_logging_start", "slow_logging"]),
        (without_rows(record(), 1.4, 1.6), ["gap", "lost_control"]),
        (without_rows(record(), 0.1, 0.4), ["lost_control"]),
        (record(([0, 0.03, 0.2, 0.5, 4], [0, 15, 2, 8, 8])), ["instability"]),
        (record(([0, 0.4, 4], [0, 15, 8])), ["soft_gauge"]),
        (record(([0, 0.03, 0.5, 3, 4], [0, 15, 1, 0, -0.1])), ["negative_residual"]),
        (record((SOFTENING[0], np.array(SOFTENING[1]) * 1000)), ["implausible"] * 5),
        ({"cmod_mm": [0, 0.03, 0.5, 1.5, 2.5, 3.5, 4], "load_kn": [0, *LOADS, 3]}, ["few_readings"]),
        ({"cmod_mm": record()["cmod_mm"] + 0.2, "load_kn": record()["load_kn"]}, ["gauge_not_zero"]),
    ],
)
def test_each_fault_has_its_warning(channels, expected):
    assert codes(evaluate("en14651", channels, PRISM)) == expected


@pytest.mark.parametrize(
    ("channels", "specimen", "cause"),
    [
        ({"cmod_mm": [0, 1]}, PRISM, "load_kn"),
        ({"load_kn": [0, 1], "crosshead_mm": [0, 1]}, PRISM, "Crosshead travel is neither"),
        ({"load_kn": [0.1, -9], "cmod_mm": [0, 1]}, PRISM, "sign"),
        ({"load_kn": [0, 9], "cmod_mm": [0, -1]}, PRISM, "sign"),
        ({"load_kn": [], "cmod_mm": []}, PRISM, "no readings"),
        ({"load_kn": [9], "cmod_mm": [1]}, PRISM, "no curve"),
        ({"load_kn": [0, 9], "cmod_mm": [1]}, PRISM, "same number of rows"),
        (record(), {"b_mm": 0}, "b_mm"),
        (record(), {"h_mm": 100}, "hsp_mm"),
        (record(), {"h_mm": 100, "hsp_mm": 125}, "more than the prism's depth"),
    ],
)
def test_errors_name_the_cause(channels, specimen, cause):
    with pytest.raises(InputError, match=cause):
        evaluate("en14651", channels, specimen)
