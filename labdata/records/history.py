"""A record's versions as changes: who, when, before and after."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import models

from labdata.accounts.models import Actor
from labdata.accounts.services import signed_in
from labdata.records.models import Record

_UNSHOWN = {"id", "version", "created_at", "campaign", "curve_file", "data", "resolved_mapping", "created_by"}
_UNSHOWN |= {"toughness", "law_samples"}
ACTIONS = {"+": "created", "~": "changed", "-": "deleted"}


@dataclass(frozen=True)
class Change:
    field: str
    label: str
    before: Any
    after: Any


@dataclass(frozen=True)
class Version:
    version: int
    at: datetime
    user: str
    action: str
    reason: str
    changes: list[Change]


def versions(actor: Actor, record: Record) -> list[Version]:
    """The newest first. History names people and withdrawn values, so it is not shown to the public."""
    signed_in(actor)
    found: list[Version] = []
    before: dict[str, tuple[str, Any]] = {}
    names: dict[tuple[str, Any], str] = {}
    for entry in record.history.select_related("history_user").order_by("history_id"):
        after = _values(record, entry, names)
        changes = [
            Change(name, (after.get(name) or before[name])[0], old, new)
            for name in after | before
            if (old := before.get(name, ("", None))[1]) != (new := after.get(name, ("", None))[1])
        ]
        user, action = str(entry.history_user or ""), ACTIONS[entry.history_type]
        found.append(
            Version(
                entry.version, entry.history_date, user, action, entry.history_change_reason or "", changes
            )
        )
        before = after
    return found[::-1]


def _values(record: Record, entry: Any, names: dict[tuple[str, Any], str]) -> dict[str, tuple[str, Any]]:
    """Each field's label and value. A dictionary of quantities is spread out, to show which one changed."""
    values: dict[str, tuple[str, Any]] = {}
    for field in record._meta.concrete_fields:
        value = getattr(entry, field.attname, None)
        if field.name in _UNSHOWN or value is None or value in ("", [], {}):
            continue
        if field.name == "parts_snapshot":
            for name, rows in value.items():
                label = getattr(type(record), name).field.model._meta.verbose_name_plural
                values[name] = (str(label), rows or None)
        elif field.name in ("values", "reported", "results", "inputs", "parameters"):
            values |= {f"{field.name}.{key}": (str(field.verbose_name), item) for key, item in value.items()}
        elif isinstance(field, models.ForeignKey):
            if (field.name, value) not in names:
                target = field.related_model._base_manager.filter(pk=value).first()
                names[field.name, value] = str(target or f"#{value}")
            values[field.name] = (str(field.verbose_name), names[field.name, value])
        else:
            values[field.name] = (str(field.verbose_name), value)
    return values
