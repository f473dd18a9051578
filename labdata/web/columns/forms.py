from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.formulas import FUNCTIONS
from analysis.notes import plain
from labdata.display.text import title
from labdata.intake.meanings import possible_meanings, proposal_of
from labdata.records.models import OwnColumn
from labdata.web.shared.forms import RecordForm


class OwnColumnForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = OwnColumn
        fields = ["heading", "unit", "key", "formula"]
        help_texts = {"unit": _("Only a label. Changing it converts no value.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["key"].disabled = bool(self.instance.pk)
        self.fields["formula"].help_text = gettext(
            "Leave it blank for typed or imported values. Example: v_test_kn * 1000 / (b_mm * d_mm). "
            "Operators: + - * / ^. Functions: {functions}."
        ).format(functions=", ".join(FUNCTIONS))


class MeaningForm(forms.Form):
    quantity = forms.ChoiceField(label=_("The column holds"))
    unit = forms.CharField(
        label=_("Its values are in"),
        required=False,
        max_length=40,
        help_text=_("Such as cm, psi, kgf or %. Write - for a plain ratio."),
    )
    even_if_unusual = forms.BooleanField(label=_("Also if most values are then unusual"), required=False)

    def __init__(self, data: Any, column: OwnColumn) -> None:
        quantity, unit = proposal_of(column) or ("", column.unit)
        super().__init__(data, initial={"quantity": quantity, "unit": unit})
        titles = [(key, plain(title(key))) for key in possible_meanings()]
        menu: Any = self.fields["quantity"]
        menu.choices = [("", "—"), *sorted(titles, key=lambda choice: choice[1].casefold())]
