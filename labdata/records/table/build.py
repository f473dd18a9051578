"""Joins the records into rows.

Where two sources give one column, the later of these stands: the mix, the sizes, the reinforcement,
the specimen's further values, its own test, its crack maps. Identities then fill blanks.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any, TypeVar
from uuid import UUID

from django.db.models import Q, QuerySet

from analysis.derive import ALIASES, IDENTITIES, WITHOUT_FIBRES, Rule
from analysis.quantities import Origin
from analysis.standards.registry import all_test_kinds
from analysis.tensile_law.toughness import TOUGHNESS_KEYS
from labdata.display.text import LEVEL_PREFIX
from labdata.records.models import Bar, BarLayer, Campaign, CrackMap, Mix, Run, Specimen, Test
from labdata.records.models.base import is_number
from labdata.records.models.specimens import SIZES
from labdata.records.table import cracks, reinforcement
from labdata.records.table.batches import batch_rows
from labdata.records.table.formulas import add_formula_columns, formulas_of
from labdata.records.table.frame import CampaignTable, Row, weakest
from labdata.records.table.mixes import CHARACTERISTIC, mix_row
from labdata.records.table.results import Result, results_of

_NAMES = {
    **{"specimen": "code", "kind": "kind", "mix": "mix__code", "batch": "batch__code"},
    **{"programme": "programme", "companion_of": "companion_of__code"},
}
_FIELDS = (
    *(
        "id",
        "mix_id",
        "batch_id",
        "run_id",
        "bar_id",
        "stirrup_bar_id",
        "stirrup_legs",
        "origin",
        "values",
        "origins",
    ),
    *("test_age_days", "notes", "batch__slump_mm", "batch__air_pct", "batch__cast_on"),
    *(*_NAMES.values(), *SIZES),
)
_RULES = (
    *IDENTITIES,
    Rule(
        "rho_s_ef",
        lambda as_mm2, b_mm, bar_centroid_to_face_mm: as_mm2 / (b_mm * 2.5 * bar_centroid_to_face_mm),
    ),
    *WITHOUT_FIBRES,
)
_T = TypeVar("_T")


def campaign_table(campaign: Campaign) -> CampaignTable:
    """One row per specimen. A beam's crack statistics are those of its last load step."""
    return _table(campaign, every_step=False)


def crack_step_table(campaign: Campaign) -> CampaignTable:
    """One row per beam and surveyed load step, with the column `step`.

    The last step's row is named as the beam, an earlier one as `P1 #2`.
    """
    return _table(campaign, every_step=True)


def specimen_table(specimens: QuerySet[Specimen], campaign: Campaign) -> CampaignTable:
    """The rows of a few specimens of one campaign, without building the rest."""
    return _Builder(campaign, specimens).table()


def specimen_values(specimen: Specimen) -> dict[str, Any]:
    """What is known about a specimen before it is tested: its row without its own results."""
    builder = _Builder(specimen.campaign, Specimen.objects.filter(pk=specimen.pk))
    row = builder.described(builder.specimens[0])
    _derive(row)
    return row.values


class UnsavedSpecimens:
    """As `specimen_values`, for specimens as they are in memory, and without what their mixes bring."""

    def __init__(self, campaign: Campaign) -> None:
        self._builder = _Builder(campaign, Specimen.objects.none())

    def values(self, specimen: Specimen, layers: list[BarLayer]) -> dict[str, Any]:
        self._builder.layers = {specimen.pk: layers}
        row = self._builder.described(dict.fromkeys(_FIELDS) | vars(specimen))
        _derive(row)
        return row.values


def _table(campaign: Campaign, *, every_step: bool) -> CampaignTable:
    current = Campaign.objects.filter(pk=campaign.pk).values_list("revision", flat=True)
    revision = current.get()
    # The queries are no snapshot: a write between them would give a table that never existed.
    for _attempt in range(3):
        table = _built(campaign.pk, revision, every_step)
        if revision == (revision := current.get()):
            break
    return table


@lru_cache(maxsize=8)
def _built(campaign_id: int, revision: UUID, every_step: bool) -> CampaignTable:
    campaign = Campaign.objects.get(pk=campaign_id)
    builder = _Builder(campaign, Specimen.objects.filter(campaign=campaign))
    return builder.step_table() if every_step else builder.table()


