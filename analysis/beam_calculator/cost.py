"""The cost of the materials in one cubic metre of beam."""

from dataclasses import dataclass

from analysis.beam_calculator.inputs import Given, Mix, Prices, Section
from analysis.notes import InputError

_STEEL_KG_M3 = 7850
_HOOK_DIAMETERS = 10


@dataclass(frozen=True)
class Cost:
    """Per m³ of beam, in the currency of the prices."""

    total: float
    concrete: float
    bars: float
    stirrups: float
    fibres: float
    bars_kg_m3: float
    stirrups_kg_m3: float


def cost_per_m3(*, mix: Mix, section: Section, prices: Prices, given: Given | None = None) -> Cost:
    """Counts the tension bars and the stirrups. Give the masses to count laps and top bars too."""
    given = given or Given()
    per_mm2 = _STEEL_KG_M3 / (section.b_mm * section.h_mm)
    bars = section.as_mm2 * per_mm2 if given.bars_kg_m3 is None else given.bars_kg_m3
    stirrups = _stirrup_mm2(section) * per_mm2 if given.stirrups_kg_m3 is None else given.stirrups_kg_m3
    parts = (
        prices.waste_factor * prices.concrete_per_m3,
        bars * prices.bars_per_kg,
        stirrups * prices.stirrups_per_kg,
        _fibre_cost(mix),
    )
    return Cost(sum(parts), *parts, bars, stirrups)


def _stirrup_mm2(section: Section) -> float:
    """The stirrups' volume per unit length of beam."""
    if section.stirrup_spacing_mm is None:
        return 0.0
    inset = 2 * section.cover_mm + section.stirrup_diameter_mm
    hooks = 2 * _HOOK_DIAMETERS * section.stirrup_diameter_mm
    length = 2 * (section.b_mm - inset) + section.stirrup_legs * (section.h_mm - inset) + hooks
    return section.asw_mm2 / section.stirrup_legs * length / section.stirrup_spacing_mm


def _fibre_cost(mix: Mix) -> float:
    if not mix.has_fibres:
        return 0.0
    if mix.fibre_dosage_kg_m3 and mix.fibre_price_per_kg is not None:
        return mix.fibre_dosage_kg_m3 * mix.fibre_price_per_kg
    field = "fibre_price_per_kg" if mix.fibre_dosage_kg_m3 else "fibre_dosage_kg_m3"
    raise InputError("missing_input", "The cost needs the fibres' dosage and price.", field=field)
