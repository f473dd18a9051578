"""A synthetic specimen for each model to start from."""

from typing import Any

from analysis.models.input_keys import form_keys
from analysis.models.registry import Model

_FIBRES = {"fibre_type": "hooked", "fibre_material": "steel", "vf_pct": 0.75, "lf_df": 65}
_SECTION = {"b_mm": 200, "h_mm": 400, "d_mm": 357, "fc_mpa": 40}
_STEEL = {"as_mm2": 603, "bar_diameter_mm": 16, "clear_cover_mm": 35, "fy_mpa": 500}
_FRP_BARS = {"bar_material": "glass", "ef_mpa": 50000, "fu_mpa": 1000}
_ANCHORED_BAR = {"bar_diameter_mm": 25, "clear_cover_mm": 40, "bar_spacing_mm": 80, "fy_mpa": 400}
_NO_FIBRES = dict.fromkeys(_FIBRES)

_BY_FAMILY: dict[str, dict[str, Any]] = {
    "cracking": {
        **_SECTION,
        **_STEEL,
        **{"moment_knm": 70, "fr1_mpa": 3, "fr1k_mpa": 2.2, "fibre_material": "steel", "lf_df": 65},
    },
    "shear": {
        **_SECTION,
        **_FIBRES,
        **{"rho_l": 0.02, "a_d": 3, "fy_mpa": 500, "da_mm": 16, "fr1_mpa": 5, "fr3_mpa": 4.5, "fr4_mpa": 4},
    },
    "flexure": {**_SECTION, **_STEEL, **_FIBRES, "fr3_mpa": 4.5},
    "deep_beam": {
        **{"b_mm": 250, "h_mm": 620, "d_mm": 550, "fc_mpa": 35, "as_mm2": 1473, "fy_mpa": 420},
        **{"setup": "four_point", "span_mm": 2200, "a_mm": 850, "a_d": 1.55, "plate_mm": 200},
        **{"asw_mm2": 157, "stirrup_spacing_mm": 100, "stirrup_fy_mpa": 400, **_FIBRES},
    },
    "frp": {
        **_SECTION,
        **_FRP_BARS,
        **{"as_mm2": 804, "n_bars": 4, "setup": "four_point", "span_mm": 3600, "a_mm": 1200, "load_kn": 70},
        **{"slip_mm": 0.2, "bond_strength_mpa": 15, "slip_peak_mm": 0.5, "bond_residual_mpa": 10},
        **{"bar_diameter_mm": 16, "bond_length_mm": 100},
    },
    "material": {"fc_mpa": 40, **_FIBRES, "fibre_ft_mpa": 1100},
}
# None takes a value out.
_BY_MODEL: dict[str, dict[str, Any]] = {
    "al_taan_1990": {"neutral_axis_mm": 130},
    "coccia_2015": {"a_mm": 1070, "d_mm": None},
    "plastic_frc": {"rho_l": 0.008},
    "annex_l_2022_class": {"fr1k_mpa": 4, "fr3k_mpa": 3.6},
    "cugat_2020_segment": {"cov_fr3": 0.2, "beta_target": 2.3, "h_mm": 300, "fctm_mpa": 3.5},
    "anchorage_aci318": _ANCHORED_BAR,
    "anchorage_ntc": _ANCHORED_BAR,
    "li_1992": {"fct_fl_mpa": 6.5, "fsp_mpa": 4.5},
    "yakoub_2011_csa": {"clear_cover_mm": 30, "bar_spacing_mm": 57, "bar_diameter_mm": 25},
    "imam_1997_flexure": {"rho_l": 0.0085},
    "swamy_1974": {"b_mm": 100, "h_mm": 100, "fct_fl_plain_mpa": 4.5, "as_mm2": None},
    "crack_width_gergely_lutz": {**dict.fromkeys(_FRP_BARS), "fy_mpa": 500},
    "deflection_branson": {**dict.fromkeys(_FRP_BARS), "bar_material": "steel", "fy_mpa": 500},
    **dict.fromkeys(("en1992_2004_crack", "en1992_2023_crack", "mc2020_crack"), dict.fromkeys(["fr1_mpa"])),
    **dict.fromkeys(
        ("en1992_2004_shear", "mc2010_plain_shear", "aci318_19_shear", "aci318_flexure", "ntc2004_flexure"),
        _NO_FIBRES,
    ),
}
# For a model with an option that has no default.
EXAMPLE_OPTIONS = {"tan_1995": {"bond_factor": 0.04}}


def example_inputs(model: Model) -> dict[str, Any]:
    values = _BY_FAMILY[model.family] | _BY_MODEL.get(model.key, {})
    return {key: values[key] for key in form_keys(model) if values.get(key) is not None}
