"""The water-tank roof of Montesdeoca López (2022), chapter 4: its printed inputs, and its tables redone."""

from dataclasses import dataclass, replace

from analysis.beam_calculator.beam import check_beam
from analysis.beam_calculator.cost import cost_per_m3
from analysis.beam_calculator.inputs import (
    MONTESDEOCA_2022,
    Given,
    Loading,
    Mix,
    Prices,
    Section,
    VariableLoad,
)
from analysis.beam_calculator.results import Check
from analysis.beam_calculator.sizing import bending_steel
from analysis.notes import Note, note

SECTION = Section(b_mm=400, h_mm=600, as_mm2=802.5, cover_mm=60, bar_diameter_mm=16)
# The imposed load leads, and the snow goes with it.
LOADING = Loading(
    span_mm=4900,
    permanent_kn_m=14.7,
    variable=(VariableLoad(load_kn_m=4.9, psi_0=0, psi_2=0), VariableLoad(load_kn_m=4.9, psi_0=0.6, psi_2=0)),
    self_weight=False,
)
PRICES = Prices(concrete_per_m3=115, bars_per_kg=1.6, stirrups_per_kg=2.2)
MIXES = {
    name: Mix(
        name=name,
        fck_mpa=50,
        ec_mpa=32902,
        fr1_mpa=fr1,
        fr3_mpa=fr3,
        fibre_material=material,
        fibre_dosage_kg_m3=dosage,
        fibre_price_per_kg=price,
    )
    for name, fr1, fr3, material, dosage, price in [
        ("REF", 0, 0, "", 0, 0),
        ("3D-30", 2.4, 1.9, "steel", 30, 1.2),
        ("3D-60", 5.2, 4.6, "steel", 60, 1.2),
        ("4D-30", 4.7, 4.4, "steel", 30, 2.0),
        ("4D-60", 8.0, 7.9, "steel", 60, 2.0),
        ("BC-5", 1.1, 1.8, "polymer", 5, 3.0),
        ("BC-10", 2.5, 3.8, "polymer", 10, 3.0),
    ]
}
_PRINTED_STATES = {
    "REF": Given(sigma_s_mpa=105.6, rho_s_ef=0.010560),
    "BC-5": Given(sigma_s_mpa=103.4, rho_s_ef=0.010559),
    "4D-30": Given(sigma_s_mpa=96.6, rho_s_ef=0.010975),
    "4D-60": Given(sigma_s_mpa=91.0, rho_s_ef=0.011559),
}
_MASSES_WITHOUT_FIBRES = Given(bars_kg_m3=44.4, stirrups_kg_m3=16.9)
_MASSES_WITH_FIBRES = Given(bars_kg_m3=37.8, stirrups_kg_m3=0)

_NOTES = (
    note(
        "printed_inputs",
        "Taken as printed: f_{{ck}} = 50 MPa, E_{{c}} = 32902 MPa, the mean residual strengths to one "
        "decimal, σ_{{s}} and ρ_{{s,ef}} in the crack table, and the steel masses in the cost table. "
        "Those masses are rounded, so a cost can be 0.1 below the printed one.",
    ),
    note(
        "printed_stress",
        "The printed σ_{{s}} come from the ultimate stress block, which is no service state. The cracked "
        "section gives 112 MPa without fibres, not 105.6. The printed gains in span rest on those stresses.",
    ),
    note(
        "printed_cracking",
        "The service moment of 44.1 kNm is below the cracking moment of 97.7 kNm: the loads do not crack "
        "this beam.",
    ),
    note(
        "printed_steel",
        "Without fibres the source prints 422.9 mm² where 421.9 suffice, and its neutral axes with fibres "
        "are up to 0.9 % too deep.",
    ),
)


@dataclass(frozen=True)
class BendingRow:
    mix: str
    fr3_mpa: float
    as_mm2: float
    x_mm: float | None


@dataclass(frozen=True)
class CrackRow:
    mix: str
    fr1_mpa: float
    sigma_s_mpa: float
    rho_s_ef: float
    sigma_sr_mpa: float
    ls_max_mm: float
    strain_difference: float
    w_d_mm: float


@dataclass(frozen=True)
class CostRow:
    mix: str
    bars_kg_m3: float
    stirrups_kg_m3: float
    cost_per_m3: float


@dataclass(frozen=True)
class SourceTables:
    """`notes` say which printed values are taken as given, and where the source is off."""

    bending: tuple[BendingRow, ...]
    crack_width: tuple[CrackRow, ...]
    cost: tuple[CostRow, ...]
    notes: tuple[Note, ...]


def source_tables() -> SourceTables:
    return SourceTables(
        tuple(map(_bending_row, MIXES.values())),
        tuple(_crack_row(MIXES[name], state) for name, state in _PRINTED_STATES.items()),
        tuple(map(_cost_row, MIXES.values())),
        _NOTES,
    )


def _check(key: str, mix: Mix, section: Section, given: Given | None = None) -> Check:
    return check_beam(mix=mix, section=section, loading=LOADING, rules=MONTESDEOCA_2022, given=given).check(
        key
    )


def _bending_row(mix: Mix) -> BendingRow:
    area = bending_steel(mix=mix, section=SECTION, loading=LOADING, rules=MONTESDEOCA_2022).value or 0.0
    steps = {step.symbol: step.value for step in _check("bending", mix, replace(SECTION, as_mm2=area)).steps}
    return BendingRow(mix.name, mix.fr3_mpa or 0.0, area, steps["x"] if area else None)


def _crack_row(mix: Mix, state: Given) -> CrackRow:
    steps = {step.symbol: step.value for step in _check("crack_width", mix, SECTION, state).steps}
    symbols = ("σ_{s}", "ρ_{s,ef}", "σ_{sr}", "l_{s,max}", "Δε", "w_{d}")
    return CrackRow(mix.name, mix.fr1_mpa or 0.0, *(steps[symbol] for symbol in symbols))


def _cost_row(mix: Mix) -> CostRow:
    masses = _MASSES_WITH_FIBRES if mix.has_fibres else _MASSES_WITHOUT_FIBRES
    cost = cost_per_m3(mix=mix, section=SECTION, prices=PRICES, given=masses)
    return CostRow(mix.name, cost.bars_kg_m3, cost.stirrups_kg_m3, cost.total)
