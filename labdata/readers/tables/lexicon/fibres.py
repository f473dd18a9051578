"""The columns of a table with a row for each fibre product."""

from analysis.notes import N_
from labdata.readers.tables.columns import Column
from labdata.readers.tables.lexicon.matching import Lexicon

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
FIBRES = Lexicon(_COLUMNS)
