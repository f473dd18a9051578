"""One beam's calculation, repeated from the table that the analysis read."""

import math
from dataclasses import dataclass

from django.utils.translation import gettext as _

from analysis.models import Prediction, predict
from analysis.notes import InputError, Note, note
from analysis.stats.crack_comparison import MEASURES
from labdata.display.blocks import Block, Fact, Facts, Text, notices
from labdata.display.text import ORIGIN_LABELS, label, message, number, symbol, with_unit
from labdata.presentation.analyses.crack_comparison.stored import Comparison
from labdata.presentation.models.calculations import (
    caveat_notice,
    result_blocks,
    source_facts,
    working_blocks,
)
from labdata.records.table import CampaignTable
from labdata.records.table.frame import Row
from labdata.studies.analyses import changes_since, table_read_by


@dataclass(frozen=True)
class BeamCalculation:
    """`prediction` has this one row. `notes` say where it may differ from today's data or the result."""

    name: str
    row: Row
    prediction: Prediction
    notes: tuple[Note, ...]


def calculate(comparison: Comparison, *, row: str = "", model: str = "") -> BeamCalculation:
    """Without a choice, the first row and the main model."""
    model = model or comparison.main_model
    options = comparison.model(model)["options"]
    rows = table_read_by(comparison.analysis).rows
    name = row or next(iter(rows))
    if name not in rows:
        raise InputError("unknown_row", "This comparison has no row “{row}”.", field="row", row=name)
    prediction = predict(
        comparison.definition(model, name), CampaignTable({name: rows[name]}).frame(), options
    )
    notes = []
    if any(change.row == name for change in changes_since(comparison.analysis)):
        notes.append(note("out_of_date", "This beam's data have changed since. These are the old values."))
    if _differs_from_result(comparison, name, prediction):
        text = note(
            "recalculated",
            "The model now gives other values than version {version} did. Run the analysis again.",
            version=comparison.analysis.software_version,
        )
        notes.append(text)
    return BeamCalculation(name, rows[name], prediction, tuple(notes))


def _differs_from_result(comparison: Comparison, name: str, prediction: Prediction) -> bool:
    stored = next((row for row in comparison.rows(prediction.model.key) if row["row"] == name), {})
    now = prediction.values.iloc[0]
    return any(
        not math.isclose(stored[key], now[key], rel_tol=1e-6)
        for key in MEASURES
        if stored.get(key) is not None
    )


def blocks_of(comparison: Comparison, found: BeamCalculation) -> list[Block]:
    prediction = found.prediction
    answer = result_blocks(prediction, 0)
    if prediction.computed[0]:
        tiles = Facts([_tile(found, key) for key in MEASURES if key in prediction.values], tiles=True)
        answer = [tiles, caveat_notice(prediction.model), notices(prediction.warnings_of(0))]
    return [
        notices(found.notes),
        *answer,
        Text(message(comparison.result["conventions"][0]), "small"),
        *working_blocks(prediction, 0, found.row.origins),
        source_facts(prediction.model),
    ]


def _tile(found: BeamCalculation, key: str) -> Fact:
    predicted, measured = found.prediction.values[key].iloc[0], found.row.values.get(key)
    beside = _("not measured")
    if measured is not None:
        origins = {origin.value: text for origin, text in ORIGIN_LABELS.items()}
        beside = _("{origin}: {value}, ratio {ratio}").format(
            origin=origins[found.row.origins[key]],
            value=with_unit(measured, key),
            ratio=number(measured / predicted if predicted else None, 2),
        )
    name = _("{quantity}, predicted").format(quantity=f"{label(key)} {symbol(key)}")
    return Fact(name, with_unit(predicted, key), beside)
