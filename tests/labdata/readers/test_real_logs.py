"""Other laboratories' files. Rows and peaks are those of the manifest that comes with them."""

import pytest

from analysis.notes import InputError
from labdata.readers import apply_mapping, propose_mapping, read_log
from tests.support.sources import real_log

# file, rows, the load's column, peak in kN
NAMED_LOADS = [
    ("beam-series/T1.csv", 4708, 2, 31.7492),
    ("beam-series/T10.csv", 4964, 2, 25.8944),
    ("beam-series/T12.csv", 8901, 2, 29.7702),
    ("hbm-catman/carbon_roving_F1.txt", 4984, 2, 13.45),
    ("hbm-catman/tension_tie_D1.csv", 15810, 2, 39.81),
    ("instron-bluehill/es_kgf_Specimen_RawData_2.csv", 37909, 3, 0.430788),
    ("instron-bluehill/flexure_lbf_Specimen_RawData_1.csv", 5977, 3, 0.583533),
    ("instron-bluehill/steel_bar_Specimen_RawData_2.csv", 240, 3, 40.54),
    ("instron-bluehill/universal_firstsample_1.csv", 340, 4, 0.2853),
    ("mts-793/cube_M01_W04_specimen.dat", 593, 5, 1314.74),
    ("mts-793/emodulus_SL51_1_specimen.dat", 402, 4, 78.2869),
    ("mts-793/en14651_viga1_specimen.dat.gz", 55567, 3, 27.6612),
    ("mts-testsuite/flexure_sample1.txt", 1522, 2, 0.0946946),
    ("ni-labview/short.lvm", 10, 2, 0.00104666),
    ("walter-bai/WB100kN_tension.csv", 1667, 3, 6.12219),
    ("walter-bai/WB400kN_bar_D10.csv", 7326, 3, 197.122),
    ("zwick-testxpert/Invar_LT_05_01.TRA", 5336, 4, 7.40726),
    ("zwick-testxpert/Traction-10_cryo.XLSX", 8298, 2, 9.64583),
    ("zwick-testxpert/de_film_tension.csv", 18876, 3, 0.0865222),
]


def peak(series, mapping):
    return apply_mapping(series.columns, series.values, mapping).channels["load_kn"].max()


@pytest.mark.parametrize(("file", "rows", "column", "peak_kn"), NAMED_LOADS)
def test_a_named_load_is_found_unaided(file, rows, column, peak_kn):
    (series,) = read_log(real_log(file)).series
    proposal = propose_mapping(series)
    assert series.rows == rows
    assert [at for at, channel in enumerate(series.channels, 1) if channel.role == "load"] == [column]
    assert not [question for question in proposal.questions if question.values.get("key") == "load_kn"]
    assert peak(series, proposal.mapping) == pytest.approx(peak_kn, rel=1e-5)
    assert {warning.code for warning in series.warnings} <= {"doubtful_time_unit", "no_signal_value"}


@pytest.mark.parametrize(
    ("file", "rows", "columns", "unit", "peak_kn"),
    [
        ("sad-logger/KS75A.ASC", 1882, "2+3", "kN", 14.289),
        ("sad-logger/KS75B.ASC", 1166, "2+3", "kN", 13.689),
        ("spreadsheet/astm_c1609_vf2.xlsx", 92, "2", "N", 51.3364),
        ("spreadsheet/plain_concrete_half_notched_envelope.csv", 5708, "load_max", "N", 1.11394),
    ],
)
def test_a_load_without_a_unit_is_asked_about(file, rows, columns, unit, peak_kn):
    (series,) = read_log(real_log(file)).series
    assert series.rows == rows
    assert {"which_unit", "which_load"} & {question.code for question in propose_mapping(series).questions}
    mapping = {"channels": {"load_kn": {"columns": columns, "unit": unit}}}
    assert peak(series, mapping) == pytest.approx(peak_kn, rel=1e-5)


@pytest.mark.parametrize(
    ("file", "rows"),
    [
        ("campbell-toa5/TestLogger_Hourly_1.dat", 3),
        ("ni-labview/raw1.tdms", 2000),
        ("ni-labview/with_empty_fields.lvm", 7),
    ],
)
def test_a_log_without_a_load_is_given_none(file, rows):
    (series,) = read_log(real_log(file)).series
    assert series.rows == rows
    assert {channel.role for channel in series.channels} == {"time", "other"}


def test_six_specimens_side_by_side():
    log = read_log(real_log("shimadzu-trapezium/flexure_six_specimens.csv"))
    assert [series.rows for series in log.series] == [1608, 1401, 2251, 6004, 873, 6004]
    assert [peak(series, propose_mapping(series).mapping) for series in log.series] == pytest.approx(
        [0.52536, 0.524394, 0.503769, 0.433, 0.219994, 0.253903], rel=1e-5
    )
    assert log.series[3].name == "Recuit test 250°C"
    assert len({series.signature for series in log.series}) == 1


@pytest.mark.parametrize(("file", "columns"), [("T1", "6,7"), ("T10", "7,8"), ("T12", "7,8")])
def test_a_beam_deflects_by_the_mean_of_its_front_and_rear_gauges(file, columns):
    proposal = propose_mapping(read_log(real_log(f"beam-series/{file}.csv")).series[0])
    assert proposal.mapping["channels"]["deflection_mm"]["columns"] == columns
    assert proposal.questions == ()


def test_catman_binary_is_refused_with_advice():
    with pytest.raises(InputError, match="Open it in catman and export"):
        read_log(real_log("hbm-catman/bench_4byte.bin"))
