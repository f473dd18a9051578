"""The calculator's inputs by name, described once for its form and its API."""

from collections.abc import Mapping
from dataclasses import MISSING, asdict, fields, replace
from typing import Any

from analysis.beam_calculator import tank_roof
from analysis.beam_calculator.inputs import (
    CRACK_COVER,
    MONTESDEOCA_2022,
    RESIDUAL_STRENGTHS,
    Loading,
    Mix,
    Prices,
    Rules,
    Section,
    VariableLoad,
)
from analysis.models.cracking.options import DURATION, SHRINKAGE, STRAIN_FLOOR
from analysis.models.factors import GAMMA_C, GAMMA_F, GAMMA_S
from analysis.models.text_values import VALUE_LABELS
from analysis.notes import N_
from analysis.options import Option

CONCRETE = ("fck_mpa", "fctm_mpa", "ec_mpa")
TYPED_MIX = (
    *("fc_mpa", "flk_mpa", "fr1k_mpa", "fr3k_mpa", "fr1_mpa", "fr3_mpa"),
    *("fibre_dosage_kg_m3", "fibre_price_per_kg", "fibre_material"),
)
SECTION = tuple(field.name for field in fields(Section))
LOADING = ("span_mm", "permanent_kn_m", "self_weight")
VARIABLE_LOAD = tuple(field.name for field in fields(VariableLoad))
RULES = tuple(field.name for field in fields(Rules))
PRICES = tuple(field.name for field in fields(Prices))
KEYS = (*CONCRETE, *TYPED_MIX, *SECTION, *LOADING, *RULES, *PRICES)

_FIELDS = [field for kind in (Mix, Section, Loading, VariableLoad, Rules, Prices) for field in fields(kind)]
DEFAULTS = {field.name: field.default for field in _FIELDS if field.default not in (MISSING, None, "", ())}
NEEDED = tuple(field.name for field in _FIELDS if field.default is MISSING and field.name not in PRICES)

# The inputs that are no quantities of the vocabulary, or that need other words here.
OPTIONS = {
    option.key: replace(option, default=DEFAULTS.get(option.key))
    for option in (
        RESIDUAL_STRENGTHS,
        CRACK_COVER,
        DURATION,
        STRAIN_FLOOR,
        replace(SHRINKAGE, help=""),
        *(replace(gamma, help="") for gamma in (GAMMA_C, GAMMA_S, GAMMA_F)),
        Option("fibre_material", N_("Fibre material"), None, VALUE_LABELS["fibre_material"]),
        Option("fibre_price_per_kg", N_("Fibre price per kg"), None),
        Option("cover_mm", N_("Cover to the stirrups"), None, unit="mm"),
        Option("stirrup_spacing_mm", N_("Stirrup spacing, blank for none"), None, unit="mm"),
        Option("stirrup_legs", N_("Legs of a stirrup"), None),
        Option("d_mm", N_("Effective depth d, blank for one layer"), None, unit="mm"),
        Option("fyk_mpa", N_("Yield stress f_{yk}"), None, unit="MPa"),
        Option("permanent_kn_m", N_("Permanent load g"), None, unit="kN/m"),
        Option("self_weight", N_("Add the beam's own weight"), None),
        Option("load_kn_m", N_("Variable load q"), None, unit="kN/m"),
        Option("psi_0", N_("Combination factor ψ_{0}"), None),
        Option("psi_2", N_("Quasi-permanent factor ψ_{2}"), None),
        Option("gamma_g", N_("Partial factor for permanent loads γ_{G}"), None),
        Option("gamma_q", N_("Partial factor for variable loads γ_{Q}"), None),
        Option("crack_limit_mm", N_("Limit of the crack width"), None, unit="mm"),
        Option("assume_cracked", N_("Take the section as cracked under any load"), None),
        Option("concrete_per_m3", N_("Concrete per m³, blank for the mix's own"), None),
        Option("bars_per_kg", N_("Bars per kg"), None),
        Option("stirrups_per_kg", N_("Stirrups per kg"), None),
        Option("waste_factor", N_("Concrete bought per m³ of beam"), None),
    )
}
MACHINE = Option("machine_kn", N_("Capacity of the machine"), None, unit="kN")
RESERVE = Option("reserve", N_("Reserve on the expected load"), 1.25, minimum=1)

PRESETS: Mapping[str, Mapping[str, Any]] = {
    "montesdeoca_2022": {
        **asdict(tank_roof.SECTION),
        **asdict(tank_roof.LOADING),
        **asdict(MONTESDEOCA_2022),
        **asdict(tank_roof.PRICES),
    }
}

# Synthetic: a floor beam that its loads crack.
EXAMPLE_BEAM: Mapping[str, Any] = {
    **{"b_mm": 300, "h_mm": 500, "as_mm2": 1257, "bar_diameter_mm": 20, "cover_mm": 30},
    **{"stirrup_spacing_mm": 200, "span_mm": 6000, "permanent_kn_m": 15, "variable": [{"load_kn_m": 8}]},
    **{"bars_per_kg": 1.6, "stirrups_per_kg": 2.2},
}
EXAMPLE_MIX: Mapping[str, Any] = {
    **{"fck_mpa": 40, "flk_mpa": 4, "fr1k_mpa": 3, "fr3k_mpa": 2.8, "fibre_material": "steel"},
    **{"fibre_dosage_kg_m3": 40, "fibre_price_per_kg": 1.5, "concrete_per_m3": 115},
}
