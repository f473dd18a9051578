"""Tables without a citation are synthetic."""

import csv
import io
import subprocess
import sys

import pandas as pd
import pytest
import xlsxwriter

from analysis.models import all_models
from labdata.cli import main
from tests.support.sources import ROOT, published

QUISHPE = ROOT / "fixtures/quishpe-2020/shear_beams.csv"
# ACI 318 by hand: T = 500 · 400 = 200 kN, a = 200000/(0.85 · 25.5 · 200) = 46.136 mm, M = T (350 − a/2).
BEAM = "name,b_mm,d_mm,as_mm2,fy_mpa,fc_mpa\nViga Ñ,200,350,500,400,25.50\n"
MOMENT = 65.3864


@pytest.fixture
def run(tmp_path, capsys):
    def predict(model, table, *flags):
        if isinstance(table, str | bytes):
            content, table = table, tmp_path / "table.csv"
            table.write_bytes(content.encode() if isinstance(content, str) else content)
        return main(["predict", model, str(table), *flags]), *capsys.readouterr()

    return predict


def rows_of(text, delimiter=","):
    return list(csv.DictReader(io.StringIO(text), delimiter=delimiter))


def test_kwak_on_the_database_of_quishpe_2020(run):
    status, out, remarks = run("kwak_2002", QUISHPE)
    table = pd.read_csv(io.StringIO(out))
    ratio = table.v_test_kn / table.v_kn
    # Worked separately from the equations of Kwak et al. (2002).
    assert (status, ratio.mean(), ratio.std() / ratio.mean()) == pytest.approx((0, 0.992, 0.273), abs=5e-4)
    given = list(csv.reader(QUISHPE.open(encoding="utf-8")))
    assert [row[: len(given[0])] for row in csv.reader(io.StringIO(out))] == given
    assert "Unconfirmed" in remarks
    assert table.warnings.str.contains("Unconfirmed").all()


def test_plastic_frc_gives_the_printed_predictions_and_says_what_it_estimated(run):
    beams = published("quishpe-2020/shear_beams.csv").set_index("beam_id")
    # The thesis's table rounds this to 0.38 %; its printed f_Ftu follows from the unrounded value.
    beams.loc[["Q237", "Q238"], "vf_pct"] = 0.375
    _, out, remarks = run("plastic_frc", beams.to_csv())
    table = pd.read_csv(io.StringIO(out))
    printed = published("quishpe-2020/expected_model_predictions.csv")
    assert table.v_kn.tolist() == pytest.approx(printed.v_model_kn.tolist(), rel=0.01)
    assert table.inferred.str.fullmatch(r"fftu_mpa=[\d.]+ \(estimated\), fy_mpa=400 \(assumed\)").all()
    assert "Input (317 of 317 rows): fftu_mpa was estimated." in remarks


@pytest.mark.parametrize(
    ("delimiter", "decimal", "encoding"),
    [
        (",", ".", "utf-8-sig"),
        (";", ",", "cp1252"),
        ("\t", ",", "utf-16"),
        (";", ".", "utf-8"),
        ("|", ",", "utf-8"),
    ],
)
def test_a_table_comes_back_in_its_own_dialect(run, delimiter, decimal, encoding):
    text = BEAM.replace(",", delimiter).replace(".", decimal).replace("\n", "\r\n")
    (row,) = rows_of(run("aci318_flexure", text.encode(encoding))[1], delimiter)
    assert (row["name"], row["fc_mpa"], row["m_knm"][:6]) == ("Viga Ñ", f"25{decimal}50", f"65{decimal}386")


