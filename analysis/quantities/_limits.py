"""What no laboratory can have measured. The limits leave wide room: the unusual is only warned of."""

import math

# For a quantity with a unit that is not listed here, as a multiple of its plausible range.
ROOM = 100

_GROUPS: tuple[tuple[str, float, float], ...] = (
    # Pressed and heat-cured powder concretes reach about 800 MPa, and about 140 MPa in bending.
    ("fc_mpa fcube_mpa fck_mpa", 0, 1000),
    ("fsp_mpa fctm_mpa ffts_mpa fftu_mpa fftuk_mpa", 0, 200),
    ("fl_mpa fr1_mpa fr2_mpa fr3_mpa fr4_mpa flk_mpa fr1k_mpa fr3k_mpa fr4k_mpa", 0, 400),
    ("fcfl_l2_mpa fcflk_l2_mpa fct_fl_mpa fct_fl_crack_mpa fct_fl_plain_mpa", 0, 400),
    ("first_peak_mpa flexural_peak_mpa f600_mpa f300_mpa f150_mpa fe150_mpa", 0, 400),
    ("fy_mpa fu_mpa stirrup_fy_mpa stirrup_fu_mpa", 0, 10_000),
    # Nothing is stiffer than diamond, at 1200 GPa.
    ("ec_mpa es_mpa ef_mpa stirrup_e_mpa", 0, 1_300_000),
    # Below a millimetre, a size was typed in metres.
    ("b_mm h_mm d_mm hsp_mm", 1, 50_000),
    ("length_mm span_mm a_mm", 1, 500_000),
    ("diameter_mm", 0, 10_000),
    ("bar_diameter_mm stirrup_diameter_mm da_mm", 0, 1000),
    ("load_kn failure_load_kn p_test_kn p_crack_kn v_test_kn", 0, 500_000),
    # Some laboratories note the slump flow here.
    ("slump_mm", 0, 1500),
    ("vf_pct", 0, 100),
    ("rho_l", 0, 1),
    ("w_c", 0, 100),
    # A cubic metre of solid steel, and of solid cement.
    ("fibre_dosage_kg_m3", 0, 8000),
    ("cement_kg_m3", 0, 3300),
    ("aci_accepted has_stirrups", 0, 1),
    ("age_days", 0, math.inf),
)
LIMITS = {key: (low, high) for keys, low, high in _GROUPS for key in keys.split()}
