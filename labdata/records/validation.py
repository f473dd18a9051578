"""Checks a record and its parts before they are saved."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import connection, models
from django.utils.translation import gettext as _

from labdata.records.checks.impossible import refuse_impossible, refuse_impossible_parts
from labdata.records.models import CampaignRecord, Part, Record


class Passed:
    """The values that each field has passed, so that a table's column is checked once for each value in it.

    It makes no query. The caller has just read, or is about to write, every record that a link names.
    """

    def __init__(self) -> None:
        self._columns: dict[type, list[tuple[str, set[Any]]]] = {}
        self._links: dict[type, set[str]] = {}
        self._may_be_empty: dict[type, list[str]] = {}

    def clean(self, row: models.Model) -> None:
        model, values = type(row), vars(row)
        if model not in self._columns:
            fields = model._meta.concrete_fields
            self._links[model] = {field.name for field in fields if field.is_relation or field.primary_key}
            whole = [f for f in fields if isinstance(f, models.JSONField | models.FileField)]
            self._may_be_empty[model] = [field.name for field in whole if field.blank]
            plain = (field.name for field in fields if field not in whole)
            self._columns[model] = [(name, set()) for name in plain if name not in self._links[model]]
        known = {name for name, passed in self._columns[model] if values[name] in passed}
        unchecked = known | self._links[model]
        unchecked.update(name for name in self._may_be_empty[model] if not values[name])
        row.full_clean(unchecked, validate_unique=False, validate_constraints=False)
        for name, passed in self._columns[model]:
            if name not in known:
                passed.add(values[name])


def validate(record: Record, stored: Record | None, passed: Passed | None = None) -> None:
    """All but the constraints, which the database checks as it saves. `explain` words its refusal."""
    if isinstance(record, CampaignRecord):
        _check_one_campaign(record, stored)
    try:
        _clean(record, passed)
    except ValidationError:
        if not passed:
            explain(record)
        raise
    refuse_impossible(record, stored)


def explain(record: Record) -> None:
    """Raise every problem at once, each at its field. This takes a query for each link and constraint."""
    try:
        record.full_clean()
    except ValidationError as error:
        errors = error.update_error_dict({})
        for problem in list(errors.get(NON_FIELD_ERRORS, ())):
            if problem.code == "unique_together" and problem.params:
                errors[NON_FIELD_ERRORS].remove(problem)
                errors.setdefault(problem.params["unique_check"][-1], []).append(problem)
        raise ValidationError({name: problems for name, problems in errors.items() if problems}) from None


def stored_links(record: models.Model) -> list[str]:
    """The foreign keys that name a stored row, found in one query. They need no further check."""
    quote = connection.ops.quote_name
    keys, probes = {}, []
    for field in record._meta.concrete_fields:
        if isinstance(field, models.ForeignKey) and _is_id(key := field.value_from_object(record), field):
            table, column = field.target_field.model._meta.db_table, str(field.target_field.column)
            keys[field.name] = key
            probes.append(f"EXISTS(SELECT 1 FROM {quote(table)} WHERE {quote(column)} = %s)")
    if not keys:
        return []
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(probes)}", list(keys.values()))
        return [name for name, exists in zip(keys, cursor.fetchone(), strict=True) if exists]


def validate_parts(record: Record, name: str, rows: Sequence[Part], passed: Passed | None = None) -> None:
    owner = getattr(type(record), name).field.name
    problems = []
    for number, part in enumerate(rows, 1):
        try:
            _clean(part, passed, owner)
        except ValidationError as error:
            problems += [
                _("Row {row}, {column}: {problem}").format(row=number, column=column, problem=" ".join(texts))
                for column, texts in error.message_dict.items()
            ]
    if problems:
        raise ValidationError({name: problems})
    refuse_impossible_parts(record, name, rows)


def _clean(row: models.Model, passed: Passed | None, *unchecked: str) -> None:
    if passed:
        passed.clean(row)
    else:
        row.full_clean([*unchecked, *stored_links(row)], validate_unique=False, validate_constraints=False)


def _is_id(key: Any, field: "models.ForeignKey[Any, Any]") -> bool:
    return type(key) is int and 0 < key < 2**63 and isinstance(field.target_field, models.IntegerField)


def _check_one_campaign(record: CampaignRecord, stored: Any) -> None:
    if stored and stored.campaign_id != record.campaign_id:
        raise ValidationError({"campaign": _("A record cannot move to another campaign.")})
    for field in record._meta.concrete_fields:
        if field.is_relation and getattr(record, field.attname) is not None:
            target = getattr(record, field.name)
            if getattr(target, "campaign_id", record.campaign_id) != record.campaign_id:
                raise ValidationError({field.name: _("This belongs to another campaign.")})
