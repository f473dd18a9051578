"""Whether more of a response is better: known for some quantities, and otherwise only a guess."""

import re

from analysis.notes import Note, note, phrase
from analysis.quantities import QUANTITIES
from analysis.stats import GOALS
from labdata.records.models import Campaign, OwnColumn

_SMALLER = {"w_m_mm", "w_k_mm", "w_max_mm", "w_min_mm", "s_rm_mm", "s_max_mm", "s_min_mm", "crack_depth_mm"}
_LARGER = {"ductility", "rt150_pct", "stiffness_kn_mm"}
_LARGER_UNITS = ("_mpa", "_kn", "_knm", "_j")
# What a member carries at some moment, rather than what it can carry.
_NO_STRENGTH = {
    "sigma_s_mpa",
    "bar_stress_mpa",
    "bond_stress_mpa",
    "stress_mpa",
    "axial_kn",
    "sustained_load_kn",
}
_LIKE_A_STRENGTH = re.compile(
    r"strength|resist|capacity|toughness|tenacidad|\b(mpa|gpa|kn|knm|psi|ksi|n ?mm ?[2²]|kgf? ?cm ?[2²])\b"
)


def known_goal(key: str) -> str | None:
    if key in _SMALLER:
        return "smaller"
    is_strength = key in QUANTITIES and key.endswith(_LARGER_UNITS) and key not in _NO_STRENGTH
    return "larger" if is_strength or key in _LARGER or key.startswith("toughness_i") else None


def usual_goal(key: str, campaign: Campaign) -> str:
    """The known goal, or a guess from the column's name and unit."""
    if known := known_goal(key):
        return known
    own = OwnColumn.objects.filter(campaign=campaign.pk, key=key).values_list("heading", "unit").first()
    words = re.sub(r"[\W_]+", " ", " ".join([key, *(own or ())]).lower())
    return "larger" if _LIKE_A_STRENGTH.search(words) else "smaller"


def assumed_goal_note(key: str, goal: str) -> Note:
    return note(
        "goal_assumed",
        "No goal was given for {column}, and “{goal}” was assumed. If that is wrong, so are the best levels.",
        column=key,
        goal=phrase(GOALS[goal]),
    )
