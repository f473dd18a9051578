"""Choosing channels on a page, and answering a figure's zoom."""

from collections.abc import Callable, Sequence
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from analysis.curves import Floats
from analysis.notes import plain
from labdata.presentation.tests.channels import channel_charts
from labdata.records.curves.readings import Readings

_MOST_LINES = 24


class ChannelForm(forms.Form):
    def __init__(self, data: Any, readings: Readings) -> None:
        super().__init__(data)
        titles = {key: plain(channel.title) for key, channel in readings.channels.items()}
        self.fields["x"] = forms.ChoiceField(label=_("Horizontal axis"), choices=titles)
        self.fields["y"] = forms.MultipleChoiceField(
            label=_("Vertical axis"), choices=titles, widget=forms.CheckboxSelectMultiple
        )

    def clean_y(self) -> list[str]:
        chosen = list(dict.fromkeys(self.cleaned_data["y"]))
        if len(chosen) > _MOST_LINES:
            raise ValidationError(_("Choose at most {count} channels at once.").format(count=_MOST_LINES))
        return chosen


def channel_plot(
    request: HttpRequest, readings: Readings, usual: Sequence[str], zoom_url: str
) -> dict[str, Any]:
    """The context of `tests/channels.html`. `usual` are the keys of x and y where the address names none."""
    asked = {"x": request.GET.get("x") or usual[0], "y": request.GET.getlist("y") or [usual[1]]}
    form = ChannelForm(asked, readings)
    if not form.is_valid():
        return {"channel_form": form}
    x, *ys = (readings.channels[key] for key in (form.cleaned_data["x"], *form.cleaned_data["y"]))
    charts = channel_charts(readings, x, ys, lambda y: f"{zoom_url}?{urlencode({'x': x.key, 'y': y.key})}")
    return {"channel_form": form, "charts": charts}


def zoom_response(
    request: HttpRequest, window: Callable[[float, float], tuple[Floats, Floats]]
) -> HttpResponse:
    """What `Chart.detail_url` answers."""
    try:
        x, y = window(*sorted(_end(request, name) for name in ("from", "to")))
    except ValidationError as error:
        return JsonResponse({"error": " ".join(error.messages)}, status=400)
    return HttpResponse(f'{{"x":[{_listed(x)}],"y":[{_listed(y)}]}}', "application/json")


def channel_window(
    request: HttpRequest, readings: Readings, low: float, high: float
) -> tuple[Floats, Floats]:
    x, y = (readings.find(request.GET.get(axis, ""), axis) for axis in "xy")
    return readings.curve(x, y, low, high)


def _end(request: HttpRequest, name: str) -> float:
    problem = _("“{name}” must be a number.").format(name=name)
    field = forms.FloatField(error_messages={"required": problem, "invalid": problem})
    return field.clean(request.GET.get(name))


def _listed(values: Floats) -> str:
    # With every digit, as `json` writes them, in a fraction of its time.
    return ",".join(pc.cast(pa.array(values), pa.string()).to_pylist())
