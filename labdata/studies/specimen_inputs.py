"""A specimen's row of the campaign table, as the inputs of a model."""

from collections.abc import Collection

from analysis.beam_calculator.planned_test import beam_keys
from labdata.records.models import Specimen
from labdata.records.table import specimen_table
from labdata.records.table.frame import Row


def inputs_of(specimen: Specimen, keys: Collection[str]) -> Row:
    """The values that it has for these keys, with their origins."""
    row = specimen_table(Specimen.objects.filter(pk=specimen.pk), specimen.campaign).rows[specimen.code]
    kept = [key for key in keys if key in row.values]
    return Row(
        row.id, {key: row.values[key] for key in kept}, {k: row.origins[k] for k in kept if k in row.origins}
    )


def planned_beam(specimen: Specimen) -> Row:
    """For `plan_test`, which needs the shear span also where only a central load's span is recorded."""
    row = inputs_of(specimen, beam_keys())
    if row.values.get("setup") == Specimen.Setup.THREE_POINT and "span_mm" in row.values:
        row.values.setdefault("a_mm", row.values["span_mm"] / 2)
    return row
