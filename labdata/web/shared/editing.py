"""The page that creates or changes a record, with its parts."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from labdata.display.blocks import Block
from labdata.display.text import message
from labdata.records.access import require_writer
from labdata.records.checks.impossible import impossible_values
from labdata.records.checks.unlikely import open_warnings
from labdata.records.models import Record
from labdata.records.services import save_record
from labdata.records.validation import explain, validate_parts
from labdata.web.shared.forms import RecordForm, refusal_on


def edit_page(
    request: HttpRequest,
    record: Record,
    form_class: type[RecordForm],
    *,
    title: str,
    back: str,
    parts: Mapping[str, type[RecordForm]] | None = None,
    template: str = "records/form.html",
    blocks: Sequence[Block] = (),
    parts_from: Record | None = None,
) -> HttpResponse:
    """A new record's fields can be preset in the query string, and its parts from another record."""
    require_writer(request.user, record)
    data = request.POST if request.method == "POST" else None
    scope: dict[str, Any] = {"user": request.user, "campaign": getattr(request, "campaign", None)}
    preset = {} if record.pk else request.GET.dict()
    form = form_class(data, instance=record, initial=preset, **scope)
    # Sent back with the form, so that a colleague's change in between is noticed.
    form.fields["version"] = forms.IntegerField(
        widget=forms.HiddenInput, initial=record.version, required=bool(record.pk)
    )
    formsets = {
        name: _formset(parts_from or record, name, part, data, scope) for name, part in (parts or {}).items()
    }

    if data is not None and all([form.is_valid(), *(formset.is_valid() for formset in formsets.values())]):
        record.version = form.cleaned_data["version"] if record.pk else 0
        with refusal_on(form):
            save_record(
                request.user, record, parts={name: _rows(formset) for name, formset in formsets.items()}
            )
            messages.success(request, _("Saved: {record}").format(record=record))
            # Otherwise the record's own page shows them.
            for warning in open_warnings([record])[0] if "another" in data else ():
                messages.warning(request, f"{record}: {message(warning)}")
            return redirect(request.get_full_path() if "another" in data else record)
    if data is not None and form.lists_all_errors:
        _add_other_errors(form, record, formsets)
    tables = [(capfirst(rows.form._meta.model._meta.verbose_name_plural), rows) for rows in formsets.values()]
    context = {"title": title, "form": form, "parts": tables, "record": record, "back": back}
    return render(request, template, context | {"blocks": blocks})


def _add_other_errors(form: RecordForm, record: Record, formsets: Mapping[str, Any]) -> None:
    """A service stops at its first stage that fails, and is not asked while a field is unreadable."""
    stored = type(record)._base_manager.filter(pk=record.pk).first()
    found = impossible_values(record, stored)
    try:
        explain(record)
    except ValidationError as error:
        found |= error.message_dict
    for name, problems in found.items():
        if name in form.fields and name not in form.errors:
            form.add_error(name, ValidationError(problems))
    for name, formset in formsets.items():
        try:
            validate_parts(record, name, _rows(formset) if formset.is_valid() else [])
        except ValidationError as error:
            for problem in (text for text in error.messages if text not in form.non_field_errors()):
                form.add_error(None, problem)


def _formset(record: Record, name: str, part: type[RecordForm], data: Any, scope: dict[str, Any]) -> Any:
    rows = [model_to_dict(row) for row in getattr(record, name).all()] if record.pk else []
    factory = forms.formset_factory(part, extra=0 if rows else 1, can_delete=True)
    return factory(data, initial=rows, prefix=name, form_kwargs=scope)


def _rows(formset: Any) -> list[Any]:
    return [form.instance for form in formset if form.cleaned_data and not form.cleaned_data["DELETE"]]
