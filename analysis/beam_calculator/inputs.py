"""What the beam calculator is given. Each class checks its values and names the field that is wrong."""

import math
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from analysis.models.cracking.options import DURATION, STRAIN_FLOOR
from analysis.notes import N_, InputError
from analysis.options import Option
from analysis.quantities import QUANTITIES

RESIDUAL_STRENGTHS = Option(
    "residual_strengths",
    N_("Residual strengths"),
    "characteristic",
    {"characteristic": N_("Characteristic (for design)"), "mean": N_("Mean (not for design)")},
)
CRACK_COVER = Option(
    "crack_cover",
    N_("Cover in the crack width"),
    "bars",
    {"bars": N_("To the main bars"), "stirrups": N_("To the stirrups")},
)

# For fields that are not in the vocabulary, or that design holds to a narrower range.
_RANGES = {
    **dict.fromkeys(("gamma_c", "gamma_s", "gamma_f", "gamma_g", "gamma_q", "waste_factor"), (1, 3)),
    **dict.fromkeys(("concrete_per_m3", "bars_per_kg", "stirrups_per_kg", "fibre_price_per_kg"), (0, 1e9)),
    **dict.fromkeys(("permanent_kn_m", "load_kn_m", "bars_kg_m3", "stirrups_kg_m3"), (0, 2000)),
    **dict.fromkeys(("psi_0", "psi_2"), (0, 1)),
    "fck_mpa": (12, 120),
    "fc_mpa": (20, 128),
    "fyk_mpa": (200, 700),
    "stirrup_legs": (2, 12),
    "crack_limit_mm": (0.01, 1),
    "shrinkage_per_mille": (0, 3),
    "rho_s_ef": (0.0001, 0.3),
    "reserve": (1, 5),
    "machine_kn": (0.1, 1e6),
}


def allowed_range(key: str) -> tuple[float | None, float | None]:
    return _RANGES.get(key) or (QUANTITIES[key].low, QUANTITIES[key].high)


def check_number(key: str, value: Any) -> None:
    low, high = allowed_range(key)
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if low is None or high is None or not low <= number <= high:
        raise InputError(
            "out_of_range",
            "{key} must be a number from {low:g} to {high:g}, not “{value}”.",
            field=key,
            key=key,
            low=low,
            high=high,
            value=str(value),
        )


class _Checked:
    def __post_init__(self: Any) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.type in (float, int) or (field.type == float | None and value is not None):
                check_number(field.name, value)
            elif field.type is bool and not isinstance(value, bool):
                raise InputError(
                    "bad_switch", "{option} must be true or false.", field=field.name, option=field.name
                )


@dataclass(frozen=True, kw_only=True)
class Mix(_Checked):
    """Needs f_ck or the mean f_c. With no residual strength and no dosage, it has no fibres."""

    name: str = ""
    fck_mpa: float | None = None
    fc_mpa: float | None = None
    fctm_mpa: float | None = None
    ec_mpa: float | None = None
    fr1_mpa: float | None = None
    fr3_mpa: float | None = None
    flk_mpa: float | None = None
    fr1k_mpa: float | None = None
    fr3k_mpa: float | None = None
    fibre_material: str = ""
    fibre_dosage_kg_m3: float | None = None
    fibre_price_per_kg: float | None = None

    @property
    def has_fibres(self) -> bool:
        return any((self.fr1_mpa, self.fr3_mpa, self.fr1k_mpa, self.fr3k_mpa, self.fibre_dosage_kg_m3))


@dataclass(frozen=True, kw_only=True)
class Section(_Checked):
    """A rectangle. `cover_mm` is to the stirrups. Without `d_mm` the bars lie in one layer.

    Without `stirrup_spacing_mm` there are no stirrups, but the bars keep their place.
    """

    b_mm: float
    h_mm: float
    as_mm2: float
    cover_mm: float
    bar_diameter_mm: float
    stirrup_diameter_mm: float = 8
    stirrup_spacing_mm: float | None = None
    stirrup_legs: int = 2
    d_mm: float | None = None
    fyk_mpa: float = 500
    es_mpa: float = 200000

    def __post_init__(self) -> None:
        super().__post_init__()
        deepest = self.h_mm - self.clear_cover_mm - self.bar_diameter_mm / 2
        if self.inner_width_mm < self.bar_diameter_mm or deepest <= self.h_mm / 2:
            raise InputError("no_room", "The cover leaves no room for the bars.", field="cover_mm")
        if not self.h_mm / 2 < self.effective_depth_mm <= deepest + 0.5:
            raise InputError(
                "bad_depth",
                "With this cover, d must be above h/2 and at most {deepest:g} mm.",
                field="d_mm",
                deepest=deepest,
            )

    @property
    def clear_cover_mm(self) -> float:
        return self.cover_mm + self.stirrup_diameter_mm

    @property
    def inner_width_mm(self) -> float:
        return self.b_mm - 2 * self.clear_cover_mm

    @property
    def effective_depth_mm(self) -> float:
        return self.d_mm or self.h_mm - self.clear_cover_mm - self.bar_diameter_mm / 2

    @property
    def asw_mm2(self) -> float:
        return self.stirrup_legs * math.pi * self.stirrup_diameter_mm**2 / 4


@dataclass(frozen=True, kw_only=True)
class VariableLoad(_Checked):
    """A characteristic uniform load with its combination factors (EN 1990, Table A1.1)."""

    load_kn_m: float
    psi_0: float = 0.7
    psi_2: float = 0.3


@dataclass(frozen=True, kw_only=True)
class Loading(_Checked):
    """Uniform loads on a simply supported span. `self_weight` adds the beam at 25 kN/m³."""

    span_mm: float
    permanent_kn_m: float
    variable: tuple[VariableLoad, ...] = ()
    self_weight: bool = True


@dataclass(frozen=True, kw_only=True)
class Rules(_Checked):
    """Partial factors and the choices of the crack check. The defaults are those for design."""

    residual_strengths: str = "characteristic"
    gamma_c: float = 1.5
    gamma_s: float = 1.15
    gamma_f: float = 1.5
    gamma_g: float = 1.35
    gamma_q: float = 1.5
    crack_limit_mm: float = 0.3
    duration: str = "long"
    shrinkage_per_mille: float = 0.0
    strain_floor: str = "mc2010"
    crack_cover: str = "bars"
    assume_cracked: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        for option in (RESIDUAL_STRENGTHS, DURATION, STRAIN_FLOOR, CRACK_COVER):
            # `clean` would turn a blank into the option's default, which is not the one here.
            option.clean(getattr(self, option.key) or " ")


MONTESDEOCA_2022 = Rules(
    residual_strengths="mean",
    gamma_f=1.0,
    crack_limit_mm=0.2,
    duration="short",
    strain_floor="en1992",
    crack_cover="stirrups",
    assume_cracked=True,
)


@dataclass(frozen=True, kw_only=True)
class Prices(_Checked):
    """In any one currency. `waste_factor` is the concrete bought per m³ of beam."""

    concrete_per_m3: float
    bars_per_kg: float
    stirrups_per_kg: float
    waste_factor: float = 1.05


@dataclass(frozen=True, kw_only=True)
class Given(_Checked):
    """Values from elsewhere, such as a bar schedule or a publication, that replace the calculated ones."""

    sigma_s_mpa: float | None = None
    rho_s_ef: float | None = None
    bars_kg_m3: float | None = None
    stirrups_kg_m3: float | None = None
