"""Puts an import's records into a plan, and notes what each row does or why it cannot."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any, Generic, TypeVar

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labdata.display.text import message
from labdata.intake.models import TableImport
from labdata.intake.tables.outcomes import as_text, outcome_of
from labdata.intake.tables.report import Options, Question, Report, Row
from labdata.records.bulk.plan import Plan
from labdata.records.checks.unlikely import open_warnings
from labdata.records.models import Record, Test
from labdata.records.writing import Parts, R

_T = TypeVar("_T")
_LINES_NAMED = 8
# The search for a like name is slow, and nobody reads more hints than these.
_HINTS = 50


class Names(Generic[_T]):
    """Stored records by name. Case and spaces may differ, where that leaves one record."""

    def __init__(self, records: Iterable[_T]) -> None:
        self._exact = {str(record): record for record in records}
        self._stored = list(self._exact)[:2000]
        self._loose: dict[str, list[_T]] = {}
        self._hints = 0
        for name, record in self._exact.items():
            self._loose.setdefault(_loosely(name), []).append(record)

    def get(self, name: str) -> _T | None:
        if name in self._exact:
            return self._exact[name]
        alike = self._loose.get(_loosely(name), [])
        return alike[0] if len(alike) == 1 else None

    def add(self, record: _T) -> None:
        self._exact[str(record)] = record

    def hint(self, name: str) -> str:
        self._hints += 1
        near = get_close_matches(name[:100], self._stored, 1) if self._hints <= _HINTS else ()
        return _("Did you mean “{name}”?").format(name=near[0]) if near else ""

    def need(self, name: str, key: str, problem: str) -> _T:
        """`problem` is the message for a missing one, with a place for its `name`."""
        if (found := self.get(name)) is not None:
            return found
        raise ValidationError({key: f"{problem.format(name=name)} {self.hint(name)}".strip()})


def _loosely(name: str) -> str:
    return "".join(name.casefold().split())


class Writer:
    """`earlier` is an import of the same sheet of the same file that has not been undone."""

    def __init__(
        self,
        plan: Plan,
        options: Options,
        report: Report,
        earlier: TableImport | None,
        progress: Callable[[float], None],
    ) -> None:
        self.plan, self.user, self.campaign = plan, plan.user, plan.campaign
        self.options, self.report, self.earlier, self.progress = options, report, earlier, progress
        self._unreadable = {problem.row for problem in report.errors}
        self._records: dict[int, tuple[Row, Record]] = {}
        self._remarks: dict[tuple[str, str], tuple[str, dict[int, Row]]] = {}

    def readable(self, *rows: Row) -> bool:
        return not any(row.line in self._unreadable for row in rows)

    def has_column(self, key: str) -> bool:
        return bool(self.report.heading_of(key))

    @contextmanager
    def at(self, row: Row, **columns: str) -> Iterator[None]:
        """A refusal inside becomes errors of this row. `columns` has the key for a field of another name."""
        try:
            yield
        except ValidationError as error:
            for name, problems in error.update_error_dict({}).items():
                for text in ValidationError(problems).messages:
                    self.report.refuse(text, row, columns.get(name, name))

    def ask(self, question: Question, *, needed: bool = True) -> None:
        """Once, however many rows raise it."""
        asked = self.report.questions if needed else self.report.offers
        if all(other.option != question.option for other in asked):
            asked.append(question)

    def remark(self, topic: str, text: str, row: Row, key: str = "") -> None:
        """One warning for all rows with this topic and column: the first one's, with the others' lines."""
        self._remarks.setdefault((topic, key), (text, {}))[1].setdefault(id(row), row)

    def agreed(self, rows: Sequence[Row], keys: Iterable[str]) -> dict[str, Any]:
        """The values that several rows give for one record. A blank agrees with anything."""
        first: dict[str, Row] = {}
        for row in rows:
            for key in keys:
                if key in row.values and first.setdefault(key, row).values[key] != row.values[key]:
                    problem = _("Row {row} gives {value} for the same record.")
                    self.report.refuse(
                        problem.format(row=first[key].line, value=as_text(first[key].values[key])), row, key
                    )
        return {key: row.values[key] for key, row in first.items()}

    def save(self, row: Row, record: R, fields: Mapping[str, Any], parts: Parts | None = None) -> R:
        self.plan.save(record, fields, parts)
        self.mention(row, record)
        return record

    def mention(self, row: Row, record: Record) -> None:
        """Give the record an outcome, at the first row that names it."""
        self._records.setdefault(id(record), (row, record))

    def add_warnings(self) -> None:
        """Once all rows are planned."""
        listed = [(row, record) for row, record in self._records.values() if self.plan.step_of(record)]
        for (row, record), notes in zip(listed, open_warnings([it for _row, it in listed]), strict=True):
            for note in notes:
                # A column's own values have had one warning for the whole column.
                if note["code"] != "implausible" or (isinstance(record, Test) and record.inputs):
                    self.remark(note["code"], message(note), row)
        for (_topic, key), (text, found) in self._remarks.items():
            first, *others = found.values()
            if lines := [str(line) for line in sorted({row.line for row in others} - {first.line})]:
                named = ", ".join(lines[:_LINES_NAMED] + ["…"] * (len(lines) > _LINES_NAMED))
                text += " " + _("Other rows like this: {count} ({rows}).").format(
                    count=len(lines), rows=named
                )
            self.report.warn(text, first, key)

    def add_outcomes(self) -> None:
        """After the write, if there is one, since that gives new records their ids."""
        listed = sorted(self._records.values(), key=lambda pair: pair[0].line)
        self.report.outcomes = [outcome_of(row.line, record, self.plan) for row, record in listed]


def picked(values: Mapping[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    return {key: values[key] for key in keys if key in values}


def required(row: Row, key: str) -> Any:
    if key not in row.values:
        raise ValidationError({key: _("This cell cannot be empty.")})
    return row.values[key]
