"""The pages on which a face is traced and close-ups are read. Their scripts measure and save by the API."""

import json
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from labdata.display.text import decimal_mark
from labdata.intake.photos import faces
from labdata.intake.photos.close_ups import FINEST_PX
from labdata.intake.photos.pictures import turned_jpeg
from labdata.intake.photos.uploads import photo_response
from labdata.records.access import may_write
from labdata.records.cracks.measurements import measurements_of
from labdata.records.models import Microscope, Photo, Specimen
from labdata.web.shared.listing import Action
from labdata.web.shared.requests import find


def face_page(request: HttpRequest, pk: int) -> HttpResponse:
    photo = find(request, Photo, pk=pk)
    crack_map, beam = photo.crack_map, photo.crack_map.specimen
    stored, before = faces.face_on(crack_map, photo), faces.step_before(crack_map)
    earlier = next(face for face in before.traced_faces if face["cracks"]) if before else None
    is_side = faces.is_side(crack_map)
    length, height = crack_map.observed_length_mm, beam.h_mm if is_side else beam.b_mm
    corners = [(0, 0), (length, 0), (length, height), (0, height)]
    if earlier:
        corners = [(point["x_mm"], point["y_mm"]) for point in earlier["known_points"]]
    like = stored or earlier
    data = {
        "photo": photo.pk,
        "picture": photo.url("upright"),
        "stored": stored,
        "corners": corners,
        "level": like["level_mm"] if like else faces.usual_level(crack_map),
        "positions": sorted(faces.free_positions(crack_map, photo)),
        "earlierPoints": earlier and earlier["known_points"],
        "back": crack_map.get_absolute_url(),
    }
    context = {
        "before": before,
        "is_side": is_side,
        "from_top": is_side and beam.setup == Specimen.Setup.OVERHANGS,
        "show_photo": like and like["show_photo"],
        "title": _("Trace cracks on {photo}").format(photo=photo),
    }
    return _page(request, "crack_maps/face.html", photo, data, context)


def close_up_page(request: HttpRequest, pk: int) -> HttpResponse:
    photo = find(request, Photo, pk=pk)
    crack_map = photo.crack_map
    cracks = list(crack_map.cracks.all())
    kept = measurements_of(crack_map, cracks)
    whole_faces = {face["photo"] for face in kept.faces} - {width["photo"] for width in kept.widths}
    microscopes = Microscope.objects.filter(campaign=photo.campaign)
    data = {
        "photo": photo.pk,
        "photos": [
            {"id": it.pk, "name": str(it), "sha256": it.raw_file_id}
            | {"picture": it.url("upright"), "page": it.url("close-up")}
            for it in crack_map.photos.all()
            if it == photo or it.raw_file_id not in whole_faces
        ],
        "positions": [crack.position_mm for crack in cracks],
        "widths": [width | {"sha256": width["photo"]} for width in kept.widths],
        "microscopes": list(microscopes.values("id", "name", "mm_per_px", "width_px", "height_px")),
        "microscopesUrl": reverse("api:microscope-list"),
        "campaign": photo.campaign.slug,
        "finest": FINEST_PX,
    }
    return _page(request, "crack_maps/close_up.html", photo, data, {"title": _("Read widths on close-ups")})


def _page(
    request: HttpRequest, template: str, photo: Photo, data: dict[str, Any], context: dict[str, Any]
) -> HttpResponse:
    crack_map = photo.crack_map
    data |= {
        "api": reverse("api:crackmap-detail", args=[crack_map.pk]),
        "version": crack_map.version,
        "mayWrite": may_write(request.user, crack_map),
        "decimalMark": decimal_mark(),
    }
    context |= {
        "data": json.dumps(data),
        "may_write": data["mayWrite"],
        "kicker": str(crack_map),
        "actions": [Action(_("Back to the map"), crack_map.get_absolute_url())],
    }
    return render(request, template, context)


def upright_file(request: HttpRequest, pk: int) -> HttpResponseBase:
    photo = find(request, Photo, pk=pk)
    if turned := turned_jpeg(photo.raw_file):
        return HttpResponse(turned, "image/jpeg", headers={"Cache-Control": "private, max-age=3600"})
    return photo_response(photo)


urlpatterns = [
    path("photos/<int:pk>/face/", face_page, name="photo-face"),
    path("photos/<int:pk>/close-up/", close_up_page, name="photo-close-up"),
    path("photos/<int:pk>/upright/", upright_file, name="photo-upright"),
]
