"""The batch that a specimen's row names, or implies by its mix and casting date."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labdata.intake.tables.report import Row
from labdata.intake.tables.writer import Names, Writer, picked
from labdata.records.models import Batch, Mix, Specimen

BATCH_FIELDS = ("cast_on", "slump_mm", "air_pct")


class Batches:
    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self.all = list(Batch.objects.filter(campaign=writer.campaign).select_related("mix"))
        self.named = Names(self.all)
        self.given: dict[int, dict[str, Row]] = {}

    def of(self, row: Row, values: Mapping[str, Any], specimen: Specimen, mix: Mix | None) -> Batch | None:
        fields = picked(values, BATCH_FIELDS)
        batch = self._find(values, specimen, mix)
        if batch is None:
            return None
        if mix and batch.mix != mix:
            raise ValidationError({"batch": _("This batch is of mix {mix}.").format(mix=batch.mix)})
        earlier = self.given.get(batch.pk, {})
        for key, value in fields.items():
            if key in earlier and getattr(batch, key) != value:
                problem = _("Row {row} gives another value for batch {batch}.")
                raise ValidationError({key: problem.format(row=earlier[key].line, batch=batch)})
        if not batch.pk:
            self.writer.save(row, batch, fields)
            self.all.append(batch)
            self.named.add(batch)
        elif any(getattr(batch, key) != value for key, value in fields.items()):
            self.writer.save(row, batch, fields)
        self.given[batch.pk] = dict.fromkeys(fields, row) | earlier
        return batch

    def _find(self, values: Mapping[str, Any], specimen: Specimen, mix: Mix | None) -> Batch | None:
        code, day = values.get("batch"), values.get("cast_on")
        if code and (named := self.named.get(code)):
            return named
        own = next((b for b in self.all if b.pk == specimen.batch_id and b.mix == mix), None)
        if not code and (day is None or (own and own.cast_on in (day, None))):
            return own
        if mix is None:
            raise ValidationError(
                {"batch" if code else "cast_on": _("A batch needs its mix. Name one in this row.")}
            )
        alike = [] if code else [batch for batch in self.all if batch.cast_on == day and batch.mix == mix]
        if len(alike) > 1:
            raise ValidationError(
                {"cast_on": _("Several batches were cast that day. Name one in a column “batch”.")}
            )
        return (
            alike[0] if alike else Batch(campaign=self.writer.campaign, mix=mix, code=code or f"{mix} {day}")
        )
