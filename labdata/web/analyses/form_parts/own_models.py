"""The rows in which a ranking or a crack comparison takes the user's own models."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.formulas import parse_formula
from analysis.notes import InputError
from labdata.display.text import message, typed
from labdata.web.analyses.base_form import AnalysisForm
from labdata.web.analyses.form_parts.statistics import column_choices
from labdata.web.shared.forms import parse_number
from labdata.web.shared.level_lists import split_list


class OwnModelRow(forms.Form):
    title = forms.CharField(
        label=_("Name"), max_length=100, required=False, widget=forms.TextInput({"size": 12})
    )
    output = forms.ChoiceField()
    formula = forms.CharField(
        label=_("Formula or column"), max_length=1000, widget=forms.TextInput({"size": 44})
    )
    constants = forms.CharField(label=_("Constants"), required=False, widget=forms.TextInput({"size": 14}))
    fit = forms.BooleanField(label=_("Fit them"), required=False)

    def __init__(self, *args: Any, outputs: Sequence[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["output"] = forms.ChoiceField(
            label=_("Predicts"), choices=column_choices(outputs), initial=outputs[0]
        )

    def clean_formula(self) -> str:
        try:
            return parse_formula(self.cleaned_data["formula"]).text
        except InputError as error:
            raise ValidationError(message(error.note)) from None

    def clean_constants(self) -> dict[str, float]:
        pairs = [item.partition("=") for item in split_list(self.cleaned_data["constants"])]
        constants = {name.strip(): parse_number(value) for name, sign, value in pairs if sign}
        if len(constants) < len(pairs):
            raise ValidationError(gettext("Give each constant once, with its value: a = 0.2; b = 1."))
        return constants


def own_model_table(
    form: AnalysisForm, parameters: Mapping[str, Any], outputs: Sequence[str]
) -> tuple[str, Any, str]:
    """The legend, the rows and the help below them."""
    initial = [
        {
            **own,
            "constants": "; ".join(f"{name} = {typed(value)}" for name, value in own["constants"].items()),
        }
        for own in parameters.get("own_models", ())
    ]
    about = gettext(
        "Write the key of a column that holds predictions, or a formula of columns and constants, such as "
        "a * sqrt(fc_mpa) * b_mm * d_mm / 1000 with the constant a = 0.2. It must give the unit shown. "
        "Fitted constants start from your values."
    )
    return gettext("Own models"), form.rows_of(OwnModelRow, "own", initial, outputs=outputs), about
