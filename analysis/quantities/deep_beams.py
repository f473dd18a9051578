"""Deep beams: web bars, sectional shear and the elements of a strut-and-tie model."""

from analysis.notes import N_
from analysis.quantities._define import Quantity

QUANTITIES = (
    Quantity("has_stirrups", "", N_("Has stirrups (1 or 0)"), "", 0, 1, 0),
    Quantity("stirrup_angle_deg", "ω", N_("Angle of the stirrups to the beam's axis"), "°", 30, 90, 0),
    Quantity("n_stirrups", "n_{w}", N_("Stirrups in one shear span"), "", 0, 500, 0),
    Quantity("ash_mm2", "A_{sh}", N_("Area of one layer of horizontal web bars"), "mm²", 0, 5000, 0),
    Quantity("horizontal_spacing_mm", "s_{h}", N_("Spacing of the horizontal web bars"), "mm", 10, 2000, 0),
    Quantity("axial_kn", "N", N_("Axial force, compression positive"), "kN", -50000, 50000, 1),
    Quantity("top_chord_mm", "w_{c}", N_("Depth of the top chord"), "mm", 5, 3000, 0),
    Quantity("anchorage_mm", "l_{d}", N_("Anchorage length of a straight bar"), "mm", 50, 10000, 0),
    Quantity("hook_anchorage_mm", "l_{dh}", N_("Anchorage length with a standard hook"), "mm", 50, 5000, 0),
    Quantity("aci_class", "", N_("Kind of beam under ACI 318")),
    Quantity("ntc_class", "", N_("Kind of beam under NTC")),
    Quantity("shear_action", "", N_("Main way of carrying shear")),
    Quantity("vc_kn", "V_{c}", N_("Shear carried by the concrete"), "kN", 0, 20000, 1),
    Quantity("vs_kn", "V_{s}", N_("Shear carried by the web bars"), "kN", 0, 20000, 1),
    Quantity("v_sum_kn", "V_{c} + V_{s}", N_("Shear strength before the upper limit"), "kN", 0, 20000, 1),
    Quantity("v_max_kn", "V_{max}", N_("Upper limit of the shear"), "kN", 0, 50000, 1),
    Quantity("governing_element", "", N_("Governing element")),
    Quantity("strut_angle_deg", "θ", N_("Angle of the strut"), "°", 0, 90, 1),
    Quantity("v_tie_kn", "", N_("Shear that exhausts the tie"), "kN", 0, 50000, 1),
    Quantity("v_vertical_tie_kn", "", N_("Shear that exhausts the vertical tie"), "kN", 0, 50000, 1),
    Quantity("v_strut_kn", "", N_("Shear that exhausts the inclined strut"), "kN", 0, 50000, 1),
    Quantity("v_top_chord_kn", "", N_("Shear that exhausts the top chord"), "kN", 0, 50000, 1),
    Quantity("v_support_bearing_kn", "", N_("Shear that exhausts the support bearing"), "kN", 0, 50000, 1),
    Quantity("v_support_back_kn", "", N_("Shear that exhausts the support's back face"), "kN", 0, 50000, 1),
    Quantity("v_support_face_kn", "", N_("Shear that exhausts the support's strut face"), "kN", 0, 50000, 1),
    Quantity("v_load_bearing_kn", "", N_("Shear that exhausts the load bearing"), "kN", 0, 50000, 1),
    Quantity("v_load_face_kn", "", N_("Shear that exhausts the load's strut face"), "kN", 0, 50000, 1),
    Quantity("v_upper_back_kn", "", N_("Shear that exhausts the upper node's back face"), "kN", 0, 50000, 1),
    Quantity("v_lower_back_kn", "", N_("Shear that exhausts the lower node's back face"), "kN", 0, 50000, 1),
    Quantity("v_lower_face_kn", "", N_("Shear that exhausts the lower node's strut face"), "kN", 0, 50000, 1),
    Quantity("beam_x_mm", "x", N_("Distance from the support"), "mm", -5000, 50000, 0),
    Quantity("beam_y_mm", "y", N_("Height above the bottom face"), "mm", -5000, 10000, 0),
)

VALUE_LABELS = {
    "aci_class": {"deep": N_("Deep beam"), "ordinary": N_("Ordinary beam")},
    "ntc_class": {"diaphragm": N_("Diaphragm beam"), "ordinary": N_("Ordinary beam")},
    "shear_action": {"arch": N_("Arch action"), "beam": N_("Beam action")},
    "governing_element": {
        "tie": N_("Tie"),
        "vertical_tie": N_("Vertical tie"),
        "strut": N_("Inclined strut"),
        "top_chord": N_("Top chord"),
        "support_bearing": N_("Support node, bearing"),
        "support_back": N_("Support node, back face"),
        "support_face": N_("Support node, strut face"),
        "load_bearing": N_("Load node, bearing"),
        "load_face": N_("Load node, strut face"),
        "upper_back": N_("Upper middle node, back face"),
        "lower_back": N_("Lower middle node, back face"),
        "lower_face": N_("Lower middle node, strut face"),
    },
}
