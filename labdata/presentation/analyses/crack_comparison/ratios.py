"""A model's ratios against any quantity, or against the fitted values of a regression."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from analysis.notes import InputError, Note, note
from analysis.stats.crack_comparison import MEASURES
from analysis.stats.trend import Trend, fit_trend
from labdata.accounts.models import Actor
from labdata.display.blocks import Block, Text, notices
from labdata.display.charts import one_to_one
from labdata.display.text import heading, number, shown, title, with_unit
from labdata.jobs.models import Job
from labdata.presentation.analyses.crack_comparison import charts
from labdata.presentation.analyses.crack_comparison.blocks import FIBRE_INDEX, FIBRE_INDEX_TITLE, chart_grid
from labdata.presentation.analyses.crack_comparison.stored import Comparison
from labdata.records.table import CampaignTable
from labdata.studies.analyses import changes_since, table_read_by
from labdata.studies.kinds.crack_comparison.running import beam_steps
from labdata.studies.kinds.crack_comparison.schema import STATE, measured_key
from labdata.studies.models import Analysis

_PREDICTED = (FIBRE_INDEX, *STATE)


@dataclass(frozen=True)
class Against:
    """`x` has a value by row name. With a regression, `agreement` fits the model's values to them."""

    model: str
    axis: str
    quantities: tuple[str, ...]
    x: Mapping[str, float | str | None]
    notes: tuple[Note, ...] = ()
    agreement: Trend | None = None
    column: str = ""


def _today(comparison: Comparison, read: CampaignTable) -> CampaignTable:
    rows = beam_steps(comparison.analysis.campaign).rows
    # A newer load step takes over a row's name, and so does another beam that is given the code.
    same = (
        name
        for name, row in read.rows.items()
        if name in rows and (rows[name].id, rows[name].values.get("step")) == (row.id, row.values.get("step"))
    )
    return CampaignTable({name: rows[name] for name in same})


def quantity_choices(comparison: Comparison) -> dict[str, str]:
    read = table_read_by(comparison.analysis)
    keys = (*_PREDICTED, *read.columns, *_today(comparison, read).columns)
    return {key: _title(key) for key in keys if key != "kind"}


def _title(key: str) -> str:
    if key == FIBRE_INDEX:
        return FIBRE_INDEX_TITLE
    return _("Measured {quantity}").format(quantity=heading(key)) if key in MEASURES else title(key)


def against_quantity(comparison: Comparison, *, model: str, column: str) -> Against:
    """The analysis stored only what its models need. Any other column comes from today's table."""
    comparison.model(model)
    if column in _PREDICTED:
        return Against(model, _title(column), MEASURES, {r["row"]: r[column] for r in comparison.rows(model)})
    table, notes = table_read_by(comparison.analysis), []
    if column not in table.columns:
        table = _today(comparison, table)
        table.require([column], field="against")
        notes.append(note("today", "The models do not use this quantity. Its values are today's."))
    numeric = column in table.numeric_columns()
    x = {name: row.values[column] for name, row in table.having(column).rows.items()}
    x = x if numeric else {name: str(value) for name, value in x.items()}
    return Against(model, _title(column), MEASURES, x, (*notes,), column=column)


def regressions_for(user: Actor, comparison: Comparison) -> QuerySet[Analysis]:
    """The finished regressions of a crack spacing or width that read this campaign and that the user sees."""
    fits = Analysis.objects.visible_to(user).filter(
        kind="regression", job__status=Job.Status.DONE, sources=comparison.analysis.campaign_id
    )
    asked = fits.values_list("pk", "parameters")
    return fits.filter(pk__in=[pk for pk, parameters in asked if parameters.get("response") in MEASURES])


def against_regression(user: Actor, comparison: Comparison, *, model: str, regression: int) -> Against:
    comparison.model(model)
    fit = regressions_for(user, comparison).filter(pk=regression).first()
    if fit is None or fit.result is None:
        raise InputError(
            "unknown_regression",
            "Analysis {id} is not a finished regression of crack spacing or width on this campaign's beams.",
            field="regression",
            id=regression,
        )
    quantity, fitted_rows = fit.parameters["response"], table_read_by(fit).rows
    by_specimen = {fitted_rows[o["specimen"]].id: o for o in fit.result["diagnostics"]["observations"]}
    read = table_read_by(comparison.analysis).rows
    x, predicted, changed = {}, [], []
    for row in comparison.rows(model):
        name = row["row"]
        # A regression reads each beam's last load step, whose row is named as the beam.
        seen = by_specimen.get(read[name].id) if name == row["specimen"] else None
        if seen and None not in (seen["fitted_response"], row[quantity]):
            x[name] = seen["fitted_response"]
            predicted.append(row[quantity])
            then, measured = fitted_rows[seen["specimen"]].values.get(quantity), row[measured_key(quantity)]
            if then is None or measured is None or not math.isclose(then, measured):
                changed.append(name)
    notes = []
    if changes_since(fit):
        notes.append(note("out_of_date", "The regression is out of date."))
    if changed:
        other = note(
            "other_data", "The two analyses read other measured values for: {rows}.", rows=", ".join(changed)
        )
        notes.append(other)
    axis = _("{quantity} fitted by the regression").format(quantity=heading(quantity))
    return Against(model, axis, (quantity,), x, tuple(notes), fit_trend(list(x.values()), predicted))


def quantity_blocks(comparison: Comparison, found: Against) -> list[Block]:
    x = {name: shown(it, found.column) if isinstance(it, str) else it for name, it in found.x.items()}
    grid = chart_grid(charts.ratio_chart(comparison, found.model, k, found.axis, x) for k in found.quantities)
    nothing = Text("" if grid.blocks else _("No compared beam has both values."))
    return [comparison.caveats([found.model]), notices(found.notes, ""), grid, nothing]


def regression_blocks(comparison: Comparison, found: Against) -> list[Block]:
    (quantity,), name = found.quantities, comparison.title(found.model)
    pair = _("fitted {fitted}, predicted {predicted}")
    points = [
        charts.Point(
            row,
            row[quantity],
            x,
            pair.format(fitted=with_unit(x, quantity), predicted=with_unit(row[quantity], quantity)),
        )
        for row in comparison.rows(found.model)
        if isinstance(x := found.x.get(row["row"]), int | float)
    ]
    if not points:
        return [Text(_("No compared beam has both values."))]
    lead = _("There are too few different values for an R².")
    if found.agreement:
        lead = _("{model} and the regression agree with R² = {r2}, on {count} beams.").format(
            model=name, r2=number(found.agreement.r2, 3), count=found.agreement.n
        )
    # The regression stands in for the measurements.
    agreement = one_to_one(
        _("{model} against the regression").format(model=name),
        charts.traces_by_mix(comparison, found.model, points),
        predicted=_("Predicted {quantity}").format(quantity=heading(quantity)),
        measured=found.axis,
    )
    ratio = charts.ratio_chart(comparison, found.model, quantity, found.axis, found.x)
    return [
        Text(lead, "lead"),
        comparison.caveats([found.model]),
        notices(found.notes),
        chart_grid([agreement, ratio]),
    ]
