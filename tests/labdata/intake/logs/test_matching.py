import pytest

from labdata.intake.logs.matching import Codes

CODES = Codes(["P1", "P10", "P2", "M1", "M1-P2", "7", "A", "Viga 3", "B01", "B1", "Łódź-é4"])


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("P1.csv", {"P1"}),
        ("p_01.dat.gz", {"P1"}),
        ("P10.csv", {"P10"}),
        ("2026-03-04_P1_raw.txt", {"P1"}),
        ("P1_04.03.2026.txt", {"P1"}),
        ("03_EN14651_P10_28d.csv", {"P10"}),
        ("en14651_viga3_specimen.dat", {"Viga 3"}),
        ("ŁODZ E4.csv", {"Łódź-é4"}),
        ("7.csv", {"7"}),
        ("export M1-P2.csv", {"M1-P2"}),
        ("B01.csv", {"B01"}),
        # Ambiguous, which the caller takes as no match.
        ("b-1.csv", {"B01", "B1"}),
        ("P1 and P2.csv", {"P1", "P2"}),
        # Other specimens, or chance.
        ("P100.csv", set()),
        ("P1A.csv", set()),
        ("XP1.csv", set()),
        ("P1-2.csv", set()),
        ("P1_b.csv", set()),
        ("M1-P3.csv", set()),
        ("SF60-P1.csv", set()),
        ("test 7 final.csv", set()),
        ("a prism.csv", set()),
        (".csv", set()),
    ],
)
def test_a_name_fits_only_whole_codes(name, codes):
    assert CODES.named_in(name) == codes
