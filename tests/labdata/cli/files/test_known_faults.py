"""Small synthetic logs, one for each kind of fault, in tests/reference/logs.

The prism in them carries 15 kN, then 10, 12, 11 and 9 kN. Each kN is 0.32 MPa.
"""

import json

import pytest

from labdata.cli import main
from tests.support.sources import ROOT

LOGS = ROOT / "tests/reference/logs"
TRUE_MPA = [4.80, 3.20, 3.84, 3.52, 2.88]
KEYS = ("fl_mpa", "fr1_mpa", "fr2_mpa", "fr3_mpa", "fr4_mpa")


@pytest.fixture
def run(capsys):
    def run(command, file, *flags):
        status = main([command, str(LOGS / file), "--json", *flags])
        out, err = capsys.readouterr()
        assert bool(status) == bool(err)
        return err or json.loads(out)

    return run


def of_note(report):
    return [warning for warning in report["warnings"] if "nominal" not in warning and " Hz" not in warning]


@pytest.mark.parametrize(
    ("file", "flags", "reached", "said"),
    [
        ("gauge_removed_after_unloading.csv", [], 4, ["ends at 3.00 mm, where", "ends at CMOD 3.00"]),
        ("gauge_rezeroed_mid_test.csv", [], 2, ["steps back from 0.95 to 0 at row 39"]),
        ("gauge_rezeroed_mid_test.csv", ["--close-step"], 5, ["step of -1 between rows 38 and 39"]),
        ("seating_toe.csv", ["--remove-toe"], 5, ["toe of 0.020 mm was taken off"]),
        ("load_idle_below_zero.csv", ["--tare"], 5, ["tared: -1.2 kN"]),
        ("gauge_clipped_on_after_start.csv", [], 5, ["before there is any load (rows 1 to 3)"]),
        ("paused_and_resumed.csv", [], 5, ["restarts at row 39"]),
        ("clock_minutes_pass_the_hour.csv", [], 5, []),
        ("copied_load_column.csv", [], 5, []),
        ("space_delimited_long_names.dat", [], 5, []),
        ("unnamed_column_added.csv", [], 5, ["3 names, but the rows have 4 values"]),
    ],
)
def test_the_true_strengths_as_far_as_the_record_goes(run, file, flags, reached, said):
    report = run("en14651", file, *flags)
    expected = [*TRUE_MPA[:reached], *[None] * (5 - reached)]
    assert [report[key] for key in KEYS] == pytest.approx(expected)
    assert all(part in warning for part, warning in zip(said, of_note(report), strict=True))


@pytest.mark.parametrize(
    ("file", "cause", "flags"),
    [
        ("seating_toe.csv", "toe of 0.020 mm (rows 1 to 5): seating or slack", "--remove-toe"),
        ("load_idle_below_zero.csv", "not tared", "--tare"),
        ("gauge_rezeroed_mid_test.csv", "zeroed again", "--close-step --keep-step"),
    ],
)
def test_a_likely_mishap_names_its_cause_and_its_flag(run, file, cause, flags):
    warning = of_note(run("en14651", file))[0]
    assert cause in warning
    assert [part.split(".")[0] for part in warning.split(", give ")[1:]] == flags.split()


def test_a_slower_load_is_paired_by_its_own_time(run):
    (series,) = run("inspect", "two_rates_under_channel_notes.txt")["series"]
    assert [channel["name"] for channel in series["channels"]] == ["Time fast", "Time slow", "Load", "CMOD"]
    assert series["questions"] == []
    report = run("en14651", "two_rates_under_channel_notes.txt")
    assert [report[key] for key in KEYS[1:]] == pytest.approx(TRUE_MPA[1:], rel=0.01)
    assert "different rates" in of_note(report)[0]


@pytest.mark.parametrize(("file", "rows"), [("short_blocks", 18), ("result_line", 25)])
def test_the_line_that_opens_a_cube_is_no_reading(run, file, rows):
    report = run("inspect", f"stacked_cubes_{file}.txt")
    found = [(series["name"], series["rows"], series["channels"][4]["max"]) for series in report["series"]]
    assert found == [("1", rows, 810), ("2", rows, 845), ("3", rows, 828)]
    assert report["warnings"] == []


@pytest.mark.parametrize(
    ("file", "columns", "questions"),
    [
        ("dead_channel_proposed.csv", {"time_s": "1", "load_kn": "2", "strain": "3"}, 0),
        ("machine_prefix.csv", {"time_s": "1", "load_kn": "3", "crosshead_mm": "2"}, 1),
        ("unnamed_column_added.csv", {"load_kn": "2", "cmod_mm": "3"}, 0),
        ("copied_load_column.csv", {"time_s": "1", "load_kn": "2", "cmod_mm": "3"}, 0),
        ("space_delimited_long_names.dat", {"time_s": "3", "load_kn": "2", "cmod_mm": "1"}, 0),
    ],
)
def test_the_proposed_columns(run, file, columns, questions):
    (series,) = run("inspect", file)["series"]
    assert {key: channel["columns"] for key, channel in series["mapping"]["channels"].items()} == columns
    assert ["Which unit" in question for question in series["questions"]] == [True] * questions


def test_names_with_spaces_over_columns_parted_by_spaces(run):
    (series,) = run("inspect", "space_delimited_long_names.dat")["series"]
    assert [channel["name"] for channel in series["channels"]] == ["Ch 1 CMOD", "Ch 1 Force", "Time"]


def test_the_next_label_is_no_name(run):
    assert run("inspect", "label_taken_as_name.csv")["series"][0]["hints"] == {}


def test_minutes_and_seconds_run_on_past_the_hour(run):
    report = run("inspect", "clock_minutes_pass_the_hour.csv")
    time = report["series"][0]["channels"][0]
    assert (time["min"], time["max"], report["warnings"]) == (0, 1350, [])


def test_raw_numbers_under_an_unknown_scale_have_no_unit(run):
    report = run("inspect", "unknown_scale.tdms")
    assert report["series"][0]["channels"][0]["unit"] == ""
    assert "MapRanges" in report["warnings"][0]
    assert "MapRanges" in run("en14651", "unknown_scale.tdms")


@pytest.mark.parametrize("flags", [[], ["--load", "1"]])
def test_a_stress_is_no_load(run, flags):
    refusal = run("en14651", "stress_instead_of_load.csv", *flags)
    assert "holds a stress, in MPa" in refusal
    assert "--load" not in refusal


def test_parts_that_look_like_two_tests_can_be_joined(run, tmp_path):
    """Unloaded in the pause, and the gauge zeroed again."""
    head, *rows = (LOGS / "paused_and_resumed.csv").read_text().splitlines()
    cells = (row.split(",") for row in rows[40:])
    second = [f"{float(time) + 15},{load},{float(cmod) - 0.95:.4f}" for time, load, cmod in cells]
    path = tmp_path / "paused.csv"
    path.write_text("\n".join([head, *rows[:38], head, "0,0,0", *second, ""]))
    assert "give --join" in run("en14651", path)
    report = run("en14651", path, "--join")
    # How far the crack closed in the pause is not in the record: one step of 0.05 mm is assumed.
    assert [report[key] for key in KEYS] == pytest.approx(TRUE_MPA, rel=0.015)
