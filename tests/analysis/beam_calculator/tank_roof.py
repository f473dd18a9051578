"""The water-tank roof of Montesdeoca López (2022), chapter 4."""

from analysis.beam_calculator import Mix
from analysis.beam_calculator.tank_roof import LOADING, MIXES, PRICES, SECTION

__all__ = ["LOADING", "MIXES", "PRICES", "SECTION"]

# The 5 % fractiles of the thesis's prisms, for a normal distribution.
DUCTILE = Mix(name="3D-60", fck_mpa=50, ec_mpa=32902, flk_mpa=3.727, fr1k_mpa=3.289, fr3k_mpa=3.143)
SCATTERED = Mix(name="4D-30", fck_mpa=50, ec_mpa=32902, flk_mpa=4.452, fr1k_mpa=0.309, fr3k_mpa=2.292)


def step(result, symbol):
    return next(line.value for line in result.steps if line.symbol == symbol)


def codes(result):
    return {remark.code for remark in result.notes}
