"""Sieve analyses, of one aggregate and of a mix's aggregates together."""

from django.utils.translation import gettext as _

from analysis.mixes.grading import LIMIT_SIEVES_MM, Grading, blend, limits_for
from labdata.display.blocks import Block, Fact, Facts, Table, Text
from labdata.display.charts import MUTED, Axis, Chart, Trace
from labdata.display.text import number
from labdata.presentation.properties import field_facts
from labdata.records.casting.weighing import aggregates_of
from labdata.records.models import Aggregate, Mix


def aggregate_blocks(aggregate: Aggregate) -> list[Block]:
    facts: list[Block] = [field_facts(aggregate, ["absorption_pct", "pan_g"]), Text(aggregate.notes)]
    if not (grading := aggregate.grading):
        return [*facts, Text(_("It has no sieve analysis."), "small")]
    mixes = Mix.objects.filter(campaign=aggregate.campaign_id, constituents__name__iexact=aggregate.name)
    da_mm = mixes.exclude(da_mm=None).values_list("da_mm", flat=True).last()
    passing = dict(zip(grading.openings_mm, grading.passing_pct, strict=True))
    rows = [
        [number(sieve.opening_mm), number(sieve.retained_g), number(passing[sieve.opening_mm], 1)]
        for sieve in aggregate.sieves.order_by("-opening_mm")
    ]
    table = Table([_("Opening (mm)"), _("Retained (g)"), _("Passing (%)")], rows)
    return [_modulus(grading), _chart(_("Grading"), aggregate.name, grading, da_mm), table, *facts]


def blend_blocks(mix: Mix) -> list[Block]:
    """Only where every aggregate of the mix has an amount and a sieve analysis."""
    found = [(part.kg_m3, record.grading if record else None) for part, record in aggregates_of(mix)]
    known = [(mass, grading) for mass, grading in found if mass and grading]
    if len(known) < len(found) or not (together := blend(known)):
        return []
    return [
        _chart(_("Grading of the aggregates together"), mix.code, together, mix.da_mm),
        _modulus(together),
    ]


def _modulus(grading: Grading) -> Facts:
    modulus = grading.fineness_modulus
    detail = (
        _("The sieves do not cover the sample. Add a coarser or a finer one.")
        if modulus is None
        else _("On the sieves of ASTM C136. Those that were not used are interpolated.")
    )
    return Facts([Fact(_("Fineness modulus"), number(modulus, 2), detail)], tiles=True)


def _chart(title: str, name: str, grading: Grading, da_mm: float | None) -> Chart:
    points = zip(grading.openings_mm, grading.passing_pct, strict=True)
    largest = next((opening for opening, passing in points if passing >= 90), grading.openings_mm[-1])
    limits = limits_for(da_mm=da_mm or largest)
    band = Trace(
        "line",
        [*LIMIT_SIEVES_MM, None, *LIMIT_SIEVES_MM],
        [*limits.least_pct, None, *limits.most_pct],
        _("Limits for {size} mm").format(size=limits.largest_mm),
        MUTED,
        dashed=True,
    )
    caption = _(
        "ACI 544.1R recommends these limits for steel-fibre concrete (Lozano García, 2012). "
        "They are for all the aggregates of a mix together, so a sand or a gravel alone lies outside them."
    )
    curve = Trace("line+points", grading.openings_mm, grading.passing_pct, name)
    axes = Axis(_("Opening (mm)"), log=True), Axis(_("Passing (%)"), from_zero=True)
    return Chart(title, *axes, [band, curve], caption=caption)
