"""The preview's first rows, under each column's meaning, unit and range; and what the user changes."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext as _

from analysis.notes import plain
from analysis.quantities import QUANTITIES
from labdata.display.text import number, shown
from labdata.intake.tables.report import ColumnUse, Report
from labdata.readers.tables.columns import Column
from labdata.readers.tables.lexicon.matching import Lexicon
from labdata.readers.tables.meaning.weighing import LEFT_OUT, OWN
from labdata.readers.tables.units import factor_to, units_for

_LONGEST_CELL = 60


@dataclass(frozen=True)
class ShownColumn:
    """`meaning` and `unit` are what its two lists show. `accepts` is the choice that takes its proposal."""

    use: ColumnUse
    meaning: str
    unit: str
    units: list[str]
    extremes: str
    proposed: str = ""
    accepts: str = ""

    @property
    def tone(self) -> str:
        return "proposed" if self.proposed else self.use.use


@dataclass(frozen=True)
class ColumnGrid:
    """`state` comes back with the form, and tells which lists the user has changed."""

    columns: list[ShownColumn]
    rows: list[tuple[int, list[str]]]
    meanings: list[tuple[str, str]]
    state: str


def column_grid(report: Report, lexicon: Lexicon, choices: Mapping[str, str]) -> ColumnGrid:
    columns = [_shown(use, lexicon, choices.get(use.heading, "")) for use in report.columns if use.cells]
    cells = zip(*(column.use.cells for column in columns), strict=True)
    rows = [
        (row.line, [text[:_LONGEST_CELL] for text in texts])
        for row, texts in zip(report.rows, cells, strict=False)
    ]
    known = sorted(((column.key, _label(column)) for column in lexicon.columns), key=lambda pair: pair[1])
    meanings = [
        *([(OWN, _("your own column"))] if lexicon.keeps_own else []),
        (LEFT_OUT, _("left out")),
        *known,
    ]
    state = {
        "chosen": choices,
        "shown": [[column.use.heading, column.meaning, column.unit, column.accepts] for column in columns],
    }
    return ColumnGrid(columns, rows, meanings, json.dumps(state))


def _label(column: Column) -> str:
    symbol = QUANTITIES[column.key].symbol if column.key in QUANTITIES else ""
    return plain(f"{_(column.label)} {symbol}".strip())


def _shown(use: ColumnUse, lexicon: Lexicon, choice: str) -> ShownColumn:
    ends = [shown(end) if isinstance(end, date) else number(end) for end in dict.fromkeys(use.extremes or ())]
    extremes = f"{' – '.join(ends)} {use.unit}".strip() if ends else ""
    if use.use == "known":
        column = lexicon.by_key[use.key]
        units = units_for(column.unit) if column.type in ("number", "sizes") else []
        # "kg" under a load is the kilogram-force of the list.
        alike = (unit for unit in units if use.factor == factor_to(column.unit, unit))
        return ShownColumn(use, use.key, next(alike, ""), units, extremes)
    wanted = lexicon.by_key.get(choice.partition(":")[0])
    if use.use == LEFT_OUT and wanted and wanted.is_numeric:
        # The heading's unit does not suit the chosen meaning, so the user must say the right one.
        return ShownColumn(use, wanted.key, "", ["", *units_for(wanted.unit)], extremes)
    if not (proposal := use.proposal):
        return ShownColumn(use, use.use, "", [], extremes)
    proposed = _label(lexicon.by_key[proposal.key]) + (
        f" ({proposal.file_unit})" if proposal.file_unit else ""
    )
    return ShownColumn(
        use, use.use, "", [], extremes, proposed, f"{proposal.key}:{proposal.file_unit}".rstrip(":")
    )


def posted_choices(data: QueryDict) -> tuple[dict[str, str], bool]:
    """All that the user has chosen by heading, and whether some of it is new."""
    try:
        state: Any = json.loads(data.get("columns") or '{"chosen": {}, "shown": []}')
        before = {str(heading): str(choice) for heading, choice in state["chosen"].items()}
        shown_columns = [
            [str(heading), str(key), str(unit), str(accepts)]
            for heading, key, unit, accepts in state["shown"]
        ]
    except (ValueError, TypeError, LookupError, AttributeError):
        raise ValidationError(_("The preview did not arrive whole. Choose the file again.")) from None
    new = {}
    for place, (heading, meaning, unit, accepts) in enumerate(shown_columns):
        given = data.get(f"meaning-{place}", meaning), data.get(f"unit-{place}", unit)
        if accepts and data.get("accept") == str(place):
            new[heading] = accepts
        elif given[0] != meaning:
            # The unit beside it was the old meaning's.
            new[heading] = given[0]
        elif given[1] != unit:
            new[heading] = f"{meaning}:{given[1]}"
    return before | new, bool(new)
