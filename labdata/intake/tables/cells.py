"""Turns cells into values, once the whole table has shown its decimal mark and its order of dates."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labdata.display.text import shown
from labdata.intake.tables.columns import Column
from labdata.intake.tables.dates import date_readings
from labdata.intake.tables.report import DATE_ORDERS, Options, Question
from labdata.intake.tables.units import converted, factor_to, unit_named
from labdata.readers.numbers import parse_number
from labdata.readers.tables.sheets import Cell

_NO_VALUE = {"-", "--", "–", "—", "n/a", "na", "n.a.", "#n/a", "nan", "null", "none", "n/d", "nd", "s/d"}
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\d\s.,].{0,8})")
_MARKS = {"point": ".", "comma": ","}


def says_nothing(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and cell.casefold() in _NO_VALUE)


def text_of(cell: Cell) -> str:
    """A code that a workbook holds as the number 7 is `7`, and the text `007` stays `007`."""
    if isinstance(cell, date):
        return cell.isoformat().removesuffix("T00:00:00")
    if isinstance(cell, float):
        return f"{cell:.15g}"
    text = unicodedata.normalize("NFC", cell or "").replace("\u200b", "").replace("\xa0", " ")
    # The two ways in which exports keep a spreadsheet from taking a text for a number or a formula.
    return re.sub(r"""^="(.*)"$|^'(?=[-=+@\d])""", lambda found: found[1] or "", text).strip()


def number_readings(cell: Cell) -> tuple[dict[str, float], str]:
    """The number under each decimal mark with which the cell is one, and the unit that follows it."""
    if isinstance(cell, float):
        return dict.fromkeys(_MARKS, cell), ""
    text, unit = text_of(cell), ""
    if len(text) < 60 and (split := _WITH_UNIT.fullmatch(text)) and unit_named(split[2]) and split[2] != "-":
        text, unit = split[1], split[2]
    found = {name: parse_number(text, mark) for name, mark in _MARKS.items()}
    return {name: value for name, value in found.items() if value is not None}, unit


class Unanswered(Exception):
    def __init__(self, question: Question) -> None:
        self.question = question


class CellReader:
    """Raises ValidationError for a cell that is no value, and Unanswered for one that is two."""

    def __init__(self, numbers: Sequence[Cell], dates: Sequence[Cell], options: Options) -> None:
        proven = {next(iter(found)) for cell in numbers if len(found := number_readings(cell)[0]) == 1}
        self._decimal = options.decimal or (proven.pop() if len(proven) == 1 else "")
        self._orders = [options.date_order] if options.date_order else list(DATE_ORDERS)
        # In a file that mixes orders, the first date that shows one sets it, and the others are refused.
        for cell in dates:
            found_orders = date_readings(cell)
            self._orders = [order for order in self._orders if order in found_orders] or self._orders

    def value(self, cell: Cell, column: Column, factor: float, line: int) -> Any:
        text = text_of(cell)
        if re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", text):
            raise ValidationError(_("The cell holds a control character. Type it again."))
        if "\ufffd" in text:
            problem = _("“{text}” holds a damaged letter. Type it again, or choose another encoding.")
            raise ValidationError(problem.format(text=text[:80]))
        if column.type == "text":
            return None if text in ("", "-", "–", "—") else text
        if column.type == "choice" and (choice := column.choice_for(text)):
            return choice
        if says_nothing(cell):
            return None
        if column.type == "choice":
            problem = _("“{text}” is not one of: {choices}.")
            raise ValidationError(problem.format(text=text[:80], choices=", ".join(column.choices)))
        return self._date(cell, line) if column.type == "date" else self._number(cell, column, factor, line)

    def _number(self, cell: Cell, column: Column, factor: float | None, line: int) -> float:
        (found, unit), text = number_readings(cell), text_of(cell)[:80]
        if isinstance(cell, date):
            problem = _("The spreadsheet has turned this number into the date {text}. Type it again.")
            raise ValidationError(problem.format(text=text))
        if not found or any(abs(value) > 1e15 for value in found.values()):
            raise ValidationError(_("“{text}” is not a number.").format(text=text))
        if len(set(found.values())) > 1 and not self._decimal:
            question = _("Which number is “{text}” in row {row}?").format(text=text, row=line)
            mark = _("{value}: the decimal mark is a point"), _("{value}: the decimal mark is a comma")
            choices = {
                name: words.format(value=f"{found[name]:g}") for name, words in zip(_MARKS, mark, strict=True)
            }
            raise Unanswered(Question("decimal", question, choices))
        factor = factor_to(column.unit, unit) if unit else factor
        if factor is None:
            raise ValidationError(_("“{text}” has a unit that does not suit this column.").format(text=text))
        value = converted(found.get(self._decimal, next(iter(found.values()))), factor)
        if column.type == "integer" and not value.is_integer():
            raise ValidationError(_("“{text}” is not a whole number.").format(text=text))
        return int(value) if column.type == "integer" else value

    def _date(self, cell: Cell, line: int) -> date:
        readings, text = date_readings(cell), text_of(cell)[:80]
        found = {order: day for order, day in readings.items() if order in self._orders}
        if readings and not found:
            problem = _("“{text}” has day and month in another order than the rest of the file.")
            raise ValidationError(problem.format(text=text))
        if not found:
            raise ValidationError(_("“{text}” is not a date. Write it like 2026-03-31.").format(text=text))
        if len(set(found.values())) > 1:
            first = {
                "dmy": _("{date}: day first"),
                "mdy": _("{date}: month first"),
                "ymd": _("{date}: year first"),
            }
            choices = {order: first[order].format(date=shown(day)) for order, day in found.items()}
            question = _("Which date is “{text}” in row {row}?").format(text=text, row=line)
            raise Unanswered(Question("date_order", question, choices))
        return next(iter(found.values()))
