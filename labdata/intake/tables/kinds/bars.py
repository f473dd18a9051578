"""A beam's layers of bars, from a row."""

import re
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labdata.records.models import Bar, BarLayer, Specimen

_SIZE = r"(\d{1,4}(?:[.,]\d{1,2})?)"
_LAYER = re.compile(rf"(\d{{1,3}})[x×*φϕø⌀∅d]{_SIZE}(?:@|at|a){_SIZE}", re.IGNORECASE)
# What the layers say once they are made. Left among the further values, these would overrule later edits.
LAYER_KEYS = ("layers", "bars_per_layer", "n_bars", "bar_diameter_mm", "bar_centroid_to_face_mm")


def take_layers(values: dict[str, Any], specimen: Specimen, product: Bar | None) -> list[BarLayer]:
    """All layers if the row gives any: those of a face that it does not give are kept.

    Where the row does not fix each layer, its figures stay in `values`.
    """
    tension = _written_layers(values, "bars", BarLayer.Face.TENSION)
    if not tension and specimen.kind == Specimen.Kind.BEAM and (tension := _from_columns(values)):
        for key in LAYER_KEYS:
            values.pop(key, None)
    compression = _written_layers(values, "compression_bars", BarLayer.Face.COMPRESSION)
    if product and not tension:
        raise ValidationError({"bar_product": _("Give the layers of this product in a column “bars”.")})
    if not (tension or compression):
        return []
    for layer in tension:
        layer.bar = product
    stored = list(specimen.bar_layers.all()) if specimen.version else []
    for layer in tension + compression:
        alike = (old.bar for old in stored if (old.face, old.diameter_mm) == (layer.face, layer.diameter_mm))
        layer.bar = layer.bar or next(alike, None)
    return [
        *(tension or (layer for layer in stored if layer.face == BarLayer.Face.TENSION)),
        *(compression or (layer for layer in stored if layer.face == BarLayer.Face.COMPRESSION)),
    ]


def _written_layers(values: dict[str, Any], key: str, face: str) -> list[BarLayer]:
    layers = []
    for text in re.split(r"[+;]", values.pop(key)) if key in values else ():
        found = _LAYER.fullmatch("".join(text.split()))
        if not found:
            problem = _("Write “{text}” as number, diameter and centre to the face in mm, like 3x16@40.")
            raise ValidationError({key: problem.format(text=text.strip()[:80])})
        diameter, centre = (float(size.replace(",", ".")) for size in found.groups()[1:])
        layers.append(
            BarLayer(face=face, count=int(found[1]), diameter_mm=diameter, centre_to_face_mm=centre)
        )
    return layers


def _from_columns(values: Mapping[str, Any]) -> list[BarLayer]:
    layers, diameter, centroid = (
        values.get(k) for k in ("layers", "bar_diameter_mm", "bar_centroid_to_face_mm")
    )
    if centroid is None and "h_mm" in values and "d_mm" in values:
        centroid = round(values["h_mm"] - values["d_mm"], 9)
    if layers not in (1, 2) or not diameter or not centroid or centroid < 0:
        return []
    count = values.get("bars_per_layer", values.get("n_bars", 0.0) / layers)
    if not (count > 0 and count.is_integer() and values.get("n_bars", count * layers) == count * layers):
        return []
    centres = [centroid]
    if layers == 2:
        # The outer layer lies on the stirrup, and the inner one where it gives the centroid.
        if not {"cover_mm", "stirrup_diameter_mm"} <= values.keys():
            return []
        outer = values["cover_mm"] + values["stirrup_diameter_mm"] + diameter / 2
        if outer >= centroid:
            return []
        centres = [outer, round(2 * centroid - outer, 9)]
    return [BarLayer(count=int(count), diameter_mm=diameter, centre_to_face_mm=centre) for centre in centres]
