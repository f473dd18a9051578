"""Specimens and reported results. Both have a row for each specimen, which may hold some of the other."""

from collections import Counter
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis.notes import N_
from analysis.quantities import Origin
from analysis.standards.registry import all_test_kinds
from labdata.intake.tables.kind import Kind
from labdata.intake.tables.kinds import bars
from labdata.intake.tables.kinds.batches import BATCH_FIELDS, Batches
from labdata.intake.tables.kinds.results import TEST_FIELDS, take_results, write_test
from labdata.intake.tables.kinds.specimen_columns import (
    RESULT_COLUMNS,
    RESULT_KEYS,
    SPECIMEN_COLUMNS,
    SPECIMEN_KINDS,
)
from labdata.intake.tables.report import Question, Row
from labdata.intake.tables.writer import Names, Writer, picked, required
from labdata.records.models import Bar, BarLayer, Batch, Mix, Specimen
from labdata.records.models.specimens import SIZES, problem_with_value

_FIELDS = (*SIZES, "stirrup_legs", "programme", "test_age_days", "notes")
_LINKS = ("specimen", "kind", "mix", "batch", "companion_of", "bar_product", "stirrup_product")
_PLACED = {*_FIELDS, *_LINKS, "bars", "compression_bars", "cast_on", "test", "tested_on"}
_COLUMN_OF = {"code": "specimen", "bar_layers": "bars", "load_kn": "failure_load_kn"}
_OLDEST_DAYS = 32_000
# A literature table gives a beam's concrete strength, so these tell nothing of the kind.
_OF_THE_CONCRETE = {"fc_mpa", "fcube_mpa", "fsp_mpa"}