def test_a_workbook_with_headings_in_capitals(run, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "beams.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["B_mm", "d_mm", "As_mm2", "fy_MPa", "fc_MPa"])
        sheet.write_row(1, 0, [200, 350, 500, 400, 25.5])
    (row,) = rows_of(run("aci318_flexure", tmp_path / "beams.xlsx")[1])
    assert (row["B_mm"], float(row["m_knm"])) == ("200", pytest.approx(MOMENT))


def test_headings_are_read_as_in_an_import(run):
    table = "Vigas\n\nViga;Ancho;d;As;fy;f'c\n;cm;cm;cm2;MPa;MPa\nV1;20;35;5;400;25,5\nMedia;20;35;5;400;\n"
    _, out, remarks = run("aci318_flexure", table)
    (row,) = rows_of(out, ";")
    assert (row["Ancho (cm)"], row["m_knm"][:6]) == ("20", "65,386")
    assert "Ancho (cm) → b_mm (cm)" in remarks


def test_a_doubtful_column_is_read_only_when_told(run):
    table = "b,d,As (mm2),fy (MPa),fc (MPa)\n20,35,500,400,25.5\n"
    status, _, remarks = run("aci318_flexure", table)
    assert (status, "give the meaning “b=b_mm:cm”" in remarks.splitlines()[-1]) == (1, True)
    (row,) = rows_of(run("aci318_flexure", table, "--column", "b=b_mm:cm", "--column", "d=d_mm:cm")[1])
    assert float(row["m_knm"]) == pytest.approx(MOMENT)


def test_a_column_of_the_table_is_never_overwritten(run):
    _, out, remarks = run(
        "aci318_flexure", BEAM.replace("name,", "m_knm,warnings,").replace("Viga Ñ", "70,mine")
    )
    (row,) = rows_of(out)
    assert (row["m_knm"], row["warnings"]) == ("70", "mine")
    assert float(row["m_knm_aci318_flexure"]) == pytest.approx(MOMENT)
    assert "the model's is named m_knm_aci318_flexure" in remarks


def test_a_skipped_row_is_blank_with_every_input_that_it_lacks(run):
    status, out, remarks = run("aci318_flexure", BEAM + "B,200,350,,n/a,25.5\n")
    good, skipped = rows_of(out)
    assert (status, good["skipped"], skipped["m_knm"]) == (0, "", "")
    assert ("as_mm2" in skipped["skipped"], "fy_mpa" in skipped["skipped"]) == (True, True)
    assert "1 of 2 rows have a result" in remarks


def test_options_and_values_for_blanks(run):
    flags = ("--set", "factors=design", "--fill", "fy_mpa=400,0", "--fill", "as_mm2=1")
    table = "b_mm,d_mm,rho_pct,fy_mpa,fc_mpa\n200,350,0.7142857,,25.5\n200,350,0.7142857,200,25.5\n"
    filled, own = rows_of(run("aci318_flexure", table, *flags)[1])
    # The area follows from the ratio, so it is no blank. φ = 0.9.
    assert float(filled["m_knm"]) == pytest.approx(0.9 * MOMENT)
    assert float(own["m_knm"]) == pytest.approx(0.9 * 0.1 * (350 - 46.136 / 4))
    assert ("fy_mpa=400 (assumed)" in filled["inferred"], "fy_mpa" in own["inferred"]) == (True, False)


def test_a_wrong_unit_behind_an_estimate_is_flagged(run):
    table = "b_mm,h_mm,d_mm,rho_l,a_d,fc_mpa,fr3_mpa\n150,300,250,0.02,3,30,3000\n"
    assert "fr3_mpa is outside 0 to 50" in run("plastic_frc", table)[2]


@pytest.mark.parametrize(
    ("model", "table", "flags", "cause"),
    [
        ("kwak", BEAM, (), "kwak_2002"),
        ("aci318_flexure", "", (), "empty"),
        ("aci318_flexure", "b_mm,d_mm\n", (), "no rows"),
        ("aci318_flexure", BEAM.replace("25.50", "25,50"), (), "Line 2 has more cells"),
        ("aci318_flexure", BEAM + "\nB,200,35O,1,1,1\n", (), "Row 4, column d_mm: “35O” is not a number"),
        ("aci318_flexure", BEAM.replace("name", "B_mm").replace("Viga Ñ", "1"), (), "two columns named b_mm"),
        ("aci318_flexure", BEAM.replace("fc_mpa", "q"), (), "No row has a result. Cylinder strength"),
        ("aci318_flexure", BEAM, ("--set", "factor=design"), "The settings are: factors"),
        ("aci318_flexure", BEAM, ("--set", "design"), "name=value"),
        ("aci318_flexure", BEAM, ("--fill", "fy=400"), "does not read “fy”"),
        ("aci318_flexure", BEAM, ("--fill", "fy_mpa=1,500"), "must be a number"),
        ("aci318_flexure", ROOT / "absent.csv", (), "absent.csv"),
    ],
)
def test_bad_input_names_its_cause(run, model, table, flags, cause):
    status, _, remarks = run(model, table, *flags)
    assert (status, cause in remarks.splitlines()[-1]) == (1, True), remarks


def test_it_reads_standard_input_and_needs_no_django():
    script = "import sys; from labdata.cli import main; main(['predict', 'aci318_flexure', '-']); "
    script += "assert 'django' not in sys.modules"
    done = subprocess.run([sys.executable, "-c", script], input=BEAM.encode(), capture_output=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    assert float(rows_of(done.stdout.decode())[0]["m_knm"]) == pytest.approx(MOMENT)


def test_models_lists_every_key_and_describes_one(capsys):
    assert (main(["models"]), main(["models", "plastic_frc"])) == (0, 0)
    out = capsys.readouterr().out
    assert [model.key for model in all_models() if f"  {model.key} " not in out] == []
    assert "valid from 2.5 up to 6" in out
    assert "none, design (default: none)" in out
