"""What an import does to a record, in words: made, left as it is, or changed from what to what."""

from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from labdata.display.text import BLANK, shown
from labdata.intake.tables.report import Change, Outcome
from labdata.records.bulk.plan import Plan
from labdata.records.models import Record

_UNSHOWN = {"version", "created_at", "modified_at", "warnings", "inputs", "software_version", "reported"}
_UNSHOWN |= {"toughness", "law_samples"}


def outcome_of(line: int, record: Record, plan: Plan) -> Outcome:
    step, changes = plan.step_of(record), []
    action: Any = "unchanged" if step is None else "changed" if step.stored else "created"
    if step and step.stored:
        before, after = _described(step.stored), _described(record)
        pairs = ((name, before.get(name, BLANK), after.get(name, BLANK)) for name in before | after)
        changes = [Change(*pair) for pair in pairs if pair[1] != pair[2]]
    elif plan.evaluates_log_of(record):
        action, changes = "changed", [Change(capfirst(_("results")), BLANK, _("Re-evaluated"))]
    key = record.pk if record.pk > 0 else None
    return Outcome(line, str(record._meta.model_name), str(record), action, changes, key)


def as_text(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(as_text(item) for item in value if item not in (None, ""))
    # More digits than elsewhere: a small correction must not look like no change.
    return f"{value:.10g}" if isinstance(value, float) else shown(value)


def _described(record: Record) -> dict[str, str]:
    found = {}
    for field in record._meta.concrete_fields:
        value = getattr(record, field.name) if field.name not in {*_UNSHOWN, "campaign"} else None
        if field.name == "parts_snapshot":
            for name, rows in record.parts_snapshot.items():
                label = getattr(type(record), name).field.model._meta.verbose_name_plural
                found[capfirst(str(label))] = "; ".join(as_text(list(it.values())) for it in rows) or BLANK
        elif isinstance(value, dict):
            found |= {key: as_text(item) for key, item in value.items() if field.name != "origins"}
        elif value not in (None, ""):
            found[capfirst(str(field.verbose_name))] = as_text(value)
    return found