class _Specimens:
    def __init__(self, writer: Writer, *, of_results: bool) -> None:
        self.writer, self.of_results = writer, of_results
        self.specimens = Names(Specimen.objects.filter(campaign=writer.campaign).only("code", "kind"))
        self.mixes = Names(Mix.objects.filter(campaign=writer.campaign))
        self.products = Names[Bar](Bar.objects.visible_to(writer.user))
        self.batches = Batches(writer)
        self.lines: dict[str, int] = {}
        self.counts: Counter[str] = Counter()

    def write(self, rows: list[Row]) -> None:
        # Beams first, since a companion may come before its beam.
        for row in sorted(filter(self.writer.readable, rows), key=lambda row: "companion_of" in row.values):
            with self.writer.at(row, **_COLUMN_OF):
                if specimen := self._specimen(row):
                    self._write(row, specimen)

    def _specimen(self, row: Row) -> Specimen | None:
        """The stored or a new specimen, with its kind. None while that is being asked."""
        writer = self.writer
        code = required(row, "specimen") if writer.has_column("specimen") else ""
        if code and self.of_results and not row.values.keys() & {"mix", "kind"}:
            missing = _("The campaign has no specimen “{name}”. To make it, give its kind or its mix.")
            self.specimens.need(code, "specimen", missing)
        stored = self.specimens.get(code) if code else None
        kind = self._kind(row, stored)
        if kind is None:
            return None
        code = stored.code if stored else code or self._made_code(row, kind)
        if self.lines.setdefault(code, row.line) != row.line:
            raise ValidationError(
                {"specimen": _("Row {row} has this code too.").format(row=self.lines[code])}
            )
        if stored and stored.kind != kind:
            problem = _("The campaign has {code} as a {kind}.")
            raise ValidationError({"kind": problem.format(code=code, kind=stored.get_kind_display())})
        if stored:
            return Specimen.objects.select_related("campaign", "mix", "batch").get(pk=stored.pk)
        origin = Origin.REPORTED if "programme" in row.values else Origin.MEASURED
        return Specimen(campaign=writer.campaign, code=code, kind=kind, origin=origin.value)

    def _kind(self, row: Row, stored: Specimen | None) -> str | None:
        if text := row.values.get("kind"):
            if kind := SPECIMEN_KINDS.choice_for(text) or SPECIMEN_KINDS.choice_for(text.split()[0]):
                return kind
            problem = _("“{text}” is not one of: {choices}.")
            raise ValidationError(
                {"kind": problem.format(text=text[:80], choices=", ".join(Specimen.Kind.values))}
            )
        if stored or self.writer.options.specimen_kind:
            return stored.kind if stored else self.writer.options.specimen_kind
        if self.writer.has_column("kind"):
            required(row, "kind")
        keys = {column.key for column in self.writer.report.columns} - _OF_THE_CONCRETE
        implied = {k for test in all_test_kinds() if keys & set(test.results) for k in test.specimen_kinds}
        named = SPECIMEN_KINDS.choice_for(self.writer.report.heading_of("specimen"))
        # EN 14651 calls its prisms beams, so a heading that says beam does not outweigh a prism's results.
        if named and (not implied or named in implied):
            return named
        if not named and (implied == {"beam"} or (self.of_results and len(implied) == 1)):
            return implied.pop()
        if not self.writer.report.questions:
            choices = {kind.value: str(kind.label) for kind in Specimen.Kind}
            self.writer.report.questions.append(
                Question("specimen_kind", _("Which kind of specimen are these?"), choices)
            )
        return None

    def _made_code(self, row: Row, kind: str) -> str:
        self.writer.report.warn(
            _("The file has no column “specimen”, so codes are made from mix, date and kind.")
        )
        series = "-".join(map(str, [required(row, "mix"), *picked(row.values, ["cast_on"]).values(), kind]))
        self.counts[series] += 1
        code = f"{series}-{self.counts[series]}"
        if self.specimens.get(code):
            problem = _("{code} exists already. Add a column “specimen” to say which specimens these are.")
            raise ValidationError(problem.format(code=code))
        return code

    def _write(self, row: Row, specimen: Specimen) -> None:
        writer, values = self.writer, dict(row.values)
        results = take_results(writer, specimen.kind, values)
        if self.of_results and (foreign := [key for key in RESULT_KEYS if key in values]):
            problem = _("This is not a result of a {kind}.").format(kind=specimen.get_kind_display())
            raise ValidationError(dict.fromkeys(foreign, problem))
        if not results and (self.of_results or "tested_on" in values):
            writer.report.warn(_("The row has no result, so no test is made."), row)
        _adjust_sizes(specimen.kind, values)
        fields = self._links(row, values, specimen, tested=bool(results))
        of_test = (*TEST_FIELDS, "notes") if self.of_results else TEST_FIELDS
        test_fields = {key: values.pop(key) for key in of_test if results and key in values}
        if results:
            self._date_by_age(row, values, fields["batch"], test_fields)
        layers = self._layers(values, specimen)
        fields |= picked(values, _FIELDS)
        fields["values"] = specimen.values | _further(values, in_batch=bool(fields["batch"]))
        if layers and "bars" in values:
            fields["values"] = {
                k: v for k, v in fields["values"].items() if k in values or k not in bars.LAYER_KEYS
            }
        fields["origins"] = {
            k: v for k, v in specimen.origins.items() if k in fields["values"] and k not in values
        }
        unchanged = specimen.pk and not layers and all(getattr(specimen, k) == v for k, v in fields.items())
        if not (unchanged and results):
            writer.save(row, specimen, fields, {"bar_layers": layers} if layers else None)
        self.specimens.add(specimen)
        if results:
            write_test(writer, row, specimen, results, test_fields)

    def _links(self, row: Row, values: dict[str, Any], specimen: Specimen, *, tested: bool) -> dict[str, Any]:
        mix = specimen.mix
        if "mix" in values:
            mix = self.mixes.need(
                values["mix"], "mix", _("The campaign has no mix “{name}”. Add or import it first.")
            )
        age = values.get("test_age_days")
        if age is not None and not 0 <= age <= _OLDEST_DAYS:
            raise ValidationError({"test_age_days": _("This is not an age in days.")})
        if (
            tested
            and mix
            and age is not None
            and "tested_on" in values
            and not (specimen.batch or "batch" in values)
        ):
            values.setdefault("cast_on", values["tested_on"] - timedelta(age))
        batch = self.batches.of(row, values, specimen, mix)
        links: dict[str, Any] = {"mix": batch.mix if batch else mix, "batch": batch}
        if "companion_of" in values:
            missing = _("The campaign has no beam “{name}”. Add or import it first.")
            links["companion_of"] = self.specimens.need(values["companion_of"], "companion_of", missing)
        if "stirrup_product" in values:
            links["stirrup_bar"] = self._product(values, "stirrup_product")
        if "bar_product" in values and specimen.kind == Specimen.Kind.BAR:
            links["bar"] = self._product(values, "bar_product")
        return links

    def _product(self, values: dict[str, Any], key: str) -> Bar | None:
        missing = _("The catalogue has no bar “{name}”. Add it first.")
        return self.products.need(values[key], key, missing) if key in values else None

    def _layers(self, values: dict[str, Any], specimen: Specimen) -> list[BarLayer]:
        """All layers if the row gives any: those of a face that it does not give are kept."""
        product = self._product(values, "bar_product")
        tension = bars.tension_layers(values, product)
        compression = bars.written_layers(values, "compression_bars", BarLayer.Face.COMPRESSION)
        if product and not tension and specimen.kind != Specimen.Kind.BAR:
            raise ValidationError({"bar_product": _("Give the layers of this product in a column “bars”.")})
        if tension and "bars" not in values:
            for key in bars.LAYER_KEYS:
                values.pop(key, None)
        if not (tension or compression):
            return []
        stored = list(specimen.bar_layers.select_related("bar")) if specimen.pk else []
        for layer in tension + compression:
            alike = (
                old.bar for old in stored if (old.face, old.diameter_mm) == (layer.face, layer.diameter_mm)
            )
            layer.bar = layer.bar or next(alike, None)
        return [
            *(tension or (layer for layer in stored if layer.face == BarLayer.Face.TENSION)),
            *(compression or (layer for layer in stored if layer.face == BarLayer.Face.COMPRESSION)),
        ]

    def _date_by_age(
        self, row: Row, values: dict[str, Any], batch: Batch | None, test: dict[str, Any]
    ) -> None:
        """With a casting date, an age gives the date of the test."""
        age = values.get("test_age_days")
        if age is None:
            return
        if batch and batch.cast_on:
            days = (test.setdefault("tested_on", batch.cast_on + timedelta(age)) - batch.cast_on).days
            if days != age:
                problem = _("The dates give an age of {days} days, which is the one that counts.")
                self.writer.report.warn(problem.format(days=days), row, "test_age_days")
            return
        values["age_days"] = age


