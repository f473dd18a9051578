"""The workbook's tables. Their headings are the keys that the spreadsheet import reads."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext as _

from analysis.notes import plain
from analysis.quantities import QUANTITIES
from labdata.display.text import message
from labdata.exchange.archive.tables import name_of
from labdata.exchange.formats.campaign_table import own_headings
from labdata.exchange.formats.column_dictionary import Entry, field_entry, quantity_entries
from labdata.exchange.single_moment import table_rows
from labdata.records.models import BarLayer, Batch, Campaign, Crack, CrackMap, Mix, Specimen, Test
from labdata.records.models.specimens import SIZES
from labdata.records.table import campaign_table
from labdata.records.table.mixes import strengths_of
from labdata.records.table.results import results_of


@dataclass(frozen=True)
class Sheet:
    name: str
    entries: list[Entry]
    rows: Iterable[list[Any]]

    @property
    def columns(self) -> list[str]:
        return [entry[1] for entry in self.entries]


class _Columns:
    """Builds a sheet's entries in the data dictionary, which are also its headings."""

    def __init__(self, sheet: str) -> None:
        self.sheet = sheet
        self.entries: list[Entry] = []

    def quantities(self, *keys: str) -> "_Columns":
        self.entries += quantity_entries(self.sheet, keys)
        return self

    def fields(self, model: type[Model], *names: str) -> "_Columns":
        self.entries += [field_entry(self.sheet, name, model._meta.get_field(name)) for name in names]
        return self

    def other(self, key: str, meaning: str, unit: str = "", kind: str = "text") -> "_Columns":
        self.entries.append([self.sheet, key, meaning, "", unit, "number" if unit else kind, "", ""])
        return self

    def of(self, rows: Iterable[Mapping[str, Any]]) -> Sheet:
        return Sheet(self.sheet, self.entries, ([row.get(e[1]) for e in self.entries] for row in rows))


def campaign_sheets(campaign: Campaign, by_own_headings: bool = False) -> list[Sheet]:
    table = campaign_table(campaign)
    columns, values = table_rows(table)
    entries, origins = list(quantity_entries(_("Table"), columns)), _Columns(_("Origins"))
    for entry, heading in zip(entries, own_headings(columns) if by_own_headings else columns, strict=True):
        entry[1] = heading
        origins.other(heading, _("The origin of this value in the table"))
    return [
        Sheet(_("Table"), entries, values),
        Sheet(origins.sheet, origins.entries, table_rows(table, origins=True)[1]),
        *(sheet(campaign) for sheet in (_mixes, _batches, _specimens, _tests, _statistics, _cracks)),
    ]


def _mixes(campaign: Campaign) -> Sheet:
    def rows() -> Iterator[dict[str, Any]]:
        for mix in campaign.mix_set.prefetch_related("dosages__fibre", "constituents"):
            parts = [{"fibre": d.fibre.name, "dosage_kg_m3": d.kg_m3} for d in mix.dosages.all()]
            if mix.fibres_unknown and not parts:
                parts = [{"fibre": "unknown"}]
            parts += [
                {"constituent": c.kind, "constituent_name": c.name, "amount_kg_m3": c.kg_m3}
                for c in mix.constituents.all()
            ]
            for part in parts or [{}]:
                yield vars(mix) | {"mix": mix.code} | part

    return (
        _Columns(_("Mixes"))
        .quantities("mix", "fibre")
        .other("dosage_kg_m3", _("Fibre dosage"), "kg/m³")
        .other("constituent", _("Constituent"))
        .other("constituent_name", _("Name of the constituent"))
        .other("amount_kg_m3", _("Amount"), "kg/m³")
        .fields(Mix, "da_mm", "target_fck_mpa", "reference_age_days", "price_per_m3", "description")
        .of(rows())
    )


def _batches(campaign: Campaign) -> Sheet:
    batches = campaign.batch_set.select_related("mix").iterator()
    columns = _Columns(_("Batches")).quantities("batch", "mix")
    columns.fields(Batch, "cast_on", "slump_mm", "air_pct", "notes")
    columns.fields(Batch, "fresh_temperature_c", "fresh_density_kg_m3", "curing")
    return columns.of(vars(batch) | {"batch": batch.code, "mix": batch.mix.code} for batch in batches)


def _specimens(campaign: Campaign) -> Sheet:
    def row(specimen: Specimen) -> dict[str, Any]:
        layers = list(specimen.bar_layers.all())
        products = dict.fromkeys(str(bar or "?") for bar in [it.bar for it in layers] or [specimen.bar])
        return vars(specimen) | {
            "specimen": specimen.code,
            "mix": specimen.mix,
            "batch": specimen.batch,
            "cast_on": specimen.batch and specimen.batch.cast_on,
            "companion_of": specimen.companion_of,
            "bars": _layers(layers, BarLayer.Face.TENSION),
            "compression_bars": _layers(layers, BarLayer.Face.COMPRESSION),
            "bar_product": " + ".join(products) if list(products) != ["?"] else "",
            "stirrup_product": specimen.stirrup_bar,
            "stirrup_legs": specimen.stirrup_legs if specimen.kind == Specimen.Kind.BEAM else None,
        }

    specimens = campaign.specimen_set.select_related("mix", "batch", "companion_of", "bar", "stirrup_bar")
    layered = _("Number, diameter and centre to the face in mm, for each layer: 3x16@40 + 2x12@80.")
    return (
        _Columns(_("Specimens"))
        .quantities("specimen", "kind", "mix", "batch")
        .fields(Batch, "cast_on")
        .fields(Specimen, "test_age_days", *SIZES, "stirrup_legs")
        .other("bars", f"{_('Tension bars')}. {layered}")
        .other("compression_bars", _("Compression bars"))
        .other("bar_product", _("Bar product"))
        .other("stirrup_product", _("Stirrup product"))
        .quantities("companion_of", "programme")
        .fields(Specimen, "notes")
        .of(map(row, specimens.prefetch_related("bar_layers__bar").iterator(500)))
    )


