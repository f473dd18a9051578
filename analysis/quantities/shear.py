"""Inputs and results of the shear and flexure models for fibre concrete."""

from analysis.notes import N_
from analysis.quantities._define import Quantity

QUANTITIES = (
    Quantity("fftuk_mpa", "f_{Ftuk}", N_("Characteristic ultimate residual strength"), "MPa", 0, 25, 2),
    Quantity("fcfl_l2_mpa", "f_{cfl,L2}", N_("Residual strength at 3.5 mm deflection"), "MPa", 0, 50, 2),
    Quantity(
        "fcflk_l2_mpa", "f_{cflk,L2}", N_("Characteristic strength at 3.5 mm deflection"), "MPa", 0, 50, 2
    ),
    Quantity("fct_fl_mpa", "f_{ct,fl}", N_("Flexural strength"), "MPa", 0.5, 60, 2),
    Quantity("fct_fl_crack_mpa", "f_{cr,fl}", N_("Flexural stress at the first crack"), "MPa", 0.5, 40, 2),
    Quantity("fct_fl_plain_mpa", "f_{r}", N_("Flexural strength without fibres"), "MPa", 0.5, 30, 2),
    Quantity("flange_width_mm", "b_{f}", N_("Width of the compression flange"), "mm", 10, 20000, 0),
    Quantity("flange_thickness_mm", "h_{f}", N_("Thickness of the compression flange"), "mm", 5, 2000, 0),
    Quantity("annex_l_class", "", N_("Class, draft Annex L")),
    Quantity("fft1_ef_mpa", "f_{Ft1,ef}", N_("Effective residual strength at 0.5 mm"), "MPa", 0, 25, 2),
    Quantity("fft3_ef_mpa", "f_{Ft3,ef}", N_("Effective residual strength at 2.5 mm"), "MPa", 0, 25, 2),
    Quantity("fftu_ef_mpa", "f_{Ftu,ef}", N_("Effective ultimate residual strength"), "MPa", 0, 25, 2),
    Quantity("cov_fr3", "V_{fR3}", N_("Coefficient of variation of f_{R3}, as a fraction"), "", 0.01, 1, 2),
    Quantity("beta_target", "β_{t}", N_("Target reliability index"), "", 0, 8, 2),
    Quantity("gamma_fr3k", "γ_{fR3}", N_("Partial factor on f_{R3k}"), "", 1, 10, 2),
    Quantity("fr3k_needed_mpa", "f_{R3k,min}", N_("Least f_{R3k} for a ductile segment"), "MPa", 0, 50, 2),
    Quantity("shear_mode", "", N_("What limits the shear strength")),
)
