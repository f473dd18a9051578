import openpyxl
import pytest

from labdata.cli import main
from labdata.cli.campaigns import export, import_archive
from labdata.records.models import Campaign


@pytest.fixture
def run(lab, capsys, monkeypatch):
    # The test's database is there already.
    for command in (export, import_archive):
        monkeypatch.setattr(command, "start_django", lambda: None)
        monkeypatch.setattr(command, "prepare_database", lambda: None)
    lab.specimen(code="P1")
    return lambda *words: (main([str(word) for word in words]), *capsys.readouterr())


def test_a_campaign_goes_out_and_comes_back(run, tmp_path):
    for name in ("a.eln", "a.xlsx"):
        assert run("export", "trial", tmp_path / name) == (0, "", "")
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["Table"]["A2"].value == "P1"
    code, out, err = run("import-archive", tmp_path / "a.eln", "--user", "outsider")
    assert (code, out) == (0, "trial-2\n")
    assert "warning: There is a campaign “trial” already" in err
    assert Campaign.objects.get(slug="trial-2").specimen_set.get().code == "P1"


def test_a_refusal_goes_to_stderr_and_leaves_the_file(run, tmp_path):
    file = tmp_path / "a.eln"
    file.write_text("earlier")
    for words, cause in (
        (["export", "trial", tmp_path / "a.zip"], "must end in .eln or .xlsx"),
        (["export", "trial", file, "--user", "outsider"], "no campaign “trial”"),
        (["import-archive", file], "not a whole ZIP"),
        (["import-archive", file, "--slug", "trial"], "“trial” already"),
        (["import-archive", file, "--slug", "a b"], "valid “slug”"),
    ):
        code, out, err = run(*words)
        assert (code, out) == (1, "")
        assert cause in err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.eln", "earlier")]