def _layers(layers: list[BarLayer], face: str) -> str:
    chosen = (layer for layer in layers if layer.face == face)
    return " + ".join(f"{it.count}x{it.diameter_mm:.15g}@{it.centre_to_face_mm:.15g}" for it in chosen)


def _tests(campaign: Campaign) -> Sheet:
    def row(test: Test) -> dict[str, Any]:
        return vars(test) | {
            **test.results,
            "specimen": test.specimen.code,
            "mix": test.specimen.mix,
            "test": test.kind,
            "origin": test.origin.value,
            "age_days": test.age_days,
            "approver": test.approver if test.approved_elsewhere_by else name_of(test.approved_by),
            "warnings": " ".join(plain(message(warning)) for warning in test.warnings),
            "raw_file": test.series and test.series.file_name,
            "sha256": test.series and test.series.raw_file_id,
        }

    tests = campaign.test_set.select_related("specimen__mix", "specimen__batch", "series", "approved_by")
    found = {
        key: None
        for results in tests.values_list("results", flat=True).iterator()
        for key, value in results.items()
        if value is not None
    }
    return (
        _Columns(_("Tests"))
        .quantities("specimen", "mix")
        .other("test", _("Kind of test"))
        .fields(Test, "status")
        .other("origin", _("Whether the results are measured or reported"))
        .fields(Test, "tested_on")
        .quantities("age_days", *found)
        .fields(Test, "failure_mode", "operator", "machine")
        .other("approver", _("Approved by"))
        .fields(Test, "approved_at", "void_reason", "notes")
        .other("warnings", _("Warnings"))
        .other("raw_file", _("Raw file"))
        .other("sha256", _("The raw file's SHA-256"))
        .of(map(row, tests.iterator(500)))
    )


def _statistics(campaign: Campaign) -> Sheet:
    def rows() -> Iterator[dict[str, Any]]:
        by_mix = defaultdict(list)
        for result in results_of(campaign.test_set.all()):
            by_mix[result.mix_id].append(result)
        for mix in campaign.mix_set.all():
            for key, strength in strengths_of(mix, by_mix[mix.pk]).items():
                summary = strength.summary
                yield {
                    "mix": mix.code,
                    "quantity": key,
                    "symbol": plain(QUANTITIES[key].symbol),
                    "n": summary.n,
                    "mean_mpa": summary.mean,
                    "sd_mpa": summary.sd,
                    "cov_pct": summary.cov and 100 * summary.cov,
                    "characteristic_mpa": strength.characteristic(campaign.fractile),
                    "distribution": campaign.fractile,
                    "origin": strength.origin,
                    "drafts": sum(result.draft for result in strength.results),
                    "other_ages": len(strength.other_ages),
                }

    return (
        _Columns(_("Statistics"))
        .quantities("mix")
        .other("quantity", _("The strength, by its column among the tests"))
        .other("symbol", _("Symbol"))
        .other("n", _("Results that count"), kind="integer")
        .other("mean_mpa", _("Mean"), "MPa")
        .other("sd_mpa", _("Standard deviation"), "MPa")
        .other("cov_pct", _("Coefficient of variation"), "%")
        .other("characteristic_mpa", _("5 % fractile with unknown variance, from three results on"), "MPa")
        .other("distribution", _("Distribution of the fractile"))
        .other("origin", _("Whether the results are measured or reported"))
        .other("drafts", _("Results that count but are not approved"), kind="integer")
        .other("other_ages", _("Results left out as of another age"), kind="integer")
        .of(rows())
    )


def _cracks(campaign: Campaign) -> Sheet:
    def rows() -> Iterator[dict[str, Any]]:
        maps = campaign.crackmap_set.select_related("specimen").prefetch_related("cracks")
        for crack_map in maps.iterator(200):
            of_map, cracks = vars(crack_map) | {"beam": crack_map.specimen.code}, list(crack_map.cracks.all())
            if not cracks:
                yield of_map
            for place, crack in enumerate(cracks):
                where: dict[str, Any] = {"position_mm": crack.position_mm}
                if crack_map.positions_relative:
                    before = cracks[place - 1].position_mm
                    where = {"spacing_mm": round(crack.position_mm - before, 9) if place else None}
                widths = {f"width_{number}_mm": w for number, w in enumerate(crack.widths_mm, 1)}
                sizes = {"depth_mm": crack.depth_mm, "finer_than_mm": crack.finer_than_mm}
                yield of_map | {"crack": place + 1, **sizes, **where, **widths}

    readings = Crack.objects.filter(crack_map__campaign=campaign).values_list("widths_mm", flat=True)
    columns = (
        _Columns(_("Cracks"))
        .other("beam", _("Beam"))
        .fields(CrackMap, "face", "step", "load_kn", "moment_knm", "bar_strain", "observed_length_mm")
        .other("crack", _("Crack number"), kind="integer")
        .fields(Crack, "position_mm")
        .other("spacing_mm", _("From the crack before, where only spacings are known"), "mm")
        .fields(Crack, "depth_mm")
    )
    for number in range(1, max(map(len, readings.iterator()), default=0) + 1):
        columns.other(f"width_{number}_mm", _("Width reading {number}").format(number=number), "mm")
    return columns.fields(Crack, "finer_than_mm").fields(CrackMap, "notes").of(rows())
