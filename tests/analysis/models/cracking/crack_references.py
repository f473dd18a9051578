"""Beams for the crack tests, and structuralcodes' section solver as an independent check."""

import math

from structuralcodes.geometry import RectangularGeometry, add_reinforcement
from structuralcodes.materials.basic import ElasticMaterial, GenericMaterial
from structuralcodes.materials.constitutive_laws import UserDefined
from structuralcodes.sections import BeamSection

from analysis.models import predict
from tests.support.sources import published

# Synthetic. structuralcodes 0.7.2 gives x = 81.280 and σ_s = 282.30 for it, and with 1.5 MPa held in
# tension (FIBRES) x = 94.932 and σ_s = 214.46.
BEAM = {
    "b_mm": 200,
    "h_mm": 300,
    "d_mm": 262,
    "as_mm2": 3 * math.pi * 64,
    "bar_diameter_mm": 16,
    "clear_cover_mm": 30,
    "cover_mm": 22,
    "fc_mpa": 38,
    "fctm_mpa": 2.9,
    "ec_mpa": 33000,
    "es_mpa": 200000,
    "fy_mpa": 500,
    "bar_material": "steel",
    "bar_spacing_mm": 62,
    "moment_knm": 40,
    "fr1_mpa": 0,
    "fr1k_mpa": 0,
}
FIBRES = {"fr1_mpa": 1.5 / 0.45, "fr1k_mpa": 3, "fibre_material": "steel", "lf_df": 65}


def run(model, options=None, **changes):
    return predict(model, BEAM | changes, options)


def values(model, options=None, **changes):
    return run(model, options, **changes).values.iloc[0]


def warning_codes(result, row=0):
    return {warning.code for warning in result.warnings_of(row)}


def library_section(*, b, h, d, area, ec, moment, fibre_stress=0.0):
    """Neutral axis depth and bar stress by structuralcodes."""
    law = UserDefined([-0.01, 0, 1e-9, 0.1], [-0.01 * ec, 0, fibre_stress, fibre_stress])
    concrete = RectangularGeometry(b, h, GenericMaterial(2400, law))
    diameter = math.sqrt(4 * area / math.pi)
    geometry = add_reinforcement(concrete, (0, h / 2 - d), diameter, ElasticMaterial(200000, 7850))
    plane = BeamSection(geometry).section_calculator.calculate_strain_profile(0, -moment, 0)
    assert plane.converged
    return h / 2 + plane.eps_a / plane.chi_y, 200000 * (plane.eps_a + plane.chi_y * (h / 2 - d))


def thesis_beams():
    """The 20 beams of Montesdeoca López (2022) from its raw records, with the measured means."""
    beams = published("montesdeoca-2022/beams.csv").set_index("beam")
    cylinders = published("montesdeoca-2022/compression.csv").query("shape.str.startswith('cylinder')")
    prisms = published("montesdeoca-2022/en14651_prisms.csv")
    cracks = published("montesdeoca-2022/cracks.csv")
    surveys = cracks.assign(width=cracks.filter(like="width_").mean(axis=1)).groupby("beam")
    return beams.assign(
        cover_mm=beams["cover_to_stirrup_mm"],
        fc_mpa=beams["mix"].map(cylinders.groupby("mix")["fc_mpa"].mean()),
        fr1_mpa=beams["mix"].map({"REF": 0.0, **prisms.groupby("mix")["fr1_mpa"].mean()}),
        moment_knm=surveys["total_load_tf"].first() * 9.80665 / 2,
        s_rm_mm=surveys["spacing_from_previous_mm"].mean(),
        w_m_mm=surveys["width"].mean(),
    )
