"""Mixes with their fibres and constituents: in one row, or in a row for each."""

from collections import defaultdict

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis.notes import N_
from labdata.display.text import number
from labdata.intake.tables.kind import Kind
from labdata.intake.tables.report import Row
from labdata.intake.tables.writer import Names, Writer, required
from labdata.readers.tables.columns import folded
from labdata.readers.tables.lexicon.mixes import CONSTITUENTS, MIXES
from labdata.records.models import Constituent, Dosage, Fibre, Mix

_FIELDS = ("description", "da_mm", "target_fck_mpa", "reference_age_days", "price_per_m3")
_NO_FIBRE = {"none", "no", "nofibre", "nofibres", "plain", "ninguna", "sinfibra", "sinfibras", "na"}
_UNKNOWN_FIBRE = {"unknown", "notknown", "desconocida"}
# Volume fractions are printed with one or two digits.
_VOLUME_TOLERANCE = 0.05


def _write(writer: Writer, rows: list[Row]) -> None:
    mixes = Names(Mix.objects.filter(campaign=writer.campaign))
    fibres = Names[Fibre](Fibre.objects.visible_to(writer.user))
    groups = defaultdict(list)
    for row in filter(writer.readable, rows):
        with writer.at(row):
            groups[str(mixes.get(required(row, "mix")) or row.values["mix"])].append(row)
    for code, group in groups.items():
        mix = mixes.get(code) or Mix(campaign=writer.campaign, code=code)
        dosages: list[Dosage] = []
        constituents: list[Constituent] = []
        for row in group:
            with writer.at(row):
                dosages += _dosages(row, fibres)
                constituents += _constituents(row, constituents)
        parts: dict[str, list] = {}
        fields = writer.agreed(group, _FIELDS)
        if any(row.values.keys() & {"fibre", "dosage_kg_m3", "vf_pct"} for row in group):
            parts["dosages"] = dosages
            names = {folded(name) for row in group for name in row.values.get("fibre", {}).values()}
            fields["fibres_unknown"] = bool(names & _UNKNOWN_FIBRE)
        if constituents:
            given = {constituent.kind for constituent in constituents}
            kept = list(mix.constituents.exclude(kind__in=given)) if mix.pk else []
            order = list(CONSTITUENTS)
            parts["constituents"] = sorted(kept + constituents, key=lambda part: order.index(part.kind))
        with writer.at(group[0], code="mix", dosages="fibre"):
            writer.save(group[0], mix, fields, parts)


def _dosages(row: Row, fibres: Names[Fibre]) -> list[Dosage]:
    names, masses, volumes = (row.values.get(key, {}) for key in ("fibre", "dosage_kg_m3", "vf_pct"))
    found = []
    for place in sorted({*names, *masses, *volumes}):
        name, mass, volume = names.get(place, "none"), masses.get(place), volumes.get(place)
        if folded(name) in _NO_FIBRE | _UNKNOWN_FIBRE:
            if mass or volume:
                raise ValidationError({"fibre": _("There is a dosage, but no fibre is named.")})
            continue
        if mass is None and volume is None:
            raise ValidationError({"dosage_kg_m3": _("Give the dosage of {fibre}.").format(fibre=name)})
        if not (mass or volume):
            continue
        fibre = fibres.need(name, "fibre", _("The catalogue has no fibre “{name}”. Add or import it first."))
        mass = round(volume * fibre.density_kg_m3 / 100, 9) if mass is None else mass
        implied = 100 * mass / fibre.density_kg_m3
        if volume is not None and abs(implied - volume) > _VOLUME_TOLERANCE * max(volume, 1):
            problem = _("{mass} kg/m³ of this fibre are {volume} % by volume.")
            raise ValidationError({"vf_pct": problem.format(mass=number(mass), volume=number(implied, 2))})
        if mass <= 0:
            raise ValidationError({"dosage_kg_m3": _("Enter a number above zero.")})
        found.append(Dosage(fibre=fibre, kg_m3=mass))
    return found


def _constituents(row: Row, earlier: list[Constituent]) -> list[Constituent]:
    found = []
    for kind in CONSTITUENTS:
        amounts = [amount for amount in row.values.get(f"{kind}_kg_m3", {}).values() if amount]
        before = [constituent.kg_m3 for constituent in earlier if constituent.kind == kind]
        # The second row of a blend may repeat the recipe, which must not double it.
        if amounts and before and amounts != before:
            raise ValidationError({f"{kind}_kg_m3": _("An earlier row gives another amount for this mix.")})
        if min(amounts, default=0) < 0:
            raise ValidationError({f"{kind}_kg_m3": _("Enter zero or a number above it.")})
        found += [] if before else [Constituent(kind=kind, kg_m3=amount) for amount in amounts]
    if row.values.keys() & {"constituent", "constituent_name", "amount_kg_m3"}:
        if "constituent" not in row.values:
            raise ValidationError(_("Say in a column “constituent” what this name or amount is of."))
        name, amount = row.values.get("constituent_name", ""), row.values.get("amount_kg_m3")
        if any((c.kind, c.name, c.kg_m3) == (row.values["constituent"], name, amount) for c in earlier):
            raise ValidationError(
                {"constituent": _("An earlier row gives the same constituent for this mix.")}
            )
        found.append(Constituent(kind=row.values["constituent"], name=name, kg_m3=amount))
    return found


KIND = Kind(
    "mixes",
    N_("Mixes"),
    N_("A row for each mix, with its fibre and its constituents."),
    "mix-list",
    MIXES,
    template=[
        *("mix", "description", "fibre", "dosage_kg_m3", *(f"{key}_kg_m3" for key in CONSTITUENTS)),
        *("da_mm", "target_fck_mpa", "reference_age_days"),
    ],
    needs=[["mix"]],
    write=_write,
    max_rows=100_000,
)
