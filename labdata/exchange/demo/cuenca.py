"""The shear database of Cuenca et al. (2018), whose residual strengths are measured."""

from typing import Any

from labdata.accounts.models import User
from labdata.exchange.demo._fixtures import rows_of
from labdata.exchange.demo._literature import columns, lines, pinned, report, save_published
from labdata.records.models import Campaign, Specimen
from labdata.records.services import save_record

SLUG = "cuenca-2018"
ORDER = 14

_CITATION = (
    "Cuenca, E., Conforti, A., Minelli, F., Plizzari, G. A., Navarro-Gregori, J. and Serna, P. (2018). "
    "Materials and Structures 51, 11, Table 1. As transcribed in FracHinge "
    "(github.com/1618Andela/FracHinge), © 2026 Ángel De La Rosa Velasco, under the MIT licence."
)
_CAVEATS = """The figures are FracHinge's transcription. They were not compared with the paper.
Ten beams failed in bending. They stay out of shear statistics unless you ask for them.
f_{c}, f_{R1} and f_{R3} are means of tests. There are no characteristic values.
The source gives no total depth, aggregate size, yield stress or f_{R4}. \
The pinned ranking assumes an aggregate of 16 mm, as FracHinge does.
C58 to C69 are I-sections, of which only the web width is given.
The six beams that failed by web shear, in rows 70 to 75 of the source, are left out.
Nine beams of Minelli and Plizzari in Quishpe (2020) may repeat beams here: \
a ranking on both campaigns may count them twice."""
_VALUES = (
    *("b_mm", "d_mm", "a_d", "rho_l", "fc_mpa", "fr1_mpa", "fr3_mpa"),
    *("vf_pct", "lf_df", "fibre_type", "fibre_material"),
)
_MODELS = (
    *("mc2010_frc", "mc2020_frc", "annex_l_2022_shear", "ehe08_frc"),
    *("greenough_nehdi_2008", "kwak_2002", "sharma_1986", "sarveghadi_2019"),
)


def load(user: User) -> None:
    campaign = Campaign(
        slug=SLUG,
        title="Shear tests with measured residual strengths (Cuenca et al., 2018)",
        description="53 beams with steel fibres and bars but no stirrups, up to 1440 mm in effective depth, "
        "to rank shear models on measured residual strengths and to see the size effect.",
        citation=_CITATION,
        caveats=_CAVEATS,
        visibility="public",
    )
    save_record(user, campaign)
    for row in rows_of(f"{SLUG}/shear_beams.csv"):
        _beam(user, campaign, row)
    pinned(user, campaign, "ranking", {"models": _MODELS, "fill": {"da_mm": 16}})


def _beam(user: User, campaign: Campaign, row: dict[str, Any]) -> None:
    beam = Specimen(campaign=campaign, code=row["beam_id"], kind="beam")
    beam.notes = lines(
        f"{row['specimen']} in Cuenca et al. (2018), Table 1.",
        f"Fibres as printed, length/diameter in mm: {row['fibre_as_printed']}.",
        row["note"] and f"{row['note']}.",
    )
    save_published(user, beam, columns(row, *_VALUES) | {"has_stirrups": 0})
    report(user, beam, "beam", columns(row, "v_test_kn"), failure_mode=row["failure_mode"])
