"""The page on which a crack map is entered, and its answers while it is typed."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labdata.display.blocks import Block, Text
from labdata.display.text import message
from labdata.presentation.cracks.maps import survey_blocks
from labdata.records.access import require_writer
from labdata.records.models import Campaign, CrackMap, Specimen
from labdata.records.services import save_record
from labdata.web.crack_maps.grid import ALONG, CrackGrid
from labdata.web.crack_maps.pasting import MAX_READINGS, MEANINGS
from labdata.web.shared.forms import RecordForm, refusal_on
from labdata.web.shared.requests import find


class CrackMapForm(RecordForm):
    version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    class Meta(RecordForm.Meta):
        model = CrackMap
        fields = [
            "specimen",
            "face",
            "step",
            "load_kn",
            "moment_knm",
            "bar_strain",
            "observed_length_mm",
            "notes",
        ]
        widgets = {"notes": forms.Textarea(attrs={"rows": 1})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        beams: Any = self.fields["specimen"]
        beams.queryset = beams.queryset.filter(kind=Specimen.Kind.BEAM)
        self.initial["version"] = self.instance.version


def new_page(request: HttpRequest, slug: str) -> HttpResponse:
    """`?specimen=` goes on from that beam's last map, and `?after=` from the map given."""
    crack_map = _blank(request, slug)
    maps = CrackMap.objects.filter(campaign=crack_map.campaign)
    beam = _whole(request.GET, "specimen")
    before = maps.filter(pk=_whole(request.GET, "after")).first()
    before = before or maps.filter(specimen=beam).order_by("-step", "id").first()
    if before is None:
        return _page(request, crack_map, CrackGrid(), _("New crack map"), {"specimen": beam})
    grid = CrackGrid.of(list(before.cracks.all()), relative=before.positions_relative, positions_only=True)
    remark = _("The positions are those of step {step}. Add new cracks in any row; they are put in order.")
    grid.remarks = [remark.format(step=before.step)] if grid.rows else []
    last = maps.filter(specimen=before.specimen_id, face=before.face).order_by("step").last() or before
    preset = {"specimen": before.specimen_id, "face": before.face, "step": last.step + 1}
    return _page(
        request,
        crack_map,
        grid,
        _("New crack map"),
        preset | {"observed_length_mm": before.observed_length_mm},
    )


def edit_page(request: HttpRequest, pk: int) -> HttpResponse:
    crack_map = find(request, CrackMap, pk=pk)
    require_writer(request.user, crack_map)
    grid = CrackGrid.of(list(crack_map.cracks.all()), relative=crack_map.positions_relative)
    return _page(request, crack_map, grid, _("Edit {record}").format(record=crack_map), {})


def _page(
    request: HttpRequest, crack_map: CrackMap, grid: CrackGrid, title: str, preset: dict[str, Any]
) -> HttpResponse:
    data = request.POST if request.method == "POST" else None
    back = (
        crack_map.get_absolute_url()
        if crack_map.pk
        else reverse("crackmap-list", args=[crack_map.campaign.slug])
    )
    form = CrackMapForm(
        data, instance=crack_map, initial=preset, user=request.user, campaign=crack_map.campaign
    )
    if data is not None:
        valid = form.is_valid()
        with refusal_on(form):
            grid = CrackGrid.posted(data)
            cracks, crack_map.positions_relative = grid.cracks()
            if grid.errors:
                raise ValidationError(_("Nothing was saved. Mend the marked cells."))
            if valid:
                crack_map.version = (form.cleaned_data["version"] or 0) if crack_map.pk else 0
                save_record(request.user, crack_map, parts={"cracks": cracks})
                messages.success(request, _("Saved: {record}").format(record=crack_map))
                for lost in crack_map.let_go:
                    messages.warning(request, message(lost))
                return redirect(next_step_url(crack_map) if "next" in data else crack_map)
    context = {"title": title, "form": form, "record": crack_map, "back": back}
    return render(request, "crack_maps/form.html", context | _grid_context(grid))


def next_step_url(crack_map: CrackMap) -> str:
    return f"{reverse('crackmap-new', args=[crack_map.campaign.slug])}?after={crack_map.pk}"


@require_POST
def preview(request: HttpRequest, slug: str) -> HttpResponse:
    """What can be read so far, drawn by the code that draws a saved map."""
    crack_map = _blank(request, slug)
    # The stored map has the paths, and tells before saving which of them an edit would cost.
    edited = CrackMap.objects.filter(campaign=crack_map.campaign, pk=_whole(request.POST, "edited"))
    crack_map = edited.first() or crack_map
    form = CrackMapForm(request.POST, instance=crack_map, user=request.user, campaign=crack_map.campaign)
    form.is_valid()
    try:
        grid = CrackGrid.posted(request.POST)
    except ValidationError as error:
        return HttpResponseBadRequest(error.messages[0], "text/plain")
    cracks, crack_map.positions_relative = grid.cracks()
    if not 0 < (crack_map.observed_length_mm or 0) < 1e6:
        crack_map.observed_length_mm = None
    blocks: list[Block] = survey_blocks(crack_map, cracks) if crack_map.specimen_id else []
    blocks = blocks or [Text(_("Choose the beam to see its map."), "small")]
    return render(request, "crack_maps/preview.html", {"blocks": blocks, "grid": grid})


@require_POST
def paste(request: HttpRequest, slug: str) -> HttpResponse:
    _blank(request, slug)
    try:
        grid = CrackGrid.posted(request.POST)
    except ValidationError as error:
        return HttpResponseBadRequest(error.messages[0], "text/plain")
    sent = request.POST
    if "assign" in sent:
        grid.paste(sent.get("pasted", ""), _whole(sent, "pasted_row"), 0, sent.getlist("meaning"))
    else:
        grid.paste(sent.get("text", ""), _whole(sent, "row"), _whole(sent, "column"))
    grid.cracks()
    return render(request, "crack_maps/grid.html", _grid_context(grid) | {"meanings": MEANINGS})


def _grid_context(grid: CrackGrid) -> dict[str, Any]:
    return {"grid": grid, "alongs": ALONG, "most_readings": MAX_READINGS}


def _blank(request: HttpRequest, slug: str) -> CrackMap:
    crack_map = CrackMap(campaign=find(request, Campaign, slug=slug))
    require_writer(request.user, crack_map)
    return crack_map


def _whole(data: Any, name: str) -> int:
    text = data.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 18 else 0
