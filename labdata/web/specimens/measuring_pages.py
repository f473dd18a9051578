"""Measuring a prism that so far has its mould's sizes."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext as _

from analysis.quantities import Origin
from labdata.display.text import typed
from labdata.records.models import Specimen
from labdata.web.shared.editing import edit_page
from labdata.web.shared.forms import RecordForm
from labdata.web.shared.requests import find


class MeasuringForm(RecordForm):
    lists_all_errors = True

    class Meta(RecordForm.Meta):
        model = Specimen
        fields = ["b_mm", "h_mm", "hsp_mm", "length_mm", "span_mm", "mass_kg", "notched_on"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # The sizes that give the strength must be typed, or nominal ones would pass for measured.
        for key in ("b_mm", "h_mm", "hsp_mm") if self.instance.origin == Origin.ASSUMED else ():
            if nominal := self.initial.pop(key):
                self.fields[key].required = True
                self.fields[key].widget.attrs["placeholder"] = typed(nominal)
        self.instance.origin = Origin.MEASURED.value


def _measure(request: HttpRequest, pk: int) -> HttpResponse:
    specimen = find(request, Specimen, pk=pk)
    if specimen.kind != Specimen.Kind.PRISM:
        return redirect(specimen.url("edit"))
    title, back = _("Measure {specimen}").format(specimen=specimen), specimen.get_absolute_url()
    return edit_page(request, specimen, MeasuringForm, title=title, back=back, template="tests/form.html")


urlpatterns = [path("specimens/<int:pk>/measure/", _measure, name="specimen-measure")]
