"""The forms that enter a test and review it."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.forms.models import fields_for_model
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.options import clean_options
from analysis.standards.typed_loads import peak_load_key
from labdata.display.text import title
from labdata.records.curves.beam_curves import deflection_models
from labdata.records.evaluation import reportable_results
from labdata.records.models import Campaign, Machine, Specimen, Test
from labdata.records.review import correctable_sizes
from labdata.web.shared.forms import NumberField, RecordForm, option_field

CIRCUMSTANCES = ("tested_on", "operator", "machine", "failure_mode", "notes")
_SUGGESTIONS = 200


class TestForm(RecordForm):
    """Beside the circumstances, the results and settings that the test's kind declares."""

    class Meta(RecordForm.Meta):
        model = Test
        fields = CIRCUMSTANCES

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        test, kind = self.instance, self.instance.standard
        self.fields["machine"].widget.attrs["list"] = "machines"
        self.machines = Machine.objects.values_list("name", flat=True)
        self._load = ("load_kn",) if kind.accepts_typed_load and not test.series else ()
        # The peak load has one field, whether it is the only source or one of the reported values.
        self._load_key = peak_load_key(kind) if self._load else None
        self._results = [] if test.series else [k for k in reportable_results(test) if k != self._load_key]
        self._options = kind.options if test.series or self._load else ()
        for name in self._load:
            load = test.load_kn or test.reported.get(self._load_key)
            self.fields[name] = NumberField(label=_("Peak load (kN)"), initial=load, required=False)
            self.fields[name].widget.attrs["autofocus"] = True
        for key in self._results:
            # Prefixed, because a beam's cracking load is both a result and a setting.
            field = NumberField(label=title(key), initial=test.reported.get(key), required=False)
            self.fields[f"result_{key}"] = field
        for option in self._options:
            self.fields[option.key] = option_field(option)
            self.fields[option.key].initial = option.clean(test.parameters.get(option.key))

    def grouped(self) -> list[tuple[Any, list[forms.BoundField], str]]:
        groups: list[tuple[Any, Sequence[str]]] = [
            (_("From the machine's display"), self._load),
            (
                _("Results as reported"),
                [f"result_{key}" for key in self._results],
            ),
            (_("Settings"), [option.key for option in self._options]),
            (_("Circumstances"), CIRCUMSTANCES),
        ]
        return [(legend, [self[name] for name in names], "") for legend, names in groups if names]

    def _post_clean(self) -> None:
        super()._post_clean()
        if self.errors:
            return
        test, typed = self.instance, self.cleaned_data
        was_reported = self._load_key in test.reported
        test.load_kn = typed.get("load_kn")
        test.reported = {key: value for key in self._results if (value := typed[f"result_{key}"]) is not None}
        chosen = {option.key: option.clean(typed[option.key]) for option in self._options}
        if self._load_key and test.load_kn and (test.reported or was_reported):
            if chosen.get("load_channel", "total") != "total":
                self.add_error("load_kn", gettext("Beside reported results, give the total load."))
            test.reported, test.load_kn = {**test.reported, self._load_key: test.load_kn}, None
        # The same settings spelled another way would evaluate the log again.
        if chosen and chosen != clean_options(self._options, test.parameters):
            test.parameters = {o.key: chosen[o.key] for o in self._options if chosen[o.key] != o.default}


def open_specimens(campaign: Campaign) -> QuerySet[Specimen]:
    """Those that can take a test: the untested, and beams."""
    counted = Test.objects.filter(specimen=OuterRef("pk")).exclude(status=Test.Status.VOID)
    return Specimen.objects.filter(Q(kind=Specimen.Kind.BEAM) | ~Exists(counted), campaign=campaign)


class SpecimenByCode(forms.Form):
    """A typed code with suggestions, since a campaign can hold too many specimens for a menu."""

    code = forms.CharField(
        label=_("Specimen code"),
        max_length=80,
        widget=forms.TextInput(attrs={"list": "specimen-codes", "autocomplete": "off"}),
    )

    def __init__(self, data: Any, campaign: Campaign, offered: QuerySet[Specimen]) -> None:
        super().__init__(data)
        self.campaign = campaign
        # Among the newest only: where nearly all are tested, the search would pass through every specimen.
        newest = campaign.specimen_set.order_by("-pk").values("pk")[: 5 * _SUGGESTIONS]
        self.suggestions = offered.filter(pk__in=newest).values_list("code", flat=True)[:_SUGGESTIONS]

    def clean_code(self) -> Specimen:
        code = self.cleaned_data["code"]
        if found := Specimen.objects.filter(campaign=self.campaign, code=code).first():
            return found
        raise ValidationError(gettext("This campaign has no specimen “{code}”.").format(code=code))


def move_form(test: Test, data: Any = None) -> SpecimenByCode:
    suited = open_specimens(test.campaign).filter(kind__in=test.standard.specimen_kinds)
    return SpecimenByCode(data, test.campaign, suited.exclude(pk=test.specimen_id))


def sizes_form(test: Test, data: Any = None) -> forms.Form:
    keys = correctable_sizes(test)
    form = forms.Form(data, initial={key: getattr(test.specimen, key) for key in keys})
    form.fields = fields_for_model(Specimen, keys, formfield_callback=RecordForm.Meta.formfield_callback)
    return form


class VoidForm(forms.Form):
    reason = forms.CharField(
        label=_("Why is the test void?"),
        widget=forms.Textarea(attrs={"rows": 2}),
        error_messages={"required": _("Say why the test is void.")},
    )


def _model_choices() -> list[tuple[str, str]]:
    return [(model.key, capfirst(gettext(model.title))) for model in deflection_models()]


class ModelsForm(forms.Form):
    model = forms.MultipleChoiceField(
        label=_("Deflection models"),
        choices=_model_choices,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
