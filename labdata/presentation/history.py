"""A record's history as blocks."""

import json
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from labdata.accounts.models import Actor
from labdata.display.blocks import Block, Heading, Table, Text
from labdata.display.text import BLANK, decimal_mark, heading, is_blank, message, shown
from labdata.presentation.cracks.photos import IN_HISTORY
from labdata.records.history import Change, versions
from labdata.records.models import Record


def history_blocks(actor: Actor, record: Record) -> list[Block]:
    actions = {"created": _("Created"), "changed": _("Changed"), "deleted": _("Deleted")}
    blocks: list[Block] = []
    for version in versions(actor, record):
        rows = [
            [
                _name(change),
                *(_of_field(type(record), change.field, v) for v in (change.before, change.after)),
            ]
            for change in version.changes
        ]
        blocks += [
            Heading(_(version.reason) if version.reason else actions[version.action]),
            Text(f"{version.user or BLANK} · {shown(version.at)}", "small"),
            Table([_("Field"), _("Before"), _("After")], rows),
        ]
    return blocks


def _name(change: Change) -> str:
    key = change.field.partition(".")[2]
    return capfirst(f"{change.label}: {heading(key)}" if key else change.label)


def _of_field(model: Any, name: str, value: Any) -> str:
    """A choice by its label, and a record's parts one to a line."""
    if value and name in getattr(model, "PARTS", ()):
        return "\n".join(_part(getattr(model, name).field.model, row) for row in value)
    if value and name in IN_HISTORY:
        return "\n".join(map(IN_HISTORY[name], value))
    choices = next((field.choices for field in model._meta.fields if field.name == name), None)
    return str(dict(choices)[value]) if choices and value in dict(choices) else _value(value)


def _part(model: Any, row: dict[str, Any]) -> str:
    labels = {field.name: field.verbose_name for field in model._meta.fields}
    given = (name for name, value in row.items() if not is_blank(value))
    texts = (f"{labels.get(name, name)}: {_of_field(model, name, row[name])}" for name in given)
    return "; ".join(texts).replace("\n", " ")


def _value(value: Any) -> str:
    if isinstance(value, list):
        return "\n".join(
            message(item) if _is_note(item) else _value(item).replace("\n", " ") for item in value
        )
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    # More digits than elsewhere: a small correction must not look like no change.
    return f"{value:.7g}".replace(".", decimal_mark()) if isinstance(value, float) else shown(value)


def _is_note(item: Any) -> bool:
    return isinstance(item, dict) and item.keys() == {"code", "message", "template", "values"}
