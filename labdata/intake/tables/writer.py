"""Saves an import's records through the services, and notes what each row did or why it could not."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any, Generic

from django.core.exceptions import ValidationError
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from labdata.accounts.models import User
from labdata.display.text import BLANK, shown
from labdata.intake.tables.report import Change, Options, Outcome, Report, Row
from labdata.records.models import Campaign, Record
from labdata.records.services import save_record
from labdata.records.writing import Parts, R

_UNSHOWN = {"version", "created_at", "modified_at", "warnings", "inputs", "software_version", "reported"}


class Names(Generic[R]):
    """Stored records by name. Case and spaces may differ, where that leaves one record."""

    def __init__(self, records: Iterable[R]) -> None:
        self._exact = {str(record): record for record in records}
        self._loose: dict[str, list[R]] = {}
        for name, record in self._exact.items():
            self._loose.setdefault(_loosely(name), []).append(record)

    def get(self, name: str) -> R | None:
        alike = self._loose.get(_loosely(name), [])
        return self._exact.get(name) or (alike[0] if len(alike) == 1 else None)

    def add(self, record: R) -> None:
        self._exact[str(record)] = record

    def need(self, name: str, key: str, problem: str) -> R:
        """`problem` is the message for a missing one, with a place for its `name`."""
        if found := self.get(name):
            return found
        near = get_close_matches(name[:100], list(self._exact)[:2000], 1)
        hint = _("Did you mean “{name}”?").format(name=near[0]) if near else ""
        raise ValidationError({key: f"{problem.format(name=name)} {hint}".strip()})


def _loosely(name: str) -> str:
    return "".join(name.casefold().split())


class Writer:
    def __init__(self, user: User, campaign: Campaign, options: Options, report: Report, reason: str) -> None:
        self.user, self.campaign, self.options, self.report, self.reason = (
            user,
            campaign,
            options,
            report,
            reason,
        )
        self._unreadable = {problem.row for problem in report.errors}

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

    def agreed(self, rows: Sequence[Row], keys: Iterable[str]) -> dict[str, Any]:
        """The values that several rows give for one record. A blank agrees with anything."""
        first: dict[str, Row] = {}
        for row in rows:
            for key in keys:
                if key in row.values and first.setdefault(key, row).values[key] != row.values[key]:
                    problem = _("Row {row} gives {value} for the same record.")
                    self.report.refuse(
                        problem.format(row=first[key].line, value=_text(first[key].values[key])), row, key
                    )
        return {key: row.values[key] for key, row in first.items()}

    def save(self, row: Row, record: R, fields: Mapping[str, Any], parts: Parts | None = None) -> R:
        """Set the fields and save. A record that stays as it is needs no right to change it."""
        before = _described(record) if record.pk else None
        version = record.version
        differs = {
            name: value for name, value in fields.items() if not record.pk or getattr(record, name) != value
        }
        for name, value in differs.items():
            setattr(record, name, value)
        if differs or parts or not record.pk:
            save_record(self.user, record, parts=parts, reason=self.reason)
        changes = []
        if before is not None:
            after = _described(record)
            pairs = ((name, before.get(name, BLANK), after.get(name, BLANK)) for name in before | after)
            changes = [Change(*pair) for pair in pairs if pair[1] != pair[2]]
        action: Any = "created" if before is None else "unchanged" if record.version == version else "changed"
        self.report.outcomes.append(
            Outcome(row.line, str(record._meta.model_name), str(record), action, changes, record.pk)
        )
        return record


def _described(record: Record) -> dict[str, str]:
    found = {}
    for field in record._meta.concrete_fields:
        value = getattr(record, field.name) if field.name not in _UNSHOWN else None
        if field.name == "parts_snapshot":
            for name, rows in record.parts_snapshot.items():
                label = getattr(type(record), name).field.model._meta.verbose_name_plural
                found[capfirst(str(label))] = "; ".join(_text(list(part.values())) for part in rows) or BLANK
        elif isinstance(value, dict):
            found |= {key: _text(item) for key, item in value.items() if field.name != "origins"}
        elif value not in (None, ""):
            found[capfirst(str(field.verbose_name))] = _text(value)
    return found


def _text(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(_text(item) for item in value if item not in (None, ""))
    # More digits than elsewhere: a small correction must not look like no change.
    return f"{value:.10g}" if isinstance(value, float) else shown(value)


def picked(values: Mapping[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    return {key: values[key] for key in keys if key in values}


def required(row: Row, key: str) -> Any:
    if key not in row.values:
        raise ValidationError({key: _("This cell cannot be empty.")})
    return row.values[key]
