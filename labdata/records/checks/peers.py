"""Holds a strength against the other results of its mix, and against the mix's target."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from analysis.notes import Note, note, phrase
from analysis.quantities import QUANTITIES
from labdata.records.table.mixes import SAME_AGE_FACTOR

# How many times higher or lower than its peers is a slip rather than scatter. Fibres scatter more.
_FACTORS = {
    **dict.fromkeys(("fc_mpa", "fcube_mpa", "fsp_mpa", "fl_mpa", "first_peak_mpa", "flexural_peak_mpa"), 4),
    **dict.fromkeys(("fr1_mpa", "fr2_mpa", "fr3_mpa", "fr4_mpa", "f600_mpa", "f300_mpa", "f150_mpa"), 6),
}
# Younger concrete may have any fraction of its later strength.
_HARDENED_DAYS = 3


@dataclass(frozen=True)
class Tested:
    """`mix` is anything that tells mixes apart."""

    mix: object
    age_days: int | None
    results: Mapping[str, float | None]

    def strengths(self) -> Iterator[tuple[str, float]]:
        return ((key, value) for key, value in self.results.items() if key in _FACTORS and value is not None)


class Peers:
    def __init__(self, tests: Iterable[Tested]) -> None:
        self._by_age: dict[tuple[object, str], dict[int | None, list[float]]] = defaultdict(dict)
        self._sorted: dict[tuple[object, str, int | None], list[float]] = {}
        for test in tests:
            for key, value in test.strengths():
                self._by_age[test.mix, key].setdefault(test.age_days, []).append(value)

    def doubts(self, test: Tested, target_mpa: float | None) -> Iterator[Note]:
        """The test must be among the peers."""
        for key, value in test.strengths():
            usual = self._median_of_others(test, key, value)
            if usual is not None and max(usual, value) > _noise(key) and _apart(value, usual, key):
                yield note(
                    "unlike_its_mix",
                    "“{label}” is {value:.4g} MPa, but the other results of this mix are about {usual:.3g} "
                    "MPa. Check the decimal point, the unit and the mix.",
                    label=phrase(QUANTITIES[key].label),
                    value=float(value),
                    usual=float(usual),
                )
            is_held = key in ("fc_mpa", "fcube_mpa") and target_mpa and _apart(value, target_mpa, key)
            if is_held and target_mpa and (value > target_mpa or _is_hardened(test.age_days)):
                yield note(
                    "unlike_its_target",
                    "“{label}” is {value:.4g} MPa, but the mix's target is {target:g} MPa. "
                    "Check the decimal point, the unit and the mix.",
                    label=phrase(QUANTITIES[key].label),
                    value=float(value),
                    target=float(target_mpa),
                )

    def _median_of_others(self, test: Tested, key: str, value: float) -> float | None:
        group = (test.mix, key, test.age_days)
        if group not in self._sorted:
            by_age = self._by_age[test.mix, key].items()
            self._sorted[group] = sorted(
                other for age, values in by_age if _comparable(age, test.age_days) for other in values
            )
        values = self._sorted[group]
        count, own = len(values) - 1, bisect_left(values, value)
        if count < 1:
            return None
        return sum(values[place + (place >= own)] for place in ((count - 1) // 2, count // 2)) / 2


def _is_hardened(age_days: int | None) -> bool:
    return age_days is None or age_days >= _HARDENED_DAYS


def _comparable(one: int | None, other: int | None) -> bool:
    if _is_hardened(one) and _is_hardened(other):
        return True
    return one is not None and other is not None and max(one, other) <= SAME_AGE_FACTOR * min(one, other)


def _apart(one: float, other: float, key: str) -> bool:
    return max(one, other) > _FACTORS[key] * min(one, other)


def _noise(key: str) -> float:
    """Residual strengths below 1 MPa differ by any factor."""
    return 1 if QUANTITIES[key].low == 0 else 0
