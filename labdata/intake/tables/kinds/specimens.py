"""Specimens and reported results. Both have a row for each specimen, which may hold its mix and its test."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis.notes import N_
from labdata.intake.tables import own_columns
from labdata.intake.tables.kind import Kind
from labdata.intake.tables.kinds import ages, bars
from labdata.intake.tables.kinds.batches import Batches
from labdata.intake.tables.kinds.identities import Identities
from labdata.intake.tables.kinds.results import TEST_FIELDS, Results
from labdata.intake.tables.kinds.row_mixes import RowMixes
from labdata.intake.tables.kinds.set_aside import Asides, aside_key, plain
from labdata.intake.tables.report import Row
from labdata.intake.tables.writer import Names, Writer
from labdata.readers.tables.lexicon.specimens import OF_RESULTS, RESULT_KEYS, SPECIMENS
from labdata.records.models import Bar, Mix, Specimen, Test
from labdata.records.models.specimens import SIZES

_MOST_ROWS = 100_000
_FIELDS = (*SIZES, "stirrup_legs", "programme", "test_age_days", "notes")
_COLUMN_OF = {"code": "specimen", "bar_layers": "bars", "load_kn": "failure_load_kn"}
_WITHOUT_EFFECTIVE_DEPTH = (Specimen.Kind.CYLINDER, Specimen.Kind.CUBE, Specimen.Kind.BAR)
_LONGEST_PROGRAMME = 200
_MANY_CHANGES = 3


class _Specimens:
    def __init__(self, writer: Writer, rows: list[Row], *, of_results: bool) -> None:
        own_columns.keep_apart(writer)
        self.writer, self.of_results = writer, of_results
        # Beams first, since a companion may come before its beam.
        self.rows = sorted(filter(writer.readable, rows), key=lambda row: "companion_of" in row.values)
        self.asides = Asides(writer, len(rows), of_results=of_results)
        self.identities = Identities(writer, self.rows, self.asides, of_results=of_results)
        self.mixes = RowMixes(writer, self.rows, self.asides)
        self.batches = Batches(writer, self.asides)
        self.results = Results(writer, of_results=of_results)
        self.products = Names[Bar](Bar.objects.visible_to(writer.user))

    def write(self) -> None:
        for done, row in enumerate(self.rows):
            self.writer.progress(done / len(self.rows))
            with self.writer.at(row, **_COLUMN_OF):
                self._write(row)
        own_columns.plan_headings(self.writer, self.asides.columns())

    def _write(self, row: Row) -> None:
        values = dict(row.values)
        if not (specimen := self.identities.of(row, values)):
            return
        self.asides.sift(row, values)
        self._adjust(row, specimen.kind, values)
        mix = self.mixes.of(row, values) or specimen.mix
        tests = list(specimen.tests.all()) if specimen.pk else []
        # What the row gives now replaces what an earlier import kept of that column.
        replaced = (
            {*row.values, *map(aside_key, row.values.keys() - {"specimen"})} if specimen.values else set()
        )
        replaced |= {"age_days"} if "test_age_days" in values else set()
        kept = {key: value for key, value in specimen.values.items() if key not in replaced}
        while True:
            try:
                return self._attempt(row, specimen, mix, dict(values), kept, tests)
            except ValidationError as error:
                self.asides.take(row, values, error)
                if not specimen.pk:
                    specimen = self.writer.plan.new(
                        Specimen, code=specimen.code, kind=specimen.kind, origin=specimen.origin
                    )

    def _attempt(
        self,
        row: Row,
        specimen: Specimen,
        mix: Mix | None,
        values: dict[str, Any],
        kept: dict[str, Any],
        tests: Sequence[Test],
    ) -> None:
        """Each step takes out of `values` what it has a place for. The rest are the further values."""
        writer = self.writer
        kind, results = self.results.take(row, specimen, values, tests)
        fields = self._links(row, values, specimen, mix, tested=bool(kind))
        of_test = (*TEST_FIELDS, "notes") if self.of_results else TEST_FIELDS
        test_fields = {key: values.pop(key) for key in of_test if kind and key in values}
        if "bars" in values:
            kept = {key: value for key, value in kept.items() if key not in bars.LAYER_KEYS}
        layers = bars.take_layers(values, specimen, self._product(values, "bar_product"))
        fields |= {key: values.pop(key) for key in _FIELDS if key in values}
        if "stirrup_legs" in fields and not fields.get("stirrup_spacing_mm", specimen.stirrup_spacing_mm):
            values["stirrup_legs"] = fields["stirrup_legs"]
        fields["values"] = kept | {key: plain(value) for key, value in values.items()}
        fields["origins"] = {k: it for k, it in specimen.origins.items() if k in kept and k not in values}
        self._doubt(row, specimen, fields)
        writer.plan.save(specimen, fields, {"bar_layers": layers} if layers else None)
        self.identities.add(specimen)
        if writer.plan.step_of(specimen) or not kind:
            writer.mention(row, specimen)
        if kind:
            test = writer.plan.new(Test, specimen=specimen, kind=kind)
            self.results.write(row, test, results, test_fields, tests)
        for follower in writer.plan.follow(specimen, tests):
            writer.mention(row, follower)

    def _links(
        self, row: Row, values: dict[str, Any], specimen: Specimen, mix: Mix | None, *, tested: bool
    ) -> dict[str, Any]:
        age = ages.whole_age(values)
        needs_batch = tested and mix and not (specimen.batch_id or values.keys() & {"batch", "age_days"})
        if needs_batch and age is not None and "tested_on" in values:
            values.setdefault("cast_on", values["tested_on"] - timedelta(age))
        batch = self.batches.of(row, values, specimen, mix)
        cast_on = batch.cast_on if batch else values.get("cast_on")
        ages.settle_dates(row, values, cast_on, self.asides, in_batch=bool(batch), tested=tested)
        links: dict[str, Any] = {"mix": batch.mix if batch else mix, "batch": batch}
        if batch and specimen.batch_id == batch.pk:
            # The plan's own instance, which has the date that this import gives it.
            specimen.batch = batch
        if "companion_of" in values:
            links["companion_of"] = self.identities.beam(values.pop("companion_of"))
        if product := self._product(values, "stirrup_product"):
            links["stirrup_bar"] = product
        if specimen.kind == Specimen.Kind.BAR and (product := self._product(values, "bar_product")):
            links["bar"] = product
        return links

    def _product(self, values: dict[str, Any], key: str) -> Bar | None:
        if key not in values:
            return None
        return self.products.need(values.pop(key), key, _("The catalogue has no bar “{name}”. Add it first."))

    def _adjust(self, row: Row, kind: str, values: dict[str, Any]) -> None:
        if kind == Specimen.Kind.CYLINDER and "h_mm" in values and "length_mm" not in values:
            values["length_mm"] = values.pop("h_mm")
            self.writer.report.warn(_("For a cylinder this is kept as its length."), key="h_mm")
        if kind in _WITHOUT_EFFECTIVE_DEPTH and "d_mm" in values:
            cause = _("d is a beam's effective depth. If this is a diameter, choose that as its meaning.")
            self.asides.move(row, values, "d_mm", cause, "no_depth")
        if "d_mm" in values and values["d_mm"] >= values.get("h_mm", float("inf")):
            text = _("The effective depth is not less than the depth. Both are kept as they are: check them.")
            self.writer.remark("deeper", text, row, "d_mm")
        if len(programme := values.get("programme", "")) > _LONGEST_PROGRAMME:
            self.asides.keep(values, "programme", programme)
            values["programme"] = programme[: _LONGEST_PROGRAMME - 1] + "…"

    def _doubt(self, row: Row, specimen: Specimen, fields: dict[str, Any]) -> None:
        """Registers and papers use a code again, and a correction seldom changes much."""
        if not specimen.version:
            return
        before = {key: getattr(specimen, key) for key in ("mix", "batch", *SIZES)} | specimen.values
        now = fields | fields["values"]
        differing = {key for key, old in before.items() if old not in (None, "") and now.get(key, old) != old}
        if differing & {"mix", "batch"} or len(differing) >= _MANY_CHANGES:
            text = _(
                "The campaign has {code} with another mix, another batch or other values. This row changes "
                "that specimen, but it may be another one with the same code."
            )
            self.writer.remark("code_reused", text.format(code=specimen.code), row, "specimen")


KIND = Kind(
    "specimens",
    N_("Specimens"),
    N_(
        "A row for each specimen: batch, sizes, bars and any columns of your own. Also for literature tables."
    ),
    "specimen-list",
    SPECIMENS,
    template=[
        *("specimen", "kind", "mix", "batch", "cast_on", "test_age_days", "b_mm", "h_mm", "length_mm"),
        *("diameter_mm", "hsp_mm", "span_mm", "setup", "a_mm", "cover_mm", "bars", "compression_bars"),
        *("stirrup_diameter_mm", "stirrup_spacing_mm", "companion_of", "notes"),
    ],
    needs=[],
    write=lambda writer, rows: _Specimens(writer, rows, of_results=False).write(),
    max_rows=_MOST_ROWS,
)
RESULTS = Kind(
    "results",
    N_("Results"),
    N_("A row for each test without a log: strengths, residual strengths or a beam's peak load."),
    "test-list",
    OF_RESULTS,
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
    needs=[sorted(RESULT_KEYS, key=lambda key: not key.startswith(("fc", "fr", "fl_")))],
    write=lambda writer, rows: _Specimens(writer, rows, of_results=True).write(),
    max_rows=_MOST_ROWS,
)
