"""The meanings that a table's column can have."""

import gettext
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Literal

from analysis.quantities import QUANTITIES

PRIME = "ʹ"
_LETTERS = str.maketrans(
    {"ρ": "rho", "φ": "phi", "ϕ": "phi", "ø": "phi", "⌀": "phi", "∅": "phi", "τ": "tau", "σ": "sigma"}
    | {"ε": "eps", "δ": "delta", "º": "", "°": "", "ł": "l", "ı": "i"}
    | dict.fromkeys("'`´‘’′", PRIME)
)
_UNIT_ENDING = re.compile(r"_(kn_mm|kg_m3|mm[24]?|mpa|knm?|pct|kg|days|deg|j)$")
_CATALOGUES = Path(__file__).parents[2] / "locale"


@lru_cache(maxsize=16384)
def folded(text: str) -> str:
    """Letters, digits and primes alone, without case or accents: `F_{R,1}` and `fr 1` are both `fr1`."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    return "".join(letter for letter in letters if letter.isalnum())


def in_every_language(label: str) -> list[str]:
    return [label, *(catalogue.gettext(label) for catalogue in _catalogues())]


@cache
def _catalogues() -> list[gettext.NullTranslations]:
    languages = [path.parts[-3] for path in sorted(_CATALOGUES.glob("*/LC_MESSAGES/django.mo"))]
    return [gettext.translation("django", _CATALOGUES, [language]) for language in languages]


@dataclass(frozen=True, eq=False)
class Column:
    """
    label: marked with `N_`. names: other headings, parted by commas. weak_names: headings that mean
    this column only where no other does. signs: headings that mean other things too, such as bare letters;
    they count, with their case, only where the neighbours agree. usual: where the median of real tables lies.
    choices: for each stored value, its other spellings.
    numbered: `width 1`, `width 2` … are all this column, and its value is a dictionary by number.
    further: any quantity of the vocabulary, as opposed to a column that a kind of table is about.
    by_key_only: no heading but the key itself means this column.
    """

    key: str
    label: str
    type: Literal["text", "number", "integer", "date", "choice", "sizes"] = "text"
    unit: str = ""
    names: str = ""
    weak_names: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    numbered: bool = False
    further: bool = False
    help: str = ""
    signs: str = ""
    usual: tuple[float, float] | None = None
    by_key_only: bool = False

    @property
    def stem(self) -> str:
        return without_unit(self.key) if self.unit else self.key

    @property
    def is_numeric(self) -> bool:
        return self.type in ("number", "integer")

    @property
    def plausible(self) -> tuple[float, float] | None:
        found = QUANTITIES.get("age_days" if self.key == "test_age_days" else self.key)
        if self.numbered or found is None or found.low is None or found.high is None:
            return None
        return found.low, found.high

    def choice_for(self, text: str) -> str | None:
        return _spellings(self).get(folded(text))


@cache
def _spellings(column: Column) -> dict[str, str]:
    return {
        folded(word): key
        for key, words in column.choices.items()
        for word in (key, *words.split(","))
        if word
    }


def without_unit(key: str) -> str:
    return _UNIT_ENDING.sub("", key)


def quantity(key: str, names: str = "", **more: Any) -> Column:
    """A column of the vocabulary."""
    found = QUANTITIES[key]
    return Column(key, found.label, "text" if found.is_text else "number", found.unit, names, **more)
