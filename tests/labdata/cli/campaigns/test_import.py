import json

import pytest

from labdata.cli import main
from labdata.cli.campaigns import import_
from labdata.records.models import Specimen


@pytest.fixture
def run(lab, tmp_path, capsys, monkeypatch):
    # The test's database is there already.
    monkeypatch.setattr(import_, "start_django", lambda: None)
    monkeypatch.setattr(import_, "prepare_database", lambda: None)

    def run(text, *flags, kind="specimens"):
        (tmp_path / "t.csv").write_text(text)
        code = main(["import", kind, str(tmp_path / "t.csv"), "--campaign", "trial", *flags])
        return code, *capsys.readouterr()

    return run


def test_a_dry_run_prints_the_rows(run):
    code, out, _err = run("beam;b (cm)\n007;20,5\n", "--dry-run")
    assert (code, json.loads(out), Specimen.objects.count()) == (0, [{"specimen": "007", "b_mm": 205}], 0)
    assert run("beam;b (cm)\n007;20,5\n")[:2] == (0, "Imported: 1 created, 0 changed, 0 unchanged.\n")
    assert Specimen.objects.get().b_mm == 205


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("beam,b_mm\nB,x\n", [], "Row 2, b_mm: “x” is not a number."),
        ("beam;b_mm\nB;1,234\n", [], "--decimal point"),
        ("beam\nB\n", ["--user", "viewer"], "needs the role"),
        ("beam\nB\n", ["--user", "outsider"], "no campaign “trial”"),
        ("beam\nB\n", ["--date-order", "x"], "dmy, mdy, ymd"),
    ],
)
def test_a_refusal_goes_to_stderr(run, text, flags, cause):
    code, out, err = run(text, *flags)
    assert (code, out) == (1, "")
    assert cause in err


def test_a_proposal_is_printed_as_the_flag_that_accepts_it(run):
    text = "beam,Cono\nB1,12\n"
    assert "proposal: --column Cono=slump_mm:cm" in run(text, "--dry-run", kind="auto")[2]
    out = run(text, "--dry-run", "--column", "Cono=slump_mm:cm", kind="auto")[1]
    assert json.loads(out) == [{"specimen": "B1", "slump_mm": 120}]
