"""Fibre products, which a file of mixes then names."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis.notes import N_
from labdata.intake.tables.kind import Kind
from labdata.intake.tables.report import Row
from labdata.intake.tables.writer import Names, Writer, required
from labdata.readers.tables.lexicon.fibres import FIBRES
from labdata.records.access import may_write
from labdata.records.models import Fibre

_NEEDED = ("material", "shape", "length_mm", "diameter_mm", "density_kg_m3")


def _write(writer: Writer, rows: list[Row]) -> None:
    fibres = Names[Fibre](Fibre.objects.visible_to(writer.user))
    seen: dict[str, int] = {}
    for row in filter(writer.readable, rows):
        with writer.at(row):
            fibre = fibres.get(required(row, "name")) or Fibre(name=row.values["name"])
            if seen.setdefault(fibre.name, row.line) != row.line:
                raise ValidationError(
                    {"name": _("Row {row} has this name too.").format(row=seen[fibre.name])}
                )
            fields = row.values | {"name": fibre.name}
            if not fibre.pk and (missing := [key for key in _NEEDED if key not in fields]):
                raise ValidationError(_("A new fibre needs: {names}.").format(names=", ".join(missing)))
            if any(getattr(fibre, key) != value for key, value in fields.items()) and not may_write(
                writer.user, fibre
            ):
                raise ValidationError(
                    _("The catalogue has this fibre with other values, and you may not change it.")
                )
            writer.save(row, fibre, fields)


KIND = Kind(
    "fibres",
    N_("Fibres"),
    N_("A row for each fibre product. All campaigns share them."),
    "fibre-list",
    FIBRES,
    template=[column.key for column in FIBRES.columns],
    needs=[["name"]],
    write=_write,
)
