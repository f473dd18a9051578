"""The pages of the prediction models, all made from the registry."""

import unicodedata
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext, gettext_lazy

from analysis.models import Model, all_models, get_model, predict
from analysis.models.examples import EXAMPLE_OPTIONS, example_inputs
from analysis.models.input_keys import form_keys, needs_value
from analysis.models.registry import EVIDENCE_LABELS, FAMILIES
from analysis.notes import InputError, plain
from labdata.display import text
from labdata.display.blocks import Block, Cell, Heading, Notices, Table, Text
from labdata.exchange.formats.csv_writer import csv_lines
from labdata.exchange.predictions import predict_table, read_pairs, read_upload
from labdata.presentation.models import calculations
from labdata.studies.specimen_inputs import inputs_of
from labdata.web.shared.downloads import excel_form
from labdata.web.shared.listing import Action
from labdata.web.shared.quantity_forms import (
    GroupedForm,
    as_typed,
    asked_specimen,
    from_specimen,
    quantity_field,
    setting_field,
    unchanged_origins,
)


class ModelFilter(forms.Form):
    q = forms.CharField(label=gettext_lazy("Search"), required=False)
    family = forms.ChoiceField(
        label=gettext_lazy("Family"),
        choices=lambda: [("", gettext("all")), *((key, gettext(name)) for key, name in FAMILIES.items())],
        required=False,
    )
    evidence = forms.ChoiceField(
        label=gettext_lazy("Evidence"),
        choices=lambda: [("", gettext("all")), *((k, gettext(name)) for k, name in EVIDENCE_LABELS.items())],
        required=False,
    )


def model_list(request: HttpRequest) -> HttpResponse:
    filters = ModelFilter(request.GET)
    found = [m for m in all_models() if _matches(m, **filters.cleaned_data)] if filters.is_valid() else []
    headings = [gettext("Model"), gettext("Key"), gettext("Predicts"), gettext("Evidence"), gettext("Caveat")]
    blocks: list[Block] = []
    for family, name in FAMILIES.items():
        if rows := [_listed(model) for model in found if model.family == family]:
            blocks += [Heading(gettext(name)), Table(headings, rows)]
    context = {
        "title": gettext("Models"),
        "kicker": gettext("Open one to try it on a beam or on a whole table"),
        "filters": filters,
        "filtered": any(request.GET.get(name) for name in filters.fields),
        "blocks": blocks,
        "empty": gettext("Nothing matches this search."),
    }
    return render(request, "models/list.html", context)


def _matches(model: Model, q: str, family: str, evidence: str) -> bool:
    words = [model.key, gettext(model.title), model.citation, gettext(FAMILIES[model.family])]
    known = _without_accents(" ".join([*words, *model.outputs, *map(text.label, model.outputs)]))
    wanted = _without_accents(q).split()
    return (
        family in ("", model.family) and evidence in ("", model.evidence) and all(w in known for w in wanted)
    )


def _without_accents(words: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", words.casefold()) if not unicodedata.combining(c))


def _listed(model: Model) -> list[str | Cell]:
    return [
        Cell(gettext(model.title), calculations.model_url(model)),
        model.key,
        ", ".join(map(text.symbol, model.outputs[: 2 if model.family == "cracking" else 1])),
        calculations.evidence_cell(model),
        gettext(model.caveat) if model.caveat else "",
    ]


def model_page(request: HttpRequest, key: str) -> HttpResponse:
    model = _find(key)
    keys, example = form_keys(model), example_inputs(model)
    settings = _default_settings(model)
    specimen = asked_specimen(request, keys)
    start: dict[str, str] = {}
    origins: dict[str, str] = {}
    about = ""
    if specimen:
        row = inputs_of(specimen, keys)
        start, origins = as_typed(row.values), row.origins
        about = from_specimen(specimen)
    elif not any(name in request.GET for name in keys):
        start = as_typed(example | EXAMPLE_OPTIONS.get(model.key, {}))
        about = gettext("A synthetic example. Type your own values, in the units shown.")
    data = as_typed(settings) | start | request.GET.dict()

    main = [name for name in keys if name in example or needs_value(model, name) or data.get(name)]
    fields = {name: quantity_field(name, data.get(name, "")) for name in keys}
    fields |= {option.key: setting_field(option) for option in model.options}
    groups = [
        (gettext("Inputs"), main, False),
        (gettext("Further inputs"), [name for name in keys if name not in main], True),
        (gettext("Settings of the model"), list(settings), False),
    ]
    form = GroupedForm(data, fields, groups)
    blocks = _calculation(model, form, keys, unchanged_origins(origins, start, data))
    actions = [Action(gettext("Apply to a table"), reverse("model-table", args=[key]))]
    if specimen:
        actions.insert(0, Action(gettext("Back to the specimen"), specimen.get_absolute_url()))
    context = {
        "title": gettext(model.title),
        "kicker": gettext(FAMILIES[model.family]),
        "actions": actions,
        "form": form,
        "specimen": specimen,
        "blocks": [Text(about, "small"), *blocks, calculations.validity_table(model)],
    }
    return render(request, "models/worksheet.html", context)


def _calculation(model: Model, form: GroupedForm, keys: list[str], origins: dict[str, str]) -> list[Block]:
    if form.is_valid():
        try:
            prediction = predict(model, form.given(keys), form.given(_default_settings(model)))
            return calculations.calculation_blocks(prediction, 0, origins)
        except InputError as error:
            form.refuse(error)
    return [
        Notices(form.problems(), "bad"),
        calculations.caveat_notice(model),
        calculations.source_facts(model),
    ]


class TableForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("Table"),
        help_text=gettext_lazy("CSV or a workbook, with a row for each specimen."),
    )
    fill = forms.CharField(
        label=gettext_lazy("Values for blanks"),
        required=False,
        help_text=gettext_lazy("Such as fy_mpa=500 da_mm=20. They are marked as assumed."),
    )
    columns = forms.CharField(
        label=gettext_lazy("Meanings of columns"),
        required=False,
        help_text=gettext_lazy("Only for headings that are not understood, such as Ancho=b_mm:cm; D=h_mm."),
    )


