"""A cell that cannot stand where its heading puts it is kept beside that column, and the import says so."""

import hashlib
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis.quantities import QUANTITIES
from labdata.display.text import label
from labdata.intake.tables.report import Question, Row
from labdata.intake.tables.writer import Writer
from labdata.records.checks.impossible import beyond_limits
from labdata.records.models import OwnColumn
from labdata.records.models.base import is_number
from labdata.records.models.specimens import problem_with_value

_SUFFIX = "_as_given"
# In a shorter table, such as a day's register, an impossible number is more likely a slip to be corrected.
_ROWS_OF_A_DATABASE = 10
# The columns that a refusal of a field may be about, the likeliest first.
_COLUMNS_OF = {"bar_layers": ("bars", "compression_bars", "layers"), "load_kn": ("failure_load_kn",)}
_NEVER = {"specimen", "mix", "kind"}


def aside_key(key: str) -> str:
    return key + _SUFFIX


def offer() -> Question:
    question = _("Cells that cannot stand in their column stop the import.")
    choice = _("Keep those cells in columns of their own, and import the rest")
    return Question("set_aside", question, {"yes": choice})


def plain(value: Any) -> Any:
    """As a further value can hold it."""
    return value.isoformat() if isinstance(value, date) else value


def shortened(name: str, length: int) -> str:
    """The same for the same name, and another for another."""
    return (
        name
        if len(name) <= length
        else f"{name[: length - 9]}…{hashlib.sha256(name.encode()).hexdigest()[:8]}"
    )


class Asides:
    """With `allowed` false an impossible cell stops the import, and setting it aside is offered."""

    def __init__(self, writer: Writer, rows: int, *, of_results: bool) -> None:
        self.writer = writer
        self.allowed = bool(writer.options.set_aside) or (not of_results and rows >= _ROWS_OF_A_DATABASE)
        self._converted = {use.key: use for use in writer.report.columns if use.factor != 1}
        self._keys: dict[str, None] = {}
        self._problems: dict[tuple[str, Any], str | None] = {}

    def keep(self, values: dict[str, Any], key: str, value: Any) -> None:
        """A number that was converted as it was read goes back to its unit, and names that."""
        if (use := self._converted.get(key)) and is_number(value):
            value = f"{value / use.factor:.10g} {use.file_unit}".strip()
        values[aside_key(key)] = plain(value)
        self._keys[key] = None

    def move(self, row: Row, values: dict[str, Any], key: str, cause: str, topic: str = "aside") -> None:
        self.keep(values, key, values.pop(key))
        where = _("The cell is kept in the column “{column}”, and counts nowhere else.")
        self.writer.remark(topic, f"{cause} {where.format(column=self.heading(key))}", row, key)

    def sift(self, row: Row, values: dict[str, Any]) -> None:
        """Take out the values that no record can have, each judged once for its column."""
        problems = {}
        for key, value in [(key, value) for key, value in values.items() if key in QUANTITIES]:
            if (key, value) not in self._problems:
                self._problems[key, value] = problem_with_value(key, value) or beyond_limits(key, value)
            if not (problem := self._problems[key, value]):
                continue
            if value == 0:
                self.move(row, values, key, _("This cannot be 0, so it is taken as not known."), "zero")
            else:
                problems[key] = problem
        if problems:
            self.take(row, values, ValidationError(problems))

    def take(self, row: Row, values: dict[str, Any], error: ValidationError) -> None:
        """Take out the cells that a refusal is about, or else raise it."""
        causes = {}
        for name, problems in error.update_error_dict({}).items():
            keys = (
                _COLUMNS_OF.get(name, [name])
                if name != "reported"
                else [k for k in values if k[-3:] == "_kn"]
            )
            key = next((key for key in keys if key in values and key not in _NEVER), None)
            if key is None or any(problem.code == "locked" for problem in problems):
                raise error
            causes[key] = problems
        if not (self.allowed or all(it.code == "max_length" for found in causes.values() for it in found)):
            self.writer.ask(offer(), needed=False)
            raise error
        for key, problems in causes.items():
            self.move(row, values, key, " ".join(ValidationError(problems).messages))

    def heading(self, key: str) -> str:
        name = next((use.label for use in self.writer.report.columns if use.key == key), "")
        return _("{column}, as given").format(column=name or label(key))

    def columns(self) -> list[OwnColumn]:
        return [OwnColumn(key=aside_key(key), heading=self.heading(key)) for key in self._keys]
