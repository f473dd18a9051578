"""The columns that a kind of spreadsheet can have."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

from django.conf import settings
from django.utils import translation

from analysis.derive import ALIASES
from analysis.quantities import QUANTITIES

_LETTERS = str.maketrans({"ρ": "rho", "φ": "phi", "ø": "phi", "⌀": "phi", "º": "", "′": "p"})
_UNIT_ENDING = re.compile(r"_(kn_mm|kg_m3|mm[24]?|mpa|knm?|pct|kg|days|deg|j)$")


def folded(text: str) -> str:
    """Letters and digits alone, without case or accents: `F_{R,1}` and `fr 1` are both `fr1`."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    return "".join(letter for letter in letters if letter.isalnum())


def in_every_language(label: Any) -> list[str]:
    texts = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            texts.append(translation.gettext(str(label)))
    return texts


@dataclass(frozen=True, eq=False)
class Column:
    """
    label: marked with `N_`. names: other headings, parted by commas. weak_names: headings that mean
    this column only where no other does. choices: for each stored value, its other spellings.
    numbered: `width 1`, `width 2` … are all this column, and its value is a dictionary by number.
    further: any quantity of the vocabulary, as opposed to a column that this kind is about.
    """

    key: str
    label: str
    type: Literal["text", "number", "integer", "date", "choice"] = "text"
    unit: str = ""
    names: str = ""
    weak_names: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    numbered: bool = False
    further: bool = False
    help: str = ""

    @property
    def stem(self) -> str:
        return without_unit(self.key) if self.unit else self.key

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


def quantity(key: str, names: str = "", *, weak_names: str = "", further: bool = False) -> Column:
    """A column of the vocabulary, known by its key, its label and, unless it is one letter, its symbol."""
    found = QUANTITIES[key]
    others = [without_unit(alias) for alias, meant in ALIASES.items() if meant == key]
    others += [folded(found.symbol)] if len(folded(found.symbol)) > 1 else []
    names = ",".join(filter(None, [names, *others]))
    kind: Any = "text" if found.is_text else "number"
    return Column(key, found.label, kind, found.unit, names, weak_names, further=further)


def vocabulary_beyond(columns: Sequence[Column], names: Mapping[str, str], without: set[str]) -> list[Column]:
    taken = {column.key for column in columns} | without
    return [quantity(key, names.get(key, ""), further=True) for key in QUANTITIES if key not in taken]
