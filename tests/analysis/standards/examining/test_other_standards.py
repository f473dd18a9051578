"""Mishaps on synthetic beams, bars, cubes and C1609 prisms. The true values are the curves' corners."""

import numpy as np
import pytest

from analysis.notes import InputError
from analysis.options import clean_options
from analysis.standards.examining.findings import evaluate_record, is_finding
from analysis.standards.registry import get_test_kind
from labdata.readers import apply_mapping, propose_mapping, read_log
from tests.support.sources import real_log

# The gauge, the curve's corners, and the specimen.
KINDS = {
    "beam": ("deflection_mm", ([0, 1, 21, 25], [0, 20, 100, 60]), {"setup": "three_point", "span_mm": 2000}),
    "astm_c1609": (
        "deflection_mm",
        ([0, 0.05, 0.15, 0.75, 1.5, 3, 3.2], [0, 30, 24, 36, 33, 27, 27]),
        {"b_mm": 150, "h_mm": 150, "span_mm": 450},
    ),
    "bar_tension": ("strain", ([0, 0.025, 0.026], [0, 125, 0]), {"bar_material": "basalt", "as_mm2": 100}),
    "compression": ("time_s", ([0, 5, 70, 72], [0, 0, 900, 0]), {"kind": "cube", "b_mm": 150, "h_mm": 150}),
}


def evaluate(key, mishap=None, remedies=(), first_row=1):
    gauge, corners, specimen = KINDS[key]
    x = np.linspace(0, corners[0][-1], 3201)
    noise = np.random.default_rng(0).normal(0, 2e-4 * max(corners[1]), len(x))
    load = np.interp(x, *corners) + noise
    x, load = mishap(x, load) if mishap else (x, load)
    kind, channels = get_test_kind(key), {gauge: x, "load_kn": load}
    options = clean_options(kind.options, {})
    return evaluate_record(kind, channels, specimen, options, remedies=remedies, first_row=first_row)


def findings(found):
    return [warning.code for warning in found.warnings if is_finding(warning)]


def rezeroed(x, load):
    return np.r_[x[:1000], x[1000:] - x[1000]], load


def untared(x, load):
    return x, load - 0.05 * load.max()


def clipped(x, load):
    return x, np.minimum(load, 0.8 * load.max())


def dropping_out(x, load):
    return x, np.where(np.abs(np.arange(len(x)) - load.argmax()) < 40, 0, load)


def seated(x, load):
    toe, row, share = 0.04 * x[-1], int(np.argmax(load > 0.03 * load.max())), np.linspace(0, 1, 30)[:-1]
    return np.r_[share * (toe + x[row]), x[row:] + toe], np.r_[share * load[row], load[row:]]


@pytest.mark.parametrize("key", KINDS)
def test_a_sound_record_has_no_finding(key):
    found = evaluate(key)
    assert (findings(found), found.shades) == ([], ())


@pytest.mark.parametrize(
    ("key", "mishap", "code", "blank", "kept"),
    [
        ("beam", rezeroed, "gauge_rezeroed", ["deflection_at_peak_mm", "energy_j"], {"p_test_kn": 100}),
        ("beam", clipped, "load_clipped", ["p_test_kn", "m_test_knm", "energy_j"], {"stiffness_kn_mm": 20}),
        ("beam", dropping_out, "load_dropout", ["p_test_kn", "v_test_kn"], {"stiffness_kn_mm": 20}),
        ("beam", lambda x, load: (np.minimum(x, 15), load), "gauge_range", ["energy_to_peak_j"], {}),
        ("astm_c1609", rezeroed, "gauge_rezeroed", ["f150_mpa", "t150_j"], {"p600_kn": 36}),
        ("astm_c1609", clipped, "load_clipped", ["first_peak_mpa", "f600_mpa", "t150_j"], {"p150_kn": 27}),
        ("bar_tension", rezeroed, "gauge_rezeroed", ["eps_u", "ef_mpa"], {"fu_mpa": 1250}),
        ("bar_tension", clipped, "load_clipped", ["fu_mpa", "failure_load_kn"], {"ef_mpa": 50_000}),
        ("compression", clipped, "load_clipped", ["fcube_mpa", "failure_load_kn"], {}),
        ("compression", dropping_out, "load_dropout", ["fcube_mpa"], {}),
    ],
)
def test_what_the_record_cannot_support_is_blank(key, mishap, code, blank, kept):
    found = evaluate(key, mishap)
    assert findings(found) == [code]
    assert [found.values[name] for name in blank] == [None] * len(blank)
    assert {name: found.values[name] for name in kept} == pytest.approx(kept, rel=0.01)
    assert len(found.shades) == 1


