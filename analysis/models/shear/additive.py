"""A concrete term plus a fibre term, with the compression zone simplified to c = d/2 (Hinojosa 2018)."""

import numpy as np

from analysis.derive import assume
from analysis.models.concrete import beta1
from analysis.models.registry import Array, Evidence, Outcome, Step
from analysis.models.shear._expression import expression, from_stress
from analysis.notes import N_
from analysis.options import Option

_STEEL_MODULUS_MPA = 200_000
_AUTHORS = {"lee": N_("Lee et al."), "mansur": N_("Mansur et al."), "dinh": N_("Dinh et al.")}

# Formula and coefficient of F √f_c, as a stress on b d.
_FIBRE_TERMS = {
    "lee": ("0.41 F 0.825 √f_{c} (1 − c/d) cot 45°", 0.41 * 0.825 * 0.5),
    "dinh": ("0.50 F 0.85 √f_{c} (1 − c/d) cot 30°", 0.50 * 0.85 * 0.5 * 3**0.5),
    "mansur": ("0.41 F 0.68 √f_{c}", 0.41 * 0.68),
}


def _lee_concrete(d_mm: Array, fc_mpa: Array, fy_mpa: Array) -> Step:
    crack_width = 1.41 * d_mm * fy_mpa / _STEEL_MODULUS_MPA
    stress = 0.5 * np.sqrt(fc_mpa) * np.minimum(0.52, 0.18 / (0.31 + 0.686 * crack_width))
    formula = "0.5 √f_{c} min[0.52, 0.18/(0.31 + 0.686 w)], w = 1.41 d f_{y}/E_{s}"
    return Step("v_{c}", formula, stress, "MPa", N_("Concrete"))


def _mansur_concrete(rho_l: Array, a_d: Array, fc_mpa: Array) -> Step:
    stress = np.minimum(0.16 * np.sqrt(fc_mpa) + 17.2 * rho_l / a_d, 0.29 * np.sqrt(fc_mpa))
    return Step("v_{c}", "min(0.16 √f_{c} + 17.2 ρ d/a, 0.29 √f_{c})", stress, "MPa", N_("Concrete"))


def _dinh_concrete(fc_mpa: Array) -> Step:
    return Step("v_{c}", "0.11 f_{c} β_{1} c/d", 0.11 * fc_mpa * beta1(fc_mpa) * 0.5, "MPa", N_("Concrete"))


def _with_fibres(concrete: Step, author: str, b_mm: Array, d_mm: Array, fc: Array, factor: Array) -> Outcome:
    formula, coefficient = _FIBRE_TERMS[author]
    fibres = Step("v_{f}", formula, coefficient * factor * np.sqrt(fc), "MPa", N_("Fibres"))
    return from_stress("v_{c} + v_{f}", concrete.values + fibres.values, b_mm, d_mm, concrete, fibres)


@expression(
    "lee_2017_simplified",
    N_("Lee et al. (2017), simplified"),
    "Lee, Han, Kim and LaFave (2017), Structural Concrete",
    has_size_effect=True,
    slender=True,
    rules=[assume("fy_mpa", 420)],
    source="Hinojosa (2018)",
    caveat=N_("The published loads contain a unit slip in the crack width, which is corrected here."),
)
def _lee(*, b_mm: Array, d_mm: Array, fc_mpa: Array, fy_mpa: Array, fibre_factor: Array) -> Outcome:
    return _with_fibres(_lee_concrete(d_mm, fc_mpa, fy_mpa), "lee", b_mm, d_mm, fc_mpa, fibre_factor)


@expression(
    "mansur_1986",
    N_("Mansur et al. (1986)"),
    "Mansur, Ong and Paramasivam (1986), J. Struct. Eng. 112(9), 2066-2079",
    evidence=Evidence.PUBLISHED,
    slender=True,
    source="Hinojosa (2018)",
)
def _mansur(
    *, b_mm: Array, d_mm: Array, rho_l: Array, a_d: Array, fc_mpa: Array, fibre_factor: Array
) -> Outcome:
    return _with_fibres(_mansur_concrete(rho_l, a_d, fc_mpa), "mansur", b_mm, d_mm, fc_mpa, fibre_factor)


@expression(
    "dinh_2011_simplified",
    N_("Dinh et al. (2011), simplified"),
    "Dinh, Parra-Montesinos and Wight (2011), J. Struct. Eng. 137(10), 1039-1051",
    evidence=Evidence.PUBLISHED,
    slender=True,
    source="Hinojosa (2018)",
)
def _dinh(*, b_mm: Array, d_mm: Array, fc_mpa: Array, fibre_factor: Array) -> Outcome:
    return _with_fibres(_dinh_concrete(fc_mpa), "dinh", b_mm, d_mm, fc_mpa, fibre_factor)


@expression(
    "hinojosa_2018_mixed",
    N_("Concrete and fibre terms of different authors (Hinojosa 2018)"),
    "Lee et al. (2017), Mansur et al. (1986) and Dinh et al. (2011)",
    evidence=Evidence.PUBLISHED,
    slender=True,
    source="Hinojosa (2018)",
    options=[
        Option("concrete_term", N_("Concrete term"), "dinh", _AUTHORS),
        Option("fibre_term", N_("Fibre term"), "mansur", _AUTHORS),
    ],
    rules=[assume("fy_mpa", 420)],
    caveat=N_("The mixed pairs were made to plan tests and are unvalidated."),
)
def _mixed(
    *,
    b_mm: Array,
    d_mm: Array,
    rho_l: Array,
    a_d: Array,
    fc_mpa: Array,
    fy_mpa: Array,
    fibre_factor: Array,
    concrete_term: str,
    fibre_term: str,
) -> Outcome:
    concrete = {
        "lee": _lee_concrete(d_mm, fc_mpa, fy_mpa),
        "mansur": _mansur_concrete(rho_l, a_d, fc_mpa),
        "dinh": _dinh_concrete(fc_mpa),
    }
    return _with_fibres(concrete[concrete_term], fibre_term, b_mm, d_mm, fc_mpa, fibre_factor)
