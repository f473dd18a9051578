"""Class and tensile strengths of steel-fibre concrete: Annex L of EN 1992-1-1, draft of May 2022."""

from dataclasses import dataclass

import numpy as np

from analysis.derive import Rule
from analysis.models import scope
from analysis.models.concrete import MEAN_MARGIN_MPA, mean_tensile_strength
from analysis.models.cracking.options import ORIENTATION
from analysis.models.factors import RESIDUAL_FRACTILE_RATIO
from analysis.models.registry import Array, Evidence, Flag, Outcome, Step, Text, register
from analysis.notes import N_, Note, note
from analysis.options import Option
from analysis.quantities import Origin

CITATION = "prEN 1992-1-1, Annex L, draft of May 2022"
DRAFT = N_("Based on a draft, taken from a secondary source. The published Annex L may differ.")

_STRENGTHS = np.array([1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8])
_LETTERS = {"a": 0.5, "b": 0.7, "c": 0.9, "d": 1.1, "e": 1.3}
_TENSION_ZONE = Option(
    "tension_zone_m2",
    N_("Area of the tension zone A_{ct}"),
    0.0,
    unit="m²",
    help=N_("A large zone evens out the scatter of the fibres, and raises the strengths by up to half."),
)
_NO_CLASS = note(
    "no_annex_l_class", "The draft's classes need f_{{R1k}} from 1 MPa, and f_{{R3k}} from half the class."
)
_TOO_WEAK = note(
    "low_fr1_over_fctk", "f_{{R1k}} is below half of f_{{ctk}}: the draft does not count the fibres."
)
_UNCHECKED = note(
    "ductility_unchecked",
    "The draft needs f_{{R1k}} ≥ 0.5 f_{{ctk}}. That takes f_{{R1}} and f_{{c}} to check.",
)


@dataclass(frozen=True)
class DraftClass:
    """`name` is such as "4c". `notes` say why there is none, or what was not checked."""

    name: str | None
    notes: tuple[Note, ...]


def draft_class(*, fr1k_mpa: float, fr3k_mpa: float, fck_mpa: float | None = None) -> DraftClass:
    """Table L.2. Unlike in Model Code 2010, the letter compares f_R3k with the class's own number."""
    fck = fck_mpa if fck_mpa and fck_mpa > 0 else np.nan
    names, refusals, unchecked = _classify(*(np.array([value], float) for value in (fr1k_mpa, fr3k_mpa, fck)))
    return DraftClass(names[0], tuple(flag.note for flag in (*refusals, unchecked) if flag.rows[0]))


def design_conditions(*, fr1: Array, fr1k: Array, fr3k: Array, fck: Array) -> list[Flag]:
    """Warnings for a design that counts on fibres which the draft does not admit."""
    fr1k = np.where(np.isnan(fr1k), RESIDUAL_FRACTILE_RATIO * fr1, fr1k)
    _, refusals, unchecked = _classify(fr1k, fr3k, fck)
    return [Flag(flag.rows & (fr3k > 0), flag.note) for flag in (*refusals, unchecked)]


def _classify(fr1k: Array, fr3k: Array, fck: Array) -> tuple[Text, list[Flag], Flag]:
    """The names, the reasons for none, and the rows whose formula L.1 cannot be checked."""
    # Rounded, so that 3.3 / 3 is 1.1 and not a hair below a limit.
    strength = np.searchsorted(_STRENGTHS, np.round(fr1k, 12), side="right") - 1
    ratio = np.round(fr3k / _STRENGTHS[strength], 12)
    letter = np.searchsorted(list(_LETTERS.values()), ratio, side="right") - 1
    known = np.isfinite(fr1k) & np.isfinite(fr3k)
    outside = known & ((strength < 0) | (letter < 0))
    weak = fr1k < 0.5 * 0.7 * mean_tensile_strength(fck)
    table = np.array([[f"{number:g}{name}" for name in _LETTERS] for number in _STRENGTHS], dtype=object)
    names = np.where(known & ~outside & ~weak, table[strength, letter], np.array(None))
    unchecked = Flag(~outside & np.isnan(fck + fr1k), _UNCHECKED)
    return names, [Flag(outside, _NO_CLASS), Flag(weak, _TOO_WEAK)], unchecked


@register(
    "annex_l_2022_class",
    title=N_("EN 1992-1-1 Annex L, draft of May 2022: class and tensile strengths"),
    family="material",
    outputs=["annex_l_class", "fft1_ef_mpa", "fftu_ef_mpa", "fft3_ef_mpa"],
    citation=f"{CITATION}, L.1 to L.6",
    evidence=Evidence.UNCONFIRMED,
    optional=["fck_mpa", "fibre_material", "vf_pct"],
    options=[ORIENTATION, _TENSION_ZONE],
    rules=[
        Rule(
            "fck_mpa",
            lambda fc_mpa: fc_mpa - MEAN_MARGIN_MPA,
            Origin.ESTIMATED,
            note("fck_estimated", "f_{{ck}} is not given and was taken as f_{{c}} − 8 MPa."),
        )
    ],
    caveat=DRAFT,
)
def _annex_l_class(
    *,
    fr1k_mpa: Array,
    fr3k_mpa: Array,
    fck_mpa: Array,
    fibre_material: Text,
    vf_pct: Array,
    orientation_factor: float,
    tension_zone_m2: float,
) -> Outcome:
    names, refusals, unchecked = _classify(fr1k_mpa, fr3k_mpa, fck_mpa)
    kappa = orientation_factor * min(1 + 0.5 * tension_zone_m2, 1.5)
    first, ultimate = 0.37 * kappa * fr1k_mpa, 0.33 * kappa * fr3k_mpa
    third = kappa * np.maximum(0.57 * fr3k_mpa - 0.26 * fr1k_mpa, 0)
    return Outcome(
        {"annex_l_class": names, "fft1_ef_mpa": first, "fftu_ef_mpa": ultimate, "fft3_ef_mpa": third},
        [
            Step("κ", "κ_{O} min(1 + 0.5 A_{ct}, 1.5)", kappa, label=N_("Orientation and size factor")),
            Step("f_{Ft1,ef}", "0.37 κ f_{R1k}", first, "MPa", N_("Effective residual strength at 0.5 mm")),
            Step("f_{Ftu,ef}", "0.33 κ f_{R3k}", ultimate, "MPa", N_("Effective ultimate residual strength")),
            Step(
                "f_{Ft3,ef}",
                "κ (0.57 f_{R3k} − 0.26 f_{R1k}) ≥ 0",
                third,
                "MPa",
                N_("Effective residual strength at 2.5 mm"),
            ),
        ],
        [unchecked],
        [*scope.steel_fibres(fibre_material=fibre_material, vf_pct=vf_pct).refusals, *refusals],
    )