def table_page(request: HttpRequest, key: str) -> HttpResponse:
    """Takes a table and answers with the same table and the model's outputs. Nothing is stored."""
    model = _find(key)
    if "example" in request.GET:
        example = example_inputs(model)
        lines = csv_lines(
            ["specimen", *example], [["synthetic example", *example.values()]], excel=excel_form()
        )
        return _download("".join(lines), f"{key}-example.csv")
    sent = (request.POST, request.FILES) if request.method == "POST" else (None, None)
    form = TableForm(sent[0], sent[1], initial=as_typed(_default_settings(model)))
    form.fields |= {option.key: setting_field(option) for option in model.options}
    if form.is_valid():
        asked = form.cleaned_data
        try:
            options = {option.key: asked[option.key] for option in model.options}
            fill = read_pairs(asked["fill"].split(), field="fill")
            table = read_upload(asked["file"], columns=asked["columns"].split(";"))
            predicted = predict_table(model, table, options=options, fill=fill)
            predicted.require_a_result()
            return _download(predicted.as_csv(text.message, for_spreadsheet=True), f"{key}.csv")
        except InputError as error:
            form.add_error(error.field if error.field in form.fields else "file", text.message(error.note))
    about = gettext(
        "Your table comes back with the model's outputs added. The column “skipped” says why a row has no "
        "result, “warnings” what to watch, and “inferred” which inputs were estimated or assumed."
    )
    context = {
        "title": gettext(model.title),
        "kicker": gettext("Apply to a table"),
        "actions": [Action(gettext("Example table"), f"{request.path}?example=1")],
        "blocks": [Text(about), calculations.caveat_notice(model)],
        "form": form,
        "submit": gettext("Calculate and download"),
        "back": calculations.model_url(model),
        "columns": [_columns_table(model)],
    }
    return render(request, "models/table.html", context)


def _columns_table(model: Model) -> Table:
    keys = sorted(dict.fromkeys([*model.inputs, *form_keys(model)]), key=lambda k: not needs_value(model, k))
    return Table(
        [gettext("Heading"), gettext("Quantity"), gettext("Needed")],
        [[key, text.title(key), gettext("yes") if needs_value(model, key) else ""] for key in keys],
        gettext("Columns that the model reads"),
        gettext("A value that follows from others may be left out, such as a_d beside a_mm and d_mm."),
    )


def _download(content: str, name: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, name) or ""}
    # Without the byte order mark, Excel garbles the Greek letters of the warnings.
    return HttpResponse("\ufeff" + content.removeprefix("\ufeff"), "text/csv; charset=utf-8", headers=headers)


def _default_settings(model: Model) -> dict[str, Any]:
    return {option.key: option.default for option in model.options}


def _find(key: str) -> Model:
    try:
        return get_model(key)
    except InputError as error:
        raise Http404(plain(str(error))) from error


urlpatterns = [
    path("models/", model_list, name="model-list"),
    path("models/<slug:key>/", model_page, name="model-detail"),
    path("models/<slug:key>/table/", table_page, name="model-table"),
]