def _grouped(items: Iterable[_T], key: Callable[[_T], Any]) -> Mapping[Any, list[_T]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


class _Builder:
    def __init__(self, campaign: Campaign, specimens: QuerySet[Specimen]) -> None:
        self.specimens = list(specimens.values(*_FIELDS))
        ids, mix_ids = specimens.values("id"), specimens.values("mix_id")
        related = Q(pk__in=ids) | Q(mix__in=mix_ids) | Q(campaign=campaign, kind=Specimen.Kind.BAR)
        results = results_of(Test.objects.filter(specimen__in=Specimen.objects.filter(related)))
        self.results = _grouped(results, lambda result: result.specimen_id)

        by_mix = _grouped(results, lambda result: result.mix_id)
        mixes = Mix.objects.filter(pk__in=mix_ids).prefetch_related("constituents", "dosages__fibre")
        self.mixes = {mix.pk: mix_row(mix, campaign.fractile, by_mix[mix.pk]) for mix in mixes}
        self.batches: dict[int, Row] = {}
        for mix in mixes if campaign.strengths_by_batch else ():
            self.batches |= batch_rows(mix, self.mixes[mix.pk], campaign.fractile, by_mix[mix.pk])

        self.bars = Bar.objects.in_bulk()
        by_bar = _grouped((r for r in results if r.specimen_kind == Specimen.Kind.BAR), lambda r: r.bar_id)
        self.bar_rows = {pk: reinforcement.bar_row(bar, by_bar[pk]) for pk, bar in self.bars.items()}
        self.layers = _grouped(BarLayer.objects.filter(specimen__in=ids), lambda layer: layer.specimen_id)
        self.runs = Run.objects.filter(campaign=campaign).select_related("design").in_bulk()
        self.formulas = formulas_of(campaign)
        self.surveys = cracks.surveys_by_beam(CrackMap.objects.filter(specimen__in=ids))

    def table(self) -> CampaignTable:
        rows = {}
        for specimen in self.specimens:
            steps = list(self.surveys.get(specimen["id"], {}).values())
            rows[specimen["code"]] = self._tested(specimen, steps[-1] if steps else ())
        add_formula_columns(rows.values(), self.formulas)
        return CampaignTable(rows)

    def step_table(self) -> CampaignTable:
        rows = {}
        for specimen in self.specimens:
            steps = self.surveys.get(specimen["id"], {})
            for step, faces in steps.items():
                row = self._tested(specimen, faces)
                row.values["step"] = step
                rows[specimen["code"] if step == max(steps) else f"{specimen['code']} #{step}"] = row
        add_formula_columns(rows.values(), self.formulas)
        return CampaignTable(rows)

    def described(self, specimen: Mapping[str, Any]) -> Row:
        row = Row(specimen["id"], {key: specimen[name] for key, name in _NAMES.items() if specimen[name]})
        if run := self.runs.get(specimen["run_id"]):
            row.values |= {"design": run.design.name, "run": run.number}
            row.values |= {LEVEL_PREFIX + factor: level for factor, level in run.levels.items()}
        of_batch = self.batches.get(specimen["batch_id"]) if specimen["kind"] == Specimen.Kind.BEAM else None
        if mix := of_batch or self.mixes.get(specimen["mix_id"]):
            row.update(mix, without=_measured_on(specimen["kind"]))
        row.put({"slump_mm": specimen["batch__slump_mm"]}, Origin.MEASURED)
        if bar := self.bars.get(specimen["bar_id"]):
            row.put(reinforcement.piece_of(bar), Origin.REPORTED)
        row.put({key: specimen[key] for key in SIZES}, specimen["origin"])
        if layers := self.layers.get(specimen["id"]):
            reinforcement.add_layers(row, layers, self.bars, self.bar_rows, specimen["origin"])
        reinforcement.add_stirrups(row, specimen, self.bars, self.bar_rows)
        _add_further_values(row, specimen["values"], specimen["origins"])
        return row

    def _tested(self, specimen: Mapping[str, Any], faces: Sequence[cracks.Survey]) -> Row:
        row = self.described(specimen)
        results: Sequence[Result] = self.results.get(specimen["id"], ())
        _add_circumstances(row, specimen, results[-1] if results else None)
        if results:
            # Of a beam loaded several times, the last test: values of two loadings would not belong together.
            last = results[-1]
            row.put(
                {**last.values, "age_days": last.age_days, "failure_mode": last.failure_mode}, last.origin
            )
            for key, (value, origin) in last.toughness.items():
                row.put({key: value}, origin)
        if faces:
            cracks.add_step(row, faces)
        _derive(row)
        return row


def _add_circumstances(row: Row, specimen: Mapping[str, Any], test: Result | None) -> None:
    """What else a table that was imported may have had a column for. Dates are texts, as 2026-03-31."""
    cast_on, legs = specimen["batch__cast_on"], specimen["stirrup_legs"]
    found = {
        "age_days": specimen["test_age_days"],
        "air_pct": specimen["batch__air_pct"],
        "cast_on": cast_on and cast_on.isoformat(),
        "stirrup_legs": legs if specimen["stirrup_spacing_mm"] else None,
        "notes": specimen["notes"],
    }
    if test:
        found |= {"operator": test.operator, "machine": test.machine}
        found["tested_on"] = test.tested_on and test.tested_on.isoformat()
        found["notes"] = "\n".join(filter(None, dict.fromkeys([specimen["notes"], test.notes])))
    row.put({key: value for key, value in found.items() if key not in row.values}, Origin.REPORTED)


@cache
def _measured_on(specimen_kind: str) -> frozenset[str]:
    """What a specimen of this kind measures itself. Where it has no result, nothing may stand in."""
    keys = {key for kind in all_test_kinds(specimen_kind) for key in kind.results}
    keys |= set(TOUGHNESS_KEYS) if "fl_mpa" in keys else set()
    return frozenset(keys | {CHARACTERISTIC[key] for key in keys & CHARACTERISTIC.keys()})


# A value given for one of a pair makes the other follow from it, rather than from the layers of bars.
_PAIRED = {"d_mm": "bar_centroid_to_face_mm", "rho_l": "as_mm2", "rho_pct": "as_mm2"}
# Where a row gives another amount than its mix, what the mix worked out from its own does not hold.
_FIBRE_AMOUNTS = ("fibre_dosage_kg_m3", "vf_pct", "fibres_per_m3")
_OUTDATED_BY = {"cement_kg_m3": ("w_c",), "water_kg_m3": ("w_c",)} | dict.fromkeys(
    _FIBRE_AMOUNTS, _FIBRE_AMOUNTS
)
# Volume fractions are printed with one or two digits.
_SAME_AMOUNT = 0.05


def _add_further_values(row: Row, values: Mapping[str, Any], origins: Mapping[str, str]) -> None:
    outdated = [_PAIRED[key] for key in values.keys() & _PAIRED.keys()]
    for key in values.keys() & _OUTDATED_BY.keys() & row.values.keys():
        tolerance = _SAME_AMOUNT if key in _FIBRE_AMOUNTS else 1e-9
        if is_number(values[key]) and not math.isclose(values[key], row.values[key], rel_tol=tolerance):
            outdated += _OUTDATED_BY[key]
            if key in _FIBRE_AMOUNTS and row.values.get("fibre_type") == "none":
                outdated.append("fibre_type")
    for key in outdated:
        row.values.pop(key, None)
        row.origins.pop(key, None)
    for key, value in values.items():
        row.put({ALIASES.get(key, key): value}, origins.get(key, Origin.REPORTED))


def _derive(row: Row) -> None:
    own = _measured_on(row.values["kind"])
    for rule in _RULES:
        if rule.target in row.values or rule.target in own:
            continue
        inputs = list(map(row.values.get, rule.needs))
        if None not in inputs and all(isinstance(value, int | float) for value in inputs):
            try:
                value = float(rule.function(*inputs))
            except ArithmeticError:
                continue
            # Such as the distance to the face that follows from a d greater than h.
            if math.isfinite(value) and value >= 0:
                row.put({rule.target: value}, rule.origin or weakest(row.origins[key] for key in rule.needs))
