"""The beam calculator and the planning of a test. Both are sent by GET, so that they can be shared."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from analysis.beam_calculator import plan_test, settings
from analysis.beam_calculator.planned_test import beam_keys, candidate_models
from analysis.notes import InputError
from analysis.quantities import Origin
from labdata.display import text
from labdata.display.blocks import Block, Notices, Text
from labdata.exchange.demo.montesdeoca import SLUG as DEMO_CAMPAIGN
from labdata.presentation.calculator.beam_checks import planned_test_blocks
from labdata.presentation.calculator.beam_study import study_blocks
from labdata.presentation.models.calculations import model_cell
from labdata.studies.beam_calculator import study_beam, usable_mixes
from labdata.studies.specimen_inputs import planned_beam
from labdata.web.calculator.form import PRINTED, CalculatorForm, form_data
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

_MODES = ("shear", "flexure")
_STIRRUPS = ("asw_mm2", "stirrup_spacing_mm", "stirrup_fy_mpa")
# Hinojosa (2018), beam VF06, and the machine that it was planned for.
_PLANNED_EXAMPLE = {
    **{"b_mm": 100, "h_mm": 120, "d_mm": 100, "a_mm": 323.33, "as_mm2": 402, "fy_mpa": 420, "fc_mpa": 28},
    **{"da_mm": 9.5, "vf_pct": 0.6, "lf_df": 66.67, "fibre_ft_mpa": 1160, "fibre_type": "hooked"},
}
_EXAMPLE_MACHINE = {"machine_kn": 100}


def calculator(request: HttpRequest) -> HttpResponse:
    start, about = _starting_values(request)
    form = CalculatorForm(form_data(start) | request.GET.dict(), request.user)
    blocks: list[Block] = []
    if form.is_valid():
        try:
            blocks = study_blocks(study_beam(**form.study_arguments()))
        except InputError as error:
            form.refuse(error)
    context = {
        "title": _("Beam calculator"),
        "actions": [
            Action(_("A published example: the tank roof"), f"{request.path}?preset=montesdeoca_2022"),
            Action(_("Plan a test"), reverse("calculator-test")),
        ],
        "form": form,
        "blocks": [Text(about, "small"), Notices(form.problems(), "bad"), *blocks],
    }
    return render(request, "models/worksheet.html", context)


def _starting_values(request: HttpRequest) -> tuple[dict[str, Any], str]:
    """What the address leaves open comes from a preset, or from the example if it describes no beam."""
    names_a_mix = any(key in request.GET for key in ("mix", *settings.CONCRETE, *settings.TYPED_MIX))
    if preset := settings.PRESETS.get(request.GET.get("preset", "")):
        about = _("The water-tank roof of Montesdeoca López (2022), with the source's own options.")
        return {**preset, "mix": "" if names_a_mix else f"{PRINTED}3D-30"}, about
    if any(key in request.GET for key in settings.NEEDED):
        return {}, ""
    about = _("A worked example with a synthetic beam. Enter your own section, span and loads.")
    if names_a_mix:
        return dict(settings.EXAMPLE_BEAM), about
    demo = usable_mixes(request.user).filter(campaign__slug=DEMO_CAMPAIGN, code="3D-60").first()
    return {**settings.EXAMPLE_BEAM, **({"mix": str(demo.pk)} if demo else settings.EXAMPLE_MIX)}, about


def planned_test(request: HttpRequest) -> HttpResponse:
    keys = beam_keys()
    specimen = asked_specimen(request, keys)
    start: dict[str, str] = {}
    origins: dict[str, str] = {}
    about = ""
    if specimen:
        row = planned_beam(specimen)
        start, origins, about = as_typed(row.values), row.origins, from_specimen(specimen)
    elif not any(key in request.GET for key in keys):
        start = as_typed(_PLANNED_EXAMPLE | _EXAMPLE_MACHINE)
        about = _("A worked example: beam VF06 of Hinojosa (2018). Enter your own beam, with mean strengths.")
    data: dict[str, Any] = as_typed({"reserve": settings.RESERVE.default}) | start | request.GET.dict()
    data |= {f"{mode}_models": request.GET.getlist(f"{mode}_models") for mode in _MODES}
    doubtful = [
        f"{text.symbol(key)} ({text.ORIGIN_LABELS[Origin(origin)]})"
        for key, origin in unchanged_origins(origins, start, data).items()
        if origin in (Origin.ESTIMATED, Origin.ASSUMED) and data[key] != "0"
    ]
    unmeasured = [_("Not measured: {inputs}.").format(inputs=", ".join(doubtful))] if doubtful else []
    form = _planning_form(data, keys)
    blocks: list[Block] = []
    if form.is_valid():
        asked = form.given(("a_mm", "machine_kn", "reserve"))
        asked |= {f"{mode}_models": form.cleaned_data[f"{mode}_models"] or None for mode in _MODES}
        try:
            plan = plan_test(beam=form.given(keys), **asked)
            blocks = planned_test_blocks(plan, asked.get("machine_kn"), unmeasured)
        except InputError as error:
            form.refuse(error)
    actions = [Action(_("Beam calculator"), reverse("calculator"))]
    if specimen:
        actions.insert(0, Action(_("Back to the specimen"), specimen.get_absolute_url()))
    context = {
        "title": _("Plan a test"),
        "actions": actions,
        "form": form,
        "specimen": specimen,
        "blocks": [Text(about, "small"), Notices(form.problems(), "bad"), *blocks],
    }
    return render(request, "models/worksheet.html", context)


def _planning_form(data: dict[str, Any], keys: list[str]) -> GroupedForm:
    fields = {key: quantity_field(key, data.get(key, "")) for key in keys}
    for key in ("b_mm", "d_mm", "a_mm", "as_mm2"):
        fields[key].required = True
    fields |= {option.key: setting_field(option) for option in (settings.MACHINE, settings.RESERVE)}
    for mode, label in zip(_MODES, (_("Shear"), _("Flexure")), strict=True):
        fields[f"{mode}_models"] = forms.MultipleChoiceField(
            label=label,
            choices=[(model.key, model_cell(model).text) for model in candidate_models(mode)],
            required=False,
            widget=forms.CheckboxSelectMultiple,
            help_text=_("With none ticked, the models that suit the beam best are taken."),
        )
    models = [f"{mode}_models" for mode in _MODES]
    further = [key for key in keys if key not in (*_PLANNED_EXAMPLE, *_STIRRUPS)]
    groups = [
        (_("Machine"), ["machine_kn", "reserve"], False),
        (_("Beam"), [*_PLANNED_EXAMPLE, *(key for key in further if data.get(key))], False),
        (_("Stirrups"), _STIRRUPS, not any(data.get(key) for key in _STIRRUPS)),
        (_("Further inputs"), sorted((key for key in further if not data.get(key)), key=text.label), True),
        (_("Models"), models, not any(data[name] for name in models)),
    ]
    return GroupedForm(data, fields, groups)


urlpatterns = [
    path("calculator/", calculator, name="calculator"),
    path("calculator/test/", planned_test, name="calculator-test"),
]
