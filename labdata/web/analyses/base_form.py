"""What the forms of all kinds of analysis share. A kind's `<key>_form` module has its subclass as `FORM`."""

from collections.abc import Mapping
from functools import cache
from typing import Any, ClassVar

from django import forms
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

    def parameters(self) -> dict[str, Any]:
        raise NotImplementedError


@cache
def forms_by_kind() -> dict[str, type[AnalysisForm]]:
    found = modules_below("labdata.web", "analyses.*_form", "analysis_forms.*")
    return {module.FORM.kind: module.FORM for module in found if hasattr(module, "FORM")}