def _adjust_sizes(kind: str, values: dict[str, Any]) -> None:
    if kind == Specimen.Kind.CYLINDER and "h_mm" in values and "length_mm" not in values:
        values["length_mm"] = values.pop("h_mm")
    if kind != Specimen.Kind.BEAM and "d_mm" in values:
        raise ValidationError({"d_mm": _("d is a beam's effective depth. Head a diameter “diameter_mm”.")})
    if "kind" in values and not SPECIMEN_KINDS.choice_for(values["kind"]):
        # Such as "cylinder 150x300": sizes without a unit are kept as they are written.
        values.setdefault("shape", values["kind"])


def _further(values: dict[str, Any], *, in_batch: bool) -> dict[str, Any]:
    placed = _PLACED | set(BATCH_FIELDS if in_batch else ())
    further = {key: value for key, value in values.items() if key not in placed}
    if problems := {key: text for key, value in further.items() if (text := problem_with_value(key, value))}:
        raise ValidationError(problems)
    return further


KIND = Kind(
    "specimens",
    N_("Specimens"),
    N_(
        "A row for each specimen: batch, sizes, bars and any columns of your own. Also for literature tables."
    ),
    "specimen-list",
    SPECIMEN_COLUMNS,
    template=[
        *("specimen", "kind", "mix", "batch", "cast_on", "test_age_days", "b_mm", "h_mm", "length_mm"),
        *("diameter_mm", "hsp_mm", "span_mm", "setup", "a_mm", "cover_mm", "bars", "compression_bars"),
        *("stirrup_diameter_mm", "stirrup_spacing_mm", "companion_of", "notes"),
    ],
    needs=[["specimen", "mix"]],
    write=lambda writer, rows: _Specimens(writer, of_results=False).write(rows),
    keeps_own=True,
)
RESULTS = Kind(
    "results",
    N_("Results"),
    N_("A row for each test without a log: strengths, residual strengths or a beam's peak load."),
    "test-list",
    RESULT_COLUMNS,
    template=[
        *(
            "specimen",
            "tested_on",
            "fc_mpa",
            "fcube_mpa",
            "fsp_mpa",
            "fl_mpa",
            "fr1_mpa",
            "fr2_mpa",
            "fr3_mpa",
        ),
        *("fr4_mpa", "p_test_kn", "v_test_kn", "m_test_knm", "failure_mode", "operator", "machine", "notes"),
    ],
    needs=[["specimen", "mix"], sorted(RESULT_KEYS, key=lambda key: not key.startswith(("fc", "fr", "fl_")))],
    write=lambda writer, rows: _Specimens(writer, of_results=True).write(rows),
)
