"""Tells which column a heading means, and in which unit."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from labdata.intake.tables.columns import Column, folded, in_every_language
from labdata.intake.tables.units import factor_to, unit_named

_BRACKETS = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]][\s*:]*", re.DOTALL)
_BY_KEY, _BY_NAME, _BY_WEAK_NAME = range(3)
_LONGEST = 120


@dataclass(frozen=True)
class Match:
    """`factor` is None where `unit`, as the heading has it, is not one of this column. A low `rank` wins."""

    column: Column
    rank: int
    unit: str = ""
    factor: float | None = 1
    number: int = 0


class Headings:
    def __init__(self, columns: Sequence[Column]) -> None:
        self._named: dict[str, list[tuple[int, Column]]] = defaultdict(list)
        for column in columns:
            names = [*column.names.split(","), *in_every_language(column.label)]
            ranked = {_BY_KEY: [column.stem], _BY_NAME: names, _BY_WEAK_NAME: column.weak_names.split(",")}
            for rank, words in ranked.items():
                for word in set(map(folded, words)) - {""}:
                    self._named[word].append((rank, column))
        for found in self._named.values():
            found.sort(key=lambda entry: (entry[1].further, entry[0]))

    def match(self, heading: str) -> Match | None:
        """The first reading whose unit fits, or else the first of all."""
        found = [match for stem, unit in _readings(heading) for match in self._matches(stem, unit)]
        return next((match for match in found if match.factor is not None), found[0] if found else None)

    def nearest(self, heading: str) -> Column | None:
        """The column that an unknown heading may be a misspelling of."""
        for stem, unit in _readings(heading):
            for name in get_close_matches(folded(stem), self._named, cutoff=0.8):
                for _rank, column in self._named[name]:
                    if not unit or factor_to(column.unit, unit) is not None:
                        return column
        return None

    def _matches(self, stem: str, unit: str) -> Iterator[Match]:
        name, number = folded(stem), 0
        entries = self._named.get(name, [])
        if not entries and (counted := re.fullmatch(r"(\D+)(\d{1,3})", name)):
            entries = [entry for entry in self._named.get(counted[1], []) if entry[1].numbered]
            number = int(counted[2])
        for rank, column in entries:
            if column.type in ("number", "integer"):
                yield Match(column, rank, unit, factor_to(column.unit, unit) if unit else 1, number)
            elif not unit or unit == "-" or not unit_named(unit):
                # Brackets after a text or a date hold a remark, such as (dd/mm/yyyy).
                yield Match(column, rank, number=number)


def _readings(heading: str) -> Iterator[tuple[str, str]]:
    """Each way to part the heading into a name and a unit."""
    heading = heading.strip(" *:#")
    if len(heading) > _LONGEST:
        return
    if bracketed := _BRACKETS.fullmatch(heading):
        stem, unit = bracketed[1], bracketed[2].strip()
        yield stem, unit
        # Such as `b_mm (mm)`, where both must say the same.
        yield from ((name, unit) for name, first in _readings(stem) if first and factor_to(first, unit) == 1)
        return
    if not heading.endswith(("%", "‰")):
        yield heading, ""
    for gap in re.finditer(r"[\s_,/-]+(?:(?:in|en)\s+)?|(?=[%‰]$)", heading):
        if unit_named(heading[gap.end() :]):
            yield heading[: gap.start()], heading[gap.end() :]


def own_key(heading: str) -> str:
    """A heading as the name of a user's own column: `Curing temp. (°C)` is `curing_temp_c`."""
    text = unicodedata.normalize("NFKD", heading.casefold().replace("%", " pct").replace("µ", "u"))
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    key = "_".join(re.findall(r"[^\W_]+", text))
    return (key if key[:1].isalpha() else f"column_{key}".rstrip("_"))[:56]
