"""Finds the table in a file: its sheet, its row of headings, and the rows that are records."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from labdata.intake.tables.cells import number_readings, text_of
from labdata.intake.tables.columns import folded, in_every_language
from labdata.intake.tables.headings import Headings
from labdata.intake.tables.kind import Kind
from labdata.intake.tables.report import Options, Problem, Question, Report
from labdata.intake.tables.units import unit_named
from labdata.readers.tables.sheets import Cell, Sheet

MAX_COLUMNS = 300
_TITLE_ROWS = 40
_SUMMARIES = {"total", "totals", "totales", "sum", "suma", "mean", "average", "media", "promedio"}
_SUMMARIES |= {"cov", "stdev", "stddev", "standarddeviation", "desviacion", "desviaciontipica"}
# The sheet of a template that explains its columns.
GUIDE_SHEET = "Guide"


@dataclass(frozen=True)
class Layout:
    """`rows` by line of the file."""

    headings: list[str]
    rows: dict[int, list[Cell]]


def find_layout(sheets: Sequence[Sheet], kind: Kind, options: Options, report: Report) -> Layout | None:
    """None where the report has the reason, or a question."""
    sheets = [sheet for sheet in sheets if sheet.name != GUIDE_SHEET] or sheets
    if options.sheet and options.sheet not in (names := [sheet.name for sheet in sheets]):
        problem = _("There is no sheet “{sheet}”. The sheets are: {sheets}.")
        report.refuse(problem.format(sheet=options.sheet, sheets=", ".join(names)))
        return None
    tables = {
        sheet.name: (sheet, place)
        for sheet in sheets
        if options.sheet in ("", sheet.name) and (place := _heading_row(sheet, kind.headings)) is not None
    }
    if not tables:
        problem = _("No row of headings was found. The file needs one with names such as: {names}.")
        report.refuse(problem.format(names=", ".join(kind.template[:6])))
        return None
    titles = set(map(folded, [kind.key, *in_every_language(kind.title)]))
    chosen = [name for name in tables if folded(name) in titles] or list(tables)
    if len(chosen) > 1:
        question = _("Which sheet is to be imported? One is read at a time.")
        report.questions.append(Question("sheet", question, {name: name for name in chosen}))
        return None
    sheet, place = tables[chosen[0]]
    report.sheet = sheet.name
    if others := [other.name for other in sheets if other is not sheet]:
        report.warn(_("These sheets were not read: {sheets}.").format(sheets=", ".join(others)))
    if len(sheet.rows[0]) > MAX_COLUMNS:
        report.refuse(_("The table has more than {limit} columns.").format(limit=MAX_COLUMNS))
        return None
    return _layout(sheet, place, report)


def _heading_row(sheet: Sheet, headings: Headings) -> int | None:
    """The first row that names the most columns."""

    def known(row: list[Cell]) -> int:
        texts = [cell for cell in row[:MAX_COLUMNS] if isinstance(cell, str)]
        return len({match.column.key for text in texts if (match := headings.match(text))})

    scores = [known(row) for row in sheet.rows[:_TITLE_ROWS]]
    return scores.index(max(scores)) if max(scores) else None


def _layout(sheet: Sheet, place: int, report: Report) -> Layout:
    head = sheet.rows[place]
    headings = [" ".join(text_of(cell).split()) for cell in head]
    rows = dict(zip(sheet.line_numbers[place + 1 :], sheet.rows[place + 1 :], strict=True))
    units = next(iter(rows.values()), [])
    if is_row_of_units(units):
        headings = with_units(headings, units)
        head_rows = [head, units]
    else:
        head_rows = [head]
    if place:
        report.warn(
            _("The lines above the headings in row {row} were left out.").format(
                row=sheet.line_numbers[place]
            )
        )
    for line, row in list(rows.items()):
        if row in head_rows:
            del rows[line]
        elif _is_remark(row):
            del rows[line]
            text = next(text_of(cell) for cell in row if cell is not None)
            problem = _("“{text}” was left out, as a remark or a summary.").format(text=text[:80])
            report.warnings.append(Problem(problem, line))
    return Layout(headings, rows)


def is_row_of_units(row: Sequence[Cell]) -> bool:
    texts = [text_of(cell) for cell in row if cell is not None and cell != "-" and cell != ""]
    bracketed = [bool(re.fullmatch(r"[(\[].*[)\]]", text)) for text in texts]
    units = [unit_named(text.strip("()[]")) is not None for text in texts]
    # One letter, such as N or M, is as likely a code.
    if not any(unit and len(text) > 1 for unit, text in zip(units, texts, strict=True)):
        return False
    if any(number_readings(text)[0] for text in texts):
        return False
    return 2 * sum(map(max, units, bracketed)) > len(texts)


def with_units(headings: Sequence[str], units: Sequence[Cell]) -> list[str]:
    written = [text_of(unit).strip("()[]-") for unit in units]
    return [
        f"{name} ({unit})" if name and unit else name for name, unit in zip(headings, written, strict=True)
    ]


def _is_remark(row: list[Cell]) -> bool:
    texts = [text_of(cell) for cell in row if cell is not None]
    if folded(texts[0]) in _SUMMARIES or texts[0].startswith("# "):
        return True
    is_prose = len(texts[0].split()) > 3 or ": " in texts[0] or not folded(texts[0])
    return len(texts) == 1 < len(row) and is_prose
