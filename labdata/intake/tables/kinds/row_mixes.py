"""The mix that a specimen's row names. One that the campaign lacks is made from what its rows agree on."""

import math
from collections import defaultdict
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labdata.intake.tables.kinds.set_aside import Asides, shortened
from labdata.intake.tables.outcomes import as_text
from labdata.intake.tables.report import Row
from labdata.intake.tables.writer import Names, Writer
from labdata.records.models import Constituent, Dosage, Fibre, Mix
from labdata.records.models.base import is_number
from labdata.records.table.mixes import composition, composition_of

_AMOUNTS = {f"{kind}_kg_m3": kind for kind in Constituent.Kind.values}
_OF_THE_MIX = (*_AMOUNTS, "da_mm", "fibre", "fibre_dosage_kg_m3", "vf_pct")
_LONGEST_CODE = 60
# Beyond what printing with few digits explains.
_OTHER_AMOUNT = 0.05


class RowMixes:
    def __init__(self, writer: Writer, rows: list[Row], asides: Asides) -> None:
        self.writer, self.asides = writer, asides
        self._keys = [key for key in _OF_THE_MIX if writer.has_column(key)]
        stored = Mix.objects.filter(campaign=writer.campaign)
        self._named = Names(
            stored.prefetch_related("constituents", "dosages__fibre") if self._keys else stored
        )
        self._fibres = {fibre.name: fibre for fibre in Fibre.objects.visible_to(writer.user)}
        self._compositions: dict[int, dict[str, Any]] = {}
        self._rows: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            self._rows[row.values.get("mix", "")].append(row)

    def of(self, row: Row, values: dict[str, Any]) -> Mix | None:
        """What the mix says as well leaves `values`, so that it follows a later correction of the mix."""
        if not (name := values.pop("mix", None)):
            return None
        if (code := shortened(name, _LONGEST_CODE)) != name:
            self.asides.keep(values, "mix", name)
        mix = self._named.get(code) or self._made(row, code, self._rows[name] or [row])
        if self._keys and mix.pk not in self._compositions:
            self._compositions[mix.pk] = composition(mix).values
        for key in self._keys:
            own, of_mix = values.get(key), self._compositions[mix.pk].get(key)
            if own is None or of_mix is None:
                continue
            if _same(own, of_mix, 1e-12):
                del values[key]
            elif not _same(own, of_mix, _OTHER_AMOUNT):
                text = _("The mix {mix} has {value}. It stays so, and the specimen keeps the row's value.")
                self.writer.remark("unlike_mix", text.format(mix=mix, value=as_text(of_mix)), row, key)
        return mix

    def _made(self, row: Row, code: str, rows: list[Row]) -> Mix:
        writer, agreed = self.writer, {}
        for key in self._keys:
            given = {other.values.get(key) for other in rows}
            if len(given) == 1 and None not in given:
                agreed[key] = given.pop()
            elif len(given - {None}) > 1:
                text = _(
                    "The rows of the mix {mix} differ in this column. Each keeps its own value, but their "
                    "strengths count as those of one mix."
                )
                writer.remark("mix_differs", text.format(mix=code), row, key)
        try:
            mix = self._saved(row, code, agreed)
        except ValidationError:
            # The values stay in their rows, where each is judged.
            mix = self._saved(row, code, {})
        self._named.add(mix)
        text = _("The campaign has no mix “{name}”, so it is made.").format(name=code)
        hint = self._named.hint(code)
        writer.remark(f"new_mix {code if hint else ''}", f"{text} {hint}".strip(), row, "mix")
        return mix

    def _saved(self, row: Row, code: str, agreed: dict[str, Any]) -> Mix:
        constituents = [
            Constituent(kind=kind, kg_m3=agreed[k]) for k, kind in _AMOUNTS.items() if agreed.get(k)
        ]
        amounts = [agreed[key] for key in ("fibre_dosage_kg_m3", "vf_pct") if key in agreed]
        dosages = []
        # A paper's "steel" is not the catalogue's product of that name.
        if (
            (fibre := self._fibres.get(agreed.get("fibre", "")))
            and any(amounts)
            and "programme" not in row.values
        ):
            mass = agreed.get("fibre_dosage_kg_m3") or round(amounts[-1] * fibre.density_kg_m3 / 100, 9)
            dosages.append(Dosage(fibre=fibre, kg_m3=mass))
        is_plain = bool(amounts) and not any(amounts)
        fields = {"da_mm": agreed.get("da_mm"), "fibres_unknown": not (dosages or is_plain)}
        mix = Mix(campaign=self.writer.campaign, code=code)
        self.writer.save(row, mix, fields, {"constituents": constituents, "dosages": dosages})
        self._compositions[mix.pk] = composition_of(mix, constituents, dosages).values
        return mix


def _same(one: Any, other: Any, tolerance: float) -> bool:
    return (
        math.isclose(one, other, rel_tol=tolerance) if is_number(one) and is_number(other) else one == other
    )