@pytest.mark.parametrize(
    ("key", "mishap", "remedy", "true"),
    [
        ("beam", rezeroed, "close_step", {"deflection_at_peak_mm": 21, "energy_to_peak_j": 1210}),
        ("beam", seated, "remove_toe", {"deflection_at_peak_mm": 21}),
        ("beam", untared, "tare", {"p_test_kn": 100, "m_test_knm": 50}),
        ("astm_c1609", seated, "remove_toe", {"first_peak_mm": 0.05, "t150_j": 92.325}),
        ("astm_c1609", rezeroed, "close_step", {"p150_kn": 27}),
        ("bar_tension", rezeroed, "close_step", {"ef_mpa": 50_000, "eps_u": 0.025}),
        ("bar_tension", untared, "tare", {"fu_mpa": 1250}),
        ("compression", untared, "tare", {"fcube_mpa": 40}),
    ],
)
def test_the_offered_remedy_gives_the_true_values(key, mishap, remedy, true):
    (finding,) = filter(is_finding, evaluate(key, mishap).warnings)
    assert finding.values["remedy"] == remedy
    found = evaluate(key, mishap, [remedy])
    assert {name: found.values[name] for name in true} == pytest.approx(true, rel=0.003)


def test_a_finding_counts_rows_as_the_series_does_and_is_shaded_where_they_lie():
    found = evaluate("beam", rezeroed, first_row=11)
    (finding,), (shade,) = filter(is_finding, found.warnings), found.shades
    assert (finding.values["first_row"], finding.values["last_row"]) == (1011, 3211)
    assert (shade.low, shade.high, shade.x[-1]) == pytest.approx(
        (7.8125 - 25 / 3200, 25 - 7.8125, 25 - 7.8125)
    )
    assert np.nanmax(found.channels["deflection_mm"]) < 7.8125


def test_a_longer_interval_between_readings_as_the_load_fades_is_no_leap():
    x = np.r_[np.arange(0, 0.5, 0.005), np.arange(0.5, 4.2, 0.02)]
    kind = get_test_kind("en14651")
    for decay in np.linspace(0.12, 0.2, 9):
        load = 15 * np.minimum(x / 0.04, np.exp((0.04 - x) / decay))
        found = kind.evaluate({"cmod_mm": x, "load_kn": load}, {}, clean_options(kind.options, {}))
        assert findings(found) == []


def test_an_unknown_remedy_is_refused():
    with pytest.raises(InputError, match="remove_toe, tare, join, close_step"):
        evaluate("beam", remedies=["smooth"])


@pytest.mark.parametrize(
    ("file", "key", "channels"),
    [
        *((f"beam-series/T{number}.csv", "beam", None) for number in (1, 10, 12)),
        ("mts-793/cube_M01_W04_specimen.dat", "compression", None),
        ("mts-793/emodulus_SL51_1_specimen.dat", "compression", None),
        ("instron-bluehill/steel_bar_Specimen_RawData_2.csv", "bar_tension", None),
        ("mts-793/en14651_viga1_specimen.dat.gz", "en14651", ("3", "5")),
        *((f"sad-logger/KS75{letter}.ASC", "en14651", ("2+3", "5,6,7,8")) for letter in "AB"),
    ],
)
def test_other_laboratories_sound_logs_have_no_finding(file, key, channels):
    series, kind = read_log(real_log(file)).series[0], get_test_kind(key)
    mapping = propose_mapping(series).mapping
    if channels:
        mapping = {"channels": {"load_kn": {"columns": channels[0], "unit": "kN"}}}
        mapping["channels"]["cmod_mm"] = {"columns": channels[1]}
    specimen = {"b_mm": 150, "as_mm2": 50, "bar_material": "steel"}
    mapped = apply_mapping(series.columns, series.values, mapping)
    assert findings(mapped.evaluated(kind, specimen, clean_options(kind.options, {}))) == []
