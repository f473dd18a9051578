from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labdata.web.analyses.form_parts.column_rows import FilterRow, typed_filters
from labdata.web.analyses.form_parts.statistics import StatisticsForm, column_choices
from labdata.web.analyses.form_parts.tables import rows_in


class MixComparisonForm(StatisticsForm):
    kind = "mix_comparison"
    page_template = "analyses/mix_comparison_form.html"
    plain_settings = ("by",)

    by = forms.ChoiceField(
        label=_("Groups"), help_text=_("The mix, or any column with a few different values.")
    )

    def build(self, parameters: Mapping[str, Any], query: Mapping[str, Any]) -> None:
        super().build(parameters, query)
        self.choices_of("by", column_choices(["mix", *self.varying, "campaign", self.initial["by"]]))
        filters = typed_filters(parameters)
        columns = column_choices([*self.table.columns, *(rule["column"] for rule in filters)])
        self.filters = self.rows_of(FilterRow, "filters", filters, columns=columns, numeric=self.numeric)

    def clean(self) -> None:
        if not self.filters.is_valid():
            raise ValidationError(gettext("Mend the rows marked below."))

    def parameters(self) -> dict[str, Any]:
        return super().parameters() | {"filters": rows_in(self.filters)}


FORM = MixComparisonForm
