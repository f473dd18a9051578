"""Fibre products, which a file of mixes then names."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis.notes import N_
from labdata.intake.tables.columns import Column
from labdata.intake.tables.kind import Kind
from labdata.intake.tables.report import Row
from labdata.intake.tables.writer import Names, Writer, required
from labdata.records.access import may_write
from labdata.records.models import Fibre

_MATERIALS = {
    "steel": "acero",
    "polymer": "polimero,polypropylene,polipropileno,pp,synthetic,sintetica",
    "glass": "vidrio",
    "basalt": "basalto",
    "carbon": "carbono",
    "other": "otro,otra",
}
_SHAPES = {
    "hooked": "hooked end,con ganchos,gancho",
    "crimped": "ondulada",
    "straight": "recta",
    "embossed": "grabada",
    "other": "otro,otra",
}
_COLUMNS = (
    Column("name", N_("Name"), names="fibre,fiber,product,nombre,fibra,producto"),
    Column("material", N_("Material"), "choice", choices=_MATERIALS),
    Column("shape", N_("Shape"), "choice", names="forma", choices=_SHAPES),
    Column("length_mm", N_("Length"), "number", "mm", "lf,fibre length,longitud"),
    Column("diameter_mm", N_("Diameter"), "number", "mm", "df,fibre diameter,diametro"),
    Column("density_kg_m3", N_("Density"), "number", "kg/m³", "densidad"),
    Column("count_per_kg", N_("Fibres per kg"), "number", names="fibras por kg"),
    Column("strength_mpa", N_("Tensile strength"), "number", "MPa", "resistencia"),
    Column("modulus_mpa", N_("Modulus"), "number", "MPa", "modulo"),
    Column("price_per_kg", N_("Price per kg"), "number", names="precio por kg"),
    Column("manufacturer", N_("Manufacturer"), names="fabricante"),
    Column("notes", N_("Notes"), names="note,remarks,notas,observaciones"),
)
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
    _COLUMNS,
    template=[column.key for column in _COLUMNS],
    needs=[["name"]],
    write=_write,
)
