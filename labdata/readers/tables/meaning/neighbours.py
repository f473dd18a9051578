"""What the other columns say of a meaning: d < h, ρ = A_s/(b d), and which company a letter keeps.

Each rule gives True to confirm a sign, False to cast doubt even on a clear name, and None for no opinion.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from labdata.readers.tables.columns import folded
from labdata.readers.tables.headings import as_sign
from labdata.readers.tables.lexicon.matching import Rank
from labdata.readers.tables.lexicon.words import CUSTOMARY_AGES
from labdata.readers.tables.meaning.candidates import Candidate, middle

_OF_A_MIX = {"w", "sp", "fa", "sf", "ca", "ag", "adi", "ggbs", "ggbfs", "bfs", "mk", "lp", "qp", "ns", "hrwr"}
_OF_A_MIX |= {"wb", "wc", "water", "sand", "slag", "flyash", "agua", "cura", "age", "traco"}
_FIBRES = ("vf_pct", "lf_df", "fibre_length_mm", "fibre_type", "fibre_dosage_kg_m3")
_BOND = ("bond_strength_mpa", "bond_length_mm")


@dataclass(frozen=True)
class Beside:
    """The table as one candidate sees it. `names` are all headings, folded and without their units."""

    own: Candidate
    candidates: Sequence[Candidate]
    names: set[str]
    kind: str

    @property
    def sign(self) -> str:
        return as_sign(self.own.match.name)

    @property
    def is_sign(self) -> bool:
        return self.own.match.rank is Rank.SIGN

    def get(self, key: str) -> Candidate | None:
        """The clearest other column that may be this."""
        others = (c for c in self.candidates if c.key == key and c.place != self.own.place)
        fitting = [other for other in others if other.match.rank < Rank.NEAR]
        return min(fitting, key=lambda c: (c.match.rank, not c.match.name.islower()), default=None)

    def has(self, *keys: str) -> bool:
        return any(self.get(key) for key in keys)

    def over(self, *keys: str, scale: float = 1) -> float | None:
        """The median of this column over the product of those."""
        values = self.own.values * scale
        for key in keys:
            if (other := self.get(key)) is None or other.values.shape != values.shape:
                return None
            values = values / np.where(other.values > 0, other.values, np.nan)
        return middle(values) or None

    @property
    def is_member(self) -> bool:
        return self.has("a_d", "rho_l", "as_mm2", "v_test_kn") or (self.has("b_mm") and self.has("d_mm"))

    @property
    def is_bond(self) -> bool:
        # Cover over bar diameter, beside a τ.
        if self.names & {"cd", "cdb"} and (self.has("bond_strength_mpa") or self.own.key in _BOND):
            return True
        return all(self.has(key) or self.own.key == key for key in _BOND) or any(
            (found := self.get(key)) and found.match.rank < Rank.SIGN for key in _BOND
        )


def _between(value: float | None, low: float, high: float) -> bool:
    return value is not None and low <= value <= high


def _width(at: Beside) -> bool | None:
    alone = at.sign == "b" and (at.own.stated or at.kind in ("beam", "prism", "cube"))
    # W is water or weight, unless it has a length's unit.
    return alone or (at.has("d_mm", "h_mm") and (at.sign != "W" or at.own.stated)) or None


def _depth(at: Beside) -> bool | None:
    effective, over_d = at.get("d_mm"), at.over("d_mm")
    if folded(at.sign) == "depth" and (at.has("h_mm") or (at.has("a_d") and not effective)):
        return False
    # So thin, and with no width, it is how deep something has gone in.
    if at.own.median < 40 and not at.has("b_mm", "d_mm", "diameter_mm"):
        return False
    if effective and over_d and (effective.match.rank < Rank.SIGN or at.is_member) and not 1 < over_d < 2.5:
        return False
    if _between(over_d, 1.001, 1.8):
        return True
    # Of W × D × L, D is the whole depth.
    if at.sign == "D" and (width := at.get("b_mm")) and width.match.name == "W":
        return (at.kind == "beam" and not at.has("d_mm", "h_mm", "a_d")) or None
    if at.sign == "h":
        return at.own.stated or at.has("b_mm", "diameter_mm") or at.kind == "beam" or None
    return (at.sign == "H" and _between(at.over("b_mm"), 0.3, 4)) or None


def _effective_depth(at: Beside) -> bool | None:
    total, over_h = at.get("h_mm"), at.over("h_mm")
    if at.is_sign and at.kind in ("cylinder", "cube", "bar"):
        return None
    if _between(over_h, 0.55, 0.999):
        return at.sign == "d" or at.is_member or at.has("b_mm") or None
    if total and over_h and over_h >= 1 and (total.match.rank < Rank.SIGN or total.match.name == "h"):
        return False
    return (at.sign in ("d", "deqv", "deq") and (at.has("b_mm") or at.is_member)) or None


def _diameter(at: Beside) -> bool | None:
    if at.own.median < 45 and (at.is_bond or at.is_member):
        return False
    if at.has("b_mm") or at.is_member:
        return None
    slender = _between(at.over("length_mm") or at.over("h_mm"), 0.3, 0.6)
    return at.kind == "cylinder" or (not at.kind and slender) or folded(at.sign) == "phi" or None


def _length(at: Beside) -> bool | None:
    if _between(at.over("span_mm"), 0, 0.98) or _between(at.over("a_mm"), 0, 1):
        return False
    if at.own.median <= 80 and at.has(*_FIBRES, "fibre", "fibre_diameter_mm") and at.kind != "cube":
        return False
    if at.kind == "cube":
        return _between(at.over("b_mm"), 0.9, 1.1) or None
    is_round = at.kind in ("", "cylinder") and not at.has("b_mm") and not at.is_member
    return (is_round and _between(at.over("diameter_mm"), 1.7, 3.3)) or None


def _shear_span(at: Beside) -> bool | None:
    effective, total = at.get("d_mm"), at.get("h_mm")
    if total and (effective is None or effective.place == total.place):
        if at.has("a_d"):
            return _between(at.over("h_mm", "a_d"), 0.65, 1.1)
        return (at.own.stated and at.is_member and _between(at.over("h_mm"), 0.9, 12)) or None
    if (ratio := at.over("d_mm", "a_d")) is not None:
        return _between(ratio, 0.9, 1.1)
    return _between(at.over("d_mm"), 0.5, 12) or None


def _ratio_of_bars(at: Beside) -> bool | None:
    area, section = at.get("as_mm2"), [at.get("b_mm"), at.get("d_mm")]
    if area and section[0] and section[1] and area.values.shape == at.own.values.shape:
        with np.errstate(all="ignore"):
            agreement = middle(at.own.values * section[0].values * section[1].values / area.values)
        if 0.9 < agreement < 1.1:
            return True
        if agreement and not 0.5 < agreement < 2 and not at.own.stated:
            return False
    sign = folded(at.sign)
    # Beside the steel's ratio, that of FRP is a strengthening's. With no section, ρ may be a density.
    if (sign == "rhof" and at.names & {"rhos", "rhosl"}) or (
        sign == "rho" and not (at.own.stated or any(section))
    ):
        return False
    # The table's only ratio, and more than stirrups have.
    is_sole = not at.has("rho_l") and at.own.median > 0.01 and (at.own.stated or sign.startswith("rho"))
    return (all(section) and (sign == "pl" or is_sole)) or None


def _area_of_bars(at: Beside) -> bool | None:
    ratio = at.over("b_mm", "d_mm")
    if ratio is not None and not _between(ratio, 0.0003, 0.15):
        return False
    return (ratio is not None and not at.is_bond) or None


def _shear(at: Beside) -> bool | None:
    stress, in_slab = at.over("b_mm", "d_mm", scale=1e3), at.over("d_mm", "d_mm", scale=1e3)
    if stress is None and in_slab is None:
        return (at.own.stated and at.sign in ("V", "Vmax") and at.has("fc_mpa", "fcube_mpa")) or None
    fits = _between(stress, 0.2, 25) if stress else _between(in_slab, 1.5, 150)
    if at.own.stated:
        return (fits and at.sign != "Vn" and at.sign != "VR") or None
    # A stress such as v_u would fit too if it were taken for MN, but does not grow with the member.
    if at.own.unit == "MN" and fits:
        return (at.sign[:1] == "V" and _grows_with(at.own, at.get("d_mm"))) or None
    return fits and (not at.is_sign or at.sign == "V" or None)


def _grows_with(own: Candidate, other: Candidate | None) -> bool:
    if other is None or (both := (own.values > 0) & (other.values > 0)).sum() < 8:
        return False
    force, size = np.log(own.values[both]), np.log(other.values[both])
    return bool(np.ptp(size) > 0.5 and np.polyfit(size, force, 1)[0] > 0.8)


def _moment(at: Beside) -> bool | None:
    stress = at.over("b_mm", "d_mm", "d_mm", scale=1e6)
    return False if stress and not at.own.stated and not _between(stress, 0.3, 40) else None


def _strength(at: Beside) -> bool | None:
    if at.own.match.age is not None and (at.own.match.age != 28 or at.has("test_age_days")):
        return False
    if at.own.key == "fcube_mpa" and at.names & {"fco", folded("f'co")}:
        return False
    if at.own.key != "fc_mpa" or at.is_bond or at.is_member or at.kind in ("prism", "beam", "bar"):
        return None
    company = ("cement_kg_m3", "test_age_days", "cast_on", "mix", "failure_load_kn", "w_c")
    return at.has(*company) or at.kind in ("cylinder", "cube") or None


def _modulus(at: Beside) -> bool | None:
    of_bars = at.is_bond or at.is_member or at.has("fu_mpa", "ef_mpa", "fibre_length_mm") or at.kind == "bar"
    return False if _strength(at) is False else (at.has("fc_mpa", "fcube_mpa") and not of_bars) or None


def _of_frp_bars(at: Beside) -> bool | None:
    """`E_f` and `f_fu` are a sheet's beside its thickness, and may be the fibres' beside their length."""
    if folded(at.sign) in ("ef", "ffu") and (
        at.has("fibre_length_mm", "lf_df") or ("tf" in at.names and at.has("fy_mpa"))
    ):
        return False
    if at.own.key == "ef_mpa":
        return at.own.median < 170_000 or None
    return (at.has("ef_mpa") and not at.has(*_FIBRES)) or at.kind == "bar" or None


def _age(at: Beside) -> bool | None:
    ages = at.own.values[np.isfinite(at.own.values)]
    customary = 28 in ages and np.isin(ages, CUSTOMARY_AGES).mean() > 0.8 and len(set(ages)) > 1
    return at.own.stated or (len(at.sign) > 1 and bool(customary)) or None


def _failure_load(at: Beside) -> bool | None:
    is_register = at.kind in ("cylinder", "cube") or (
        at.has("fc_mpa", "fcube_mpa") and at.has("test_age_days")
    )
    return (is_register and at.own.stated and not (at.is_member or at.is_bond)) or None


def _constituent(at: Beside) -> bool | None:
    company = len(at.names & _OF_A_MIX)
    is_mix = company >= 4 or (at.own.stated and (company >= 2 or at.has("cement_kg_m3")))
    return (is_mix and not at.is_member) or None


def _fine_aggregate(at: Beside) -> bool | None:
    """`FA` is as often fly ash, and `S` slag, but no mix has so much of those beside its cement."""
    is_letters = at.sign in ("FA", "S")
    if is_letters and (at.own.median < 600 or not at.has("cement_kg_m3") or at.has(at.own.key)):
        return None
    return _constituent(at)


def _stirrups(at: Beside) -> bool | None:
    company = ("stirrup_fy_mpa", "asw_mm2", "stirrup_diameter_mm")
    return (at.is_member and not at.is_bond and at.has(*company)) or None


def _yield_of_stirrups(at: Beside) -> bool | None:
    # In a wall, the vertical bars are the main ones.
    is_of_a_wall = folded(at.sign) == "fyv" and "fyh" in at.names
    return True if at.has("fy_mpa") else False if is_of_a_wall else None


_RULES: dict[str, Callable[[Beside], bool | None]] = {
    "b_mm": _width,
    "h_mm": _depth,
    "d_mm": _effective_depth,
    "diameter_mm": _diameter,
    "length_mm": _length,
    "a_mm": _shear_span,
    "a_d": lambda at: (at.has("b_mm") and at.has("d_mm") and float(np.nanstd(at.own.values)) > 0.15) or None,
    "rho_l": _ratio_of_bars,
    "as_mm2": _area_of_bars,
    "v_test_kn": _shear,
    "m_test_knm": _moment,
    "ec_mpa": _modulus,
    "test_age_days": _age,
    "failure_load_kn": _failure_load,
    "bar_diameter_mm": lambda at: at.is_bond or (at.sign.startswith("phi") and at.is_member) or None,
    "bond_length_mm": lambda at: (at.is_bond and at.has("bar_diameter_mm")) or None,
    "bond_strength_mpa": lambda at: (at.is_bond and at.has("bar_diameter_mm")) or None,
    "cement_kg_m3": lambda at: (len(at.names & _OF_A_MIX) >= 3 and not at.is_member) or None,
    **dict.fromkeys(("water_kg_m3", "coarse_aggregate_kg_m3", "admixture_kg_m3"), _constituent),
    "fine_aggregate_kg_m3": _fine_aggregate,
    "da_mm": lambda at: (at.sign == "ag" and at.is_member) or None,
    "w_c": lambda at: at.has("cement_kg_m3", "fc_mpa", "mix") or None,
    "fibre_dosage_kg_m3": lambda at: at.own.stated or None,
    "layers": lambda at: None if at.has("bars_per_layer", "n_bars", "bar_diameter_mm") else False,
    "flange_width_mm": lambda at: ("hf" in at.names and at.has("b_mm")) or None,
    "flange_thickness_mm": lambda at: (at.sign == "hf" and "bf" in at.names and at.has("b_mm")) or None,
    "stirrup_fy_mpa": _yield_of_stirrups,
    **dict.fromkeys(("stirrup_spacing_mm", "asw_mm2"), _stirrups),
    **dict.fromkeys(("ef_mpa", "fu_mpa"), _of_frp_bars),
    **dict.fromkeys(("fc_mpa", "fcube_mpa", "fsp_mpa", "fct_fl_mpa", "fctm_mpa"), _strength),
}


def is_far_fetched(at: Beside) -> bool:
    """A sign that nothing confirms, and that is not worth proposing in such a table."""
    if not at.is_sign:
        return False
    if at.own.key == "fine_aggregate_kg_m3":
        return at.sign in ("FA", "S") and (at.own.median < 600 or not at.names & _OF_A_MIX - {"fa"})
    if at.own.stated:
        return False
    # `F` is a fibre factor too, and `ash` no area of bars.
    if at.sign == "F":
        return at.kind not in ("cylinder", "cube", "prism")
    if at.own.key in ("coarse_aggregate_kg_m3", "admixture_kg_m3"):
        return len(at.names & _OF_A_MIX) < 2
    return at.own.column.unit == "mm²" and not (at.is_member or at.has("b_mm"))


def verdict(at: Beside) -> bool | None:
    values = at.own.values[np.isfinite(at.own.values)]
    if not at.own.column.is_numeric:
        return None
    # What was aimed at is a round figure, and the same for many rows.
    if at.own.match.aimed_at and (len(set(values)) < 5 or not (values % 5).any()):
        return False
    return _RULES[at.own.key](at) if at.own.key in _RULES and values.any() else None
