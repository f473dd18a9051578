"""The `columns` of a mapping: names or numbers from 1, joined by `,` (mean), `+` and `-`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from analysis.notes import InputError
from labdata.readers.log import ColumnInfo, column_title
from labdata.readers.meaning.labels import split_label

MAX_EXPRESSION_LENGTH = 1000
_MOST_OPERATORS = 200


@dataclass(frozen=True)
class Term:
    """The mean of some columns, counted from 0, to be added (1) or subtracted (-1)."""

    sign: int
    columns: tuple[int, ...]


def spell(terms: Sequence[Term]) -> str:
    parts = ("+-"[term.sign < 0] + ",".join(str(column + 1) for column in term.columns) for term in terms)
    return "".join(parts).removeprefix("+")


def parse_columns(text: str, columns: Sequence[ColumnInfo]) -> list[Term]:
    """Means bind first: `5,6-7,8` is the mean of 5 and 6 less the mean of 7 and 8."""
    ends = [found.start() for found in re.finditer("[-+,]", text)] + [len(text)]
    if len(text) > MAX_EXPRESSION_LENGTH or len(ends) > _MOST_OPERATORS:
        raise InputError("columns_too_long", "The list of columns is too long.", field="mapping")
    by_name: dict[str, list[int]] = {}
    for index, column in enumerate(columns):
        by_name.setdefault(_plain(column.name), []).append(index)

    def find(word: str) -> list[int]:
        word = word.strip()
        if re.fullmatch("[0-9]{1,6}", word) and 1 <= int(word) <= len(columns):
            return [int(word) - 1]
        if not word or _plain(word) in by_name:
            return by_name[_plain(word)] if word else []
        name, unit = split_label(word)
        named = by_name.get(_plain(name), []) if word[-1] in ")]" else []
        return [index for index in named if _plain(columns[index].source_unit) == _plain(unit)]

    @cache
    def parse(start: int) -> tuple[tuple[int, int], ...] | None:
        # The longest name first, since a name may hold a comma or a hyphen itself.
        for end in reversed([end for end in ends if end > start]):
            if find(text[start:end]) and (rest := () if end == len(text) else parse(end + 1)) is not None:
                return ((start, end), *rest)
        return None

    spans = parse(0)
    if spans is None:
        word = next((word for word in re.split("[-+,]", text) if word.strip() and not find(word)), text)
        raise InputError(
            "unknown_column",
            "There is no column “{column}”. The columns are: {known}.",
            field="mapping",
            column=word.strip(),
            known=list_columns(columns, range(len(columns))),
        )
    terms: list[Term] = []
    for start, end in spans:
        found = find(text[start:end])
        if len(found) > 1:
            raise InputError(
                "ambiguous_column",
                "Several columns are named “{column}”. Give the number: {known}.",
                field="mapping",
                column=text[start:end].strip(),
                known=", ".join(str(index + 1) for index in found),
            )
        joint = text[start - 1] if start else "+"
        if joint == ",":
            terms[-1] = Term(terms[-1].sign, (*terms[-1].columns, found[0]))
        else:
            terms.append(Term(-1 if joint == "-" else 1, (found[0],)))
    return terms


def list_columns(columns: Sequence[ColumnInfo], indexes: Sequence[int]) -> str:
    shown = ", ".join(column_title(index, columns[index].name) for index in indexes[:20])
    return shown + (", …" if len(indexes) > 20 else "")


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())
