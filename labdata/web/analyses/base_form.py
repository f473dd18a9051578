"""What the forms of all kinds of analysis share. A kind's `<key>_form` module has its subclass as `FORM`."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from labdata.accounts.models import Actor
from labdata.discovery import modules_below
from labdata.records.models import Campaign


class AnalysisForm(forms.Form):
    """Turns what a person chose into the kind's parameters, and stored parameters back into choices."""

    kind: ClassVar[str]
    page_template: ClassVar[str] = "records/form.html"

    title = forms.CharField(label=_("Title"), max_length=200, required=False)

    def __init__(
        self,
        data: Any,
        *,
        user: Actor,
        campaign: Campaign,
        parameters: Mapping[str, Any],
        query: Mapping[str, Any],
    ) -> None:
        """`parameters` are those of the analysis being changed, if any; `query` is the query string."""
        super().__init__(data)
        self.user, self.campaign = user, campaign
        self.build(parameters, query)
        self.fields["title"] = self.fields.pop("title")

    def build(self, parameters: Mapping[str, Any], query: Mapping[str, Any]) -> None:
        """Add the fields that depend on the campaign, and set `self.initial`."""
        raise NotImplementedError

    def rows_of(self, row: type[forms.Form], prefix: str, initial: list[Any], **settings: Any) -> Any:
        """A table of rows. A post that lacks it altogether, as one of an earlier release does, has none."""
        factory = forms.formset_factory(
            row, extra=0 if initial else 1, can_delete=True, max_num=200, absolute_max=200
        )
        data = self.data if self.is_bound else None
        if data is not None and f"{prefix}-TOTAL_FORMS" not in data:
            data = {f"{prefix}-TOTAL_FORMS": "0", f"{prefix}-INITIAL_FORMS": "0"}
        return factory(data, initial=initial, prefix=prefix, form_kwargs=settings)

    def add_campaigns(self, parameters: Mapping[str, Any]) -> list[Campaign]:
        """Adds the choice of campaigns, and gives those that the form starts from."""
        visible = list(Campaign.objects.visible_to(self.user))
        read = [found for found in visible if found.slug in parameters.get("campaigns", ())] or [
            self.campaign
        ]
        self.fields["campaigns"] = forms.MultipleChoiceField(
            label=_("Campaigns"),
            choices=[(found.slug, found.title) for found in visible],
            widget=forms.CheckboxSelectMultiple,
            required=False,
        )
        self.initial["campaigns"] = self._read = [found.slug for found in read]
        return read

    def chosen_campaigns(self, specimens: Sequence[str]) -> list[str]:
        """Empty for the analysis's own. Specimens are named differently once the campaigns change."""
        chosen = self.cleaned_data["campaigns"] or [self.campaign.slug]
        if specimens and set(chosen) != set(self._read):
            raise ValidationError(
                _("Run once with these campaigns and no specimens ticked. Then choose among their specimens.")
            )
        return [] if chosen == [self.campaign.slug] else chosen

    def parameters(self) -> dict[str, Any]:
        raise NotImplementedError


@cache
def forms_by_kind() -> dict[str, type[AnalysisForm]]:
    found = modules_below("labdata.web", "analyses.*_form", "analysis_forms.*")
    return {module.FORM.kind: module.FORM for module in found if hasattr(module, "FORM")}
