"""The batch that a specimen's row names, or implies by its mix and casting date."""

from collections import defaultdict
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labdata.intake.tables.kinds.set_aside import Asides, shortened
from labdata.intake.tables.report import Row
from labdata.intake.tables.writer import Names, Writer, picked
from labdata.records.models import Batch, Mix, Specimen

_FIELDS = ("cast_on", "slump_mm", "air_pct")
_LONGEST_CODE = 80


class Batches:
    def __init__(self, writer: Writer, asides: Asides) -> None:
        self.writer, self.asides = writer, asides
        self._by_id = Batch.objects.filter(campaign=writer.campaign).select_related("mix").in_bulk()
        self._named = Names(self._by_id.values())
        self._by_day: dict[tuple[int, date | None], list[Batch]] = defaultdict(list)
        for batch in self._by_id.values():
            self._by_day[batch.mix_id, batch.cast_on].append(batch)
        # The row that first gave each field of each batch.
        self._given: dict[int, dict[str, Row]] = defaultdict(dict)

    def of(self, row: Row, values: dict[str, Any], specimen: Specimen, mix: Mix | None) -> Batch | None:
        """What the batch holds leaves `values`. The rest stays there, to be the specimen's own."""
        own = self._by_id.get(specimen.batch_id or 0)
        own = own if own and mix and own.mix_id == mix.pk else None
        batch = self._by_name(row, values, mix) if "batch" in values else self._by_date(row, values, own, mix)
        if batch is None:
            return None
        fields, given = picked(values, _FIELDS), self._given[batch.pk] if batch.pk else {}
        for key in [key for key in fields if key in given and getattr(batch, key) != fields[key]]:
            problem = _("Row {row} gives another value for batch {batch}.").format(
                row=given[key].line, batch=batch
            )
            if key == "cast_on":
                raise ValidationError({key: problem})
            self.writer.remark("batch_differs", f"{problem} {_('This row keeps its own.')}", row, key)
            del fields[key]
        if not batch.pk or any(getattr(batch, key) != value for key, value in fields.items()):
            self._save(row, batch, fields)
        for key in fields:
            self._given[batch.pk].setdefault(key, row)
            del values[key]
        return batch

    def _save(self, row: Row, batch: Batch, fields: dict[str, Any]) -> None:
        before = (batch.mix_id, batch.cast_on) if batch.pk else None
        self.writer.save(row, batch, fields)
        if before:
            self._by_day[before].remove(batch)
        self._by_day[batch.mix_id, batch.cast_on].append(batch)
        self._by_id[batch.pk] = batch
        self._named.add(batch)

    def _by_name(self, row: Row, values: dict[str, Any], mix: Mix | None) -> Batch | None:
        """Tables number the batches of each mix from 1, so a name that is taken gets the mix's before it."""
        name, day = values["batch"], values.get("cast_on")
        mix = mix or (named.mix if (named := self._named.get(name)) else None)
        if mix is None:
            self.asides.move(row, values, "batch", _("A batch needs its mix, and this row names none."))
            return None
        for code in (name, f"{mix} {name}", f"{mix} {name} {day}"):
            code = shortened(code, _LONGEST_CODE)
            batch = self._named.get(code) or Batch(campaign=self.writer.campaign, mix=mix, code=code)
            is_of_another_day = (
                day and batch.pk and "cast_on" in self._given[batch.pk] and batch.cast_on != day
            )
            if batch.mix_id == mix.pk and not (is_of_another_day and self.asides.allowed):
                break
        else:
            raise ValidationError({"batch": _("This batch is of mix {mix}.").format(mix=batch.mix)})
        if code != name:
            text = _("The batch “{name}” is of another mix or day, so this one is “{code}”.")
            self.writer.remark("batch_renamed", text.format(name=name[:80], code=code), row, "batch")
            self.asides.keep(values, "batch", name)
        del values["batch"]
        return batch

    def _by_date(self, row: Row, values: dict[str, Any], own: Batch | None, mix: Mix | None) -> Batch | None:
        day = values.get("cast_on")
        if day is None or mix is None or (own and own.cast_on in (day, None)):
            return own
        alike = self._by_day[mix.pk, day]
        code = f"{mix} {day}"
        if len(alike) > 1 or (not alike and self._named.get(code)):
            text = _("The date does not tell which batch of its mix this is, so the specimen has none.")
            self.writer.remark("which_batch", text, row, "cast_on")
            return None
        return alike[0] if alike else Batch(campaign=self.writer.campaign, mix=mix, code=code)
