"""One row of a model's prediction, from its result down to the source of the model."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.beam_calculator.results import CheckStep
from analysis.derive import Rule
from analysis.models import Evidence, Model, Prediction
from analysis.models.drawings import drawing
from analysis.models.registry import EVIDENCE_LABELS, OWN_FAMILY
from analysis.options import Option
from analysis.quantities import QUANTITIES, Origin
from labdata.display import text
from labdata.display.blocks import Block, Cell, Details, Fact, Facts, Notices, Table, Tone, notices
from labdata.presentation.models.drawings import drawing_chart

_HEADLINE_OUTPUTS = 5
_DOUBTFUL = (Origin.ESTIMATED, Origin.ASSUMED)


def calculation_blocks(
    prediction: Prediction, row: int, origins: Mapping[str, str] | None = None
) -> list[Block]:
    """`row` is a position. `origins` are those of the table's row, as in a campaign table's `Row`."""
    return [
        *result_blocks(prediction, row),
        *working_blocks(prediction, row, origins),
        source_facts(prediction.model),
    ]


def result_blocks(prediction: Prediction, row: int) -> list[Block]:
    """The outputs with all that qualifies them, or the reasons for none."""
    model = prediction.model
    if not prediction.computed[row]:
        reasons = notices(prediction.reasons(row))
        return [Notices([_("The model gives no result."), *reasons.texts], "bad"), caveat_notice(model)]
    values = {key: prediction.values[key].iloc[row] for key in model.outputs}
    facts = [_fact(key, value) for key, value in values.items() if not text.is_blank(value)]
    headline = len(facts) if len(facts) <= _HEADLINE_OUTPUTS else 3
    drawn = drawing(prediction, row)
    return [
        Facts(facts[:headline], tiles=True),
        caveat_notice(model),
        notices(prediction.warnings_of(row)),
        *([drawing_chart(drawn)] if drawn else []),
        Facts(facts[headline:]),
    ]


def working_blocks(prediction: Prediction, row: int, origins: Mapping[str, str] | None = None) -> list[Block]:
    """The inputs as the model used them, its steps and its settings."""
    settings = [
        Fact(_(option.label), option_text(option, prediction.options[option.key]))
        for option in prediction.model.options
    ]
    return [
        _inputs_table(prediction, row, origins or {}),
        steps_table(prediction, row),
        Details(_("Settings of the model"), [Facts(settings)] if settings else []),
    ]


def steps_table(prediction: Prediction, row: int) -> Table:
    steps = prediction.steps if prediction.computed[row] else ()
    lines = [CheckStep(s.symbol, s.formula, s.values[row], s.unit, s.label) for s in steps]
    return lines_table(lines, _("Calculation"))


def lines_table(steps: Iterable[CheckStep], title: str = "") -> Table:
    lines = [
        [_(step.label) if step.label else "", step.symbol, step.formula, text.shown(step.value), step.unit]
        for step in steps
        if not text.is_blank(step.value)
    ]
    return Table([_("Step"), _("Symbol"), _("Formula"), _("Value"), _("Unit")], lines, title)


def source_facts(model: Model) -> Facts:
    return Facts(
        [
            Fact(_("Model"), Cell(_(model.title), model_url(model)), model.key),
            Fact(_("Source"), model.citation),
            Fact(_("Evidence"), evidence_cell(model)),
        ]
    )


def model_cell(model: Model) -> Cell:
    """The title as a link, marked where its results need care; the hint says why."""
    doubts = caveats_of(model)
    if not doubts:
        return Cell(_(model.title), model_url(model))
    marked = _("{model} (unconfirmed)") if model.evidence is Evidence.UNCONFIRMED else _("{model} (caveat)")
    return Cell(marked.format(model=_(model.title)), model_url(model), hint=" ".join(doubts))


def evidence_cell(model: Model) -> Cell:
    tone: Tone = "warning" if model.evidence is Evidence.UNCONFIRMED else "good"
    return Cell(_(EVIDENCE_LABELS[model.evidence]), tone=tone)


def caveats_of(model: Model) -> list[str]:
    """What must be said wherever a result of this model appears."""
    return [text.message(caution) for caution in model.cautions]


def caveat_notice(model: Model) -> Notices:
    return Notices(caveats_of(model))


def validity_table(model: Model) -> Table:
    lines = [
        [text.title(key), text.number(low), text.number(high)] for key, (low, high) in model.validity.items()
    ]
    caption = _("Outside this range a result carries a warning.")
    return Table([_("Quantity"), _("From"), _("Up to")], lines, _("Range of validity"), caption)


def model_url(model: Model) -> str:
    return "" if model.family == OWN_FAMILY else reverse("model-detail", args=[model.key])


def value_text(value: Any, key: str) -> str:
    """An input or output with its unit; a text value by its label."""
    return text.with_unit(value, key)


def option_text(option: Option, value: Any) -> str:
    if value is None:
        return _("the model's own")
    if option.choices:
        return _(option.choices[value])
    return f"{text.shown(value)}\u00a0{option.unit}" if option.unit else text.shown(value)


def _fact(key: str, value: Any) -> Fact:
    return Fact(f"{text.label(key)} {QUANTITIES[key].symbol}".strip(), value_text(value, key))


def _inputs_table(prediction: Prediction, row: int, origins: Mapping[str, str]) -> Table:
    """The model's inputs, and then the values from which a rule made any of them."""
    rules = {rule.target: rule for rule, rows in prediction.filled if rows[row]}
    keys = [*prediction.model.inputs]
    for key in keys:
        keys += [need for need in (rules[key].needs if key in rules else ()) if need not in keys]
    lines: list[list[str | Cell]] = []
    for key in keys:
        value = prediction.columns[key][row] if key in prediction.columns else None
        if key not in QUANTITIES or (text.is_blank(value) and key in prediction.model.optional):
            continue
        quantity = QUANTITIES[key]
        # Enough digits to follow the steps with a pocket calculator.
        written = text.with_unit(value, key) if quantity.is_text else text.number(value)
        origin = _origin_cell(rules.get(key), origins.get(key))
        missing = Cell(_("missing"), tone="bad")
        lines.append(
            [
                text.label(key),
                quantity.symbol,
                written,
                quantity.unit,
                missing if text.is_blank(value) else origin,
            ]
        )
    return Table([_("Input"), _("Symbol"), _("Value"), _("Unit"), _("Origin")], lines, _("Inputs"))


def _origin_cell(rule: Rule | None, recorded: str | None) -> Cell:
    if rule and not rule.origin:
        return Cell(_("from {inputs}").format(inputs=", ".join(map(text.symbol, rule.needs))))
    origin = rule.origin if rule else recorded
    if not origin:
        return Cell(_("given"))
    return Cell(str(text.ORIGIN_LABELS[Origin(origin)]), tone="warning" if origin in _DOUBTFUL else "")
