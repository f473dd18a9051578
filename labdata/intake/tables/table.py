"""Reads a table's columns and rows into a report. Nothing here touches the database."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_col_to_name

from analysis.derive import ALIASES
from analysis.quantities import QUANTITIES
from labdata.display.text import LEVEL_PREFIX, number
from labdata.intake.tables.cells import CellReader, Unanswered, number_readings, says_nothing, text_of
from labdata.intake.tables.columns import Column
from labdata.intake.tables.headings import Match, own_key
from labdata.intake.tables.kind import Kind
from labdata.intake.tables.layout import Layout
from labdata.intake.tables.report import ColumnUse, Options, Problem, Report, Row
from labdata.readers.tables.sheets import Cell

_NOT_OWN = {"id", "origins", "step", *QUANTITIES, *ALIASES}
# No fibre volume, air content or reinforcement is this low throughout, in per cent.
_PERCENT_AS_FRACTION = 0.05


@dataclass(frozen=True)
class _Source:
    place: int
    heading: str
    column: Column
    factor: float = 1
    number: int = 0


def read_table(layout: Layout, kind: Kind, options: Options, report: Report) -> None:
    sources = _Columns(layout, kind, report).sources()
    for group in kind.needs:
        if not any(source.column.key in group for source in sources):
            if len(group) == 1:
                report.refuse(_("The file needs a column “{name}”.").format(name=group[0]))
            else:
                report.refuse(
                    _("The file needs one of these columns: {names}.").format(names=", ".join(group[:8]))
                )

    def cells(*types: str) -> list[Cell]:
        places = [source.place for source in sources if source.column.type in types]
        return [row[place] for row in layout.rows.values() for place in places if row[place] is not None]

    reader = CellReader(cells("number", "integer"), cells("date"), options)
    for line, row in layout.rows.items():
        report.rows.append(Row(line, _values(line, row, sources, reader, report)))
    for source in sources:
        _check_plausible(source, layout, report)


def _values(
    line: int, row: list[Cell], sources: list[_Source], reader: CellReader, report: Report
) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for source in sources:
        try:
            value = reader.value(row[source.place], source.column, source.factor, line)
        except ValidationError as error:
            report.errors.append(Problem(error.messages[0], line, source.heading))
        except Unanswered as doubt:
            if all(asked.option != doubt.question.option for asked in report.questions):
                report.questions.append(doubt.question)
        else:
            if value is not None and source.column.numbered:
                values.setdefault(source.column.key, {})[source.number] = value
            elif value is not None:
                values[source.column.key] = value
    return values


def _check_plausible(source: _Source, layout: Layout, report: Report) -> None:
    """One warning for a column, since a wrong unit is wrong in every row."""
    key = source.column.key
    if source.column.type != "number" or source.column.numbered:
        return
    filled = [row for row in report.rows if key in row.values]
    if key in QUANTITIES and (odd := [r for r in filled if not QUANTITIES[key].is_plausible(r.values[key])]):
        problem = _("{value} is not plausible: check its unit. Rows with such a value: {count}.")
        value = f"{number(odd[0].values[key])} {source.column.unit}".strip()
        report.warn(problem.format(value=value, count=len(odd)), odd[0], key)
    stored = [cell for row in layout.rows.values() if isinstance(cell := row[source.place], float)]
    is_percent = source.column.unit == "%" or "%" in source.heading
    if is_percent and 0 < max(stored, default=0) < _PERCENT_AS_FRACTION:
        problem = _(
            "The numbers are very small. A cell that shows 1 % holds 0.01: format it as a plain number."
        )
        report.warn(problem, key=key)


class _Columns:
    """Decides what becomes of each column, and says so in the report."""

    def __init__(self, layout: Layout, kind: Kind, report: Report) -> None:
        self.layout, self.kind, self.report = layout, kind, report
        self.matches = [kind.headings.match(heading) for heading in layout.headings]
        self.numbers: dict[str, set[int]] = defaultdict(set)

    def sources(self) -> list[_Source]:
        found = [self._source(place, heading) for place, heading in enumerate(self.layout.headings)]
        unitless = [f"{c.heading} ({c.unit})" for c in self.report.columns if c.unit and not c.file_unit]
        if unitless:
            problem = _("These headings name no unit, and were read as: {columns}.")
            self.report.warn(problem.format(columns=", ".join(unitless)))
        return [source for source in found if source]

    def _source(self, place: int, heading: str) -> _Source | None:
        match = self.matches[place]
        if not heading:
            self._check_unnamed(place)
            return None
        if match is None:
            near = self.kind.headings.nearest(heading)
            hint = _("Did you mean “{key}”? If so, rename it.").format(key=near.key) if near else ""
            return self._unknown(place, heading, hint)
        column = match.column
        if match.factor is None:
            problem = _("“{unit}” cannot be converted to the unit of {key}.").format(
                unit=match.unit, key=column.key
            )
            if column.further:
                return self._unknown(place, heading, problem)
            return self._refused(heading, problem)
        if rival := self._rival(place, match):
            problem = _("The column “{other}” gives {key} too.").format(
                other=self.layout.headings[rival[0]], key=column.key
            )
            return self._unknown(place, heading, problem) if rival[1] else self._refused(heading, problem)
        counted = match.number or 1
        while counted in self.numbers[column.key]:
            counted += 1
        self.numbers[column.key].add(counted)
        use = ColumnUse(heading, "known", column.key, _(column.label), column.unit, match.unit, match.factor)
        self.report.columns.append(use)
        return _Source(place, heading, column, match.factor, counted)

    def _rival(self, place: int, match: Match) -> tuple[int, bool] | None:
        """Another column that means the same and goes first, and whether its heading is the clearer one."""
        same = [
            (other.rank, index)
            for index, other in enumerate(self.matches)
            if other and other.column is match.column and other.factor is not None
        ]
        rank, first = min(same)
        return None if match.column.numbered or first == place else (first, rank < match.rank)

    def _cells(self, place: int) -> dict[int, Cell]:
        return {line: row[place] for line, row in self.layout.rows.items() if not says_nothing(row[place])}

    def _check_unnamed(self, place: int) -> None:
        cells = self._cells(place)
        counts = [text_of(cell) for cell in cells.values()]
        is_index = place == 0 and any(
            counts == [str(n + start) for n in range(len(counts))] for start in (0, 1)
        )
        if cells and not is_index:
            line, cell = next(iter(cells.items()))
            problem = _(
                "“{text}” stands in column {letter}, which has no heading. Name the column, "
                "or look for a separator too many in this row."
            )
            self.report.errors.append(
                Problem(problem.format(text=text_of(cell)[:80], letter=xl_col_to_name(place)), line)
            )

    def _refused(self, heading: str, problem: str) -> _Source | None:
        self.report.columns.append(ColumnUse(heading, "left_out"))
        self.report.errors.append(Problem(problem, column=heading))
        return None

    def _unknown(self, place: int, heading: str, hint: str) -> _Source | None:
        if not self.kind.keeps_own:
            self.report.columns.append(ColumnUse(heading, "left_out"))
            self.report.warnings.append(
                Problem(f"{_('This column is left out.')} {hint}".strip(), column=heading)
            )
            return None
        key = own_key(heading)
        if key in _NOT_OWN or key.startswith(LEVEL_PREFIX) or any(key == c.key for c in self.kind.columns):
            key = f"own_{key}"
        if other := self.report.heading_of(key):
            return self._refused(
                heading, _("The column “{other}” gives {key} too.").format(other=other, key=key)
            )
        self.report.columns.append(ColumnUse(heading, "own", key, heading))
        if hint:
            self.report.warn(f"{_('This is kept as a column of your own.')} {hint}", key=key)
        return _Source(
            place, heading, Column(key, heading, "number" if self._is_numeric(place, key) else "text")
        )

    def _is_numeric(self, place: int, key: str) -> bool:
        """Leading zeros make a code, and so do more digits than a number keeps."""
        cells = self._cells(place)
        if any(re.fullmatch(r"0\d+|\d{16,}", text_of(cell)) for cell in cells.values()):
            return False
        readings = {line: number_readings(cell) for line, cell in cells.items()}
        texts = [line for line, (found, unit) in readings.items() if unit or not found]
        if 0 < len(texts) < len(cells) / 2:
            problem = _("“{text}” is not a number, so the whole column is kept as text.")
            self.report.warn(problem.format(text=text_of(cells[texts[0]])[:80]), Row(texts[0], {}), key)
        return not texts
