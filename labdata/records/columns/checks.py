"""What an own column must meet in its campaign. The services call these."""

from difflib import get_close_matches

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis.derive import ALIASES
from analysis.formulas import in_working_order, parse_formula, text_in_formula
from analysis.quantities import QUANTITIES
from labdata.records.errors import as_validation_error
from labdata.records.models import Batch, Campaign, OwnColumn, Specimen, Test
from labdata.records.table import campaign_table
from labdata.records.table.formulas import formulas_of

MOST_FORMULAS = 100
# Some of these, such as `notes`, become columns of the table as soon as they are filled in.
_FIELD_NAMES = {field.name for model in (Specimen, Batch, Test) for field in model._meta.concrete_fields}


def check_column(column: OwnColumn, stored: OwnColumn | None) -> None:
    if stored and column.key != stored.key:
        problem = _("The key stays as it is, since formulas and analyses use it. Change the heading instead.")
        raise ValidationError({"key": problem})
    if stored and stored.formula and not column.formula:
        require_unread(column.campaign, column.key)
    if column.formula and column.formula != (stored.formula if stored else ""):
        with as_validation_error("formula"):
            _check_formula(column)


def require_unread(campaign: Campaign, key: str) -> None:
    """For a column that is about to leave the table."""
    if readers := [other for other, formula in formulas_of(campaign).items() if key in formula.names]:
        problem = _("The formulas of these columns use “{key}”: {columns}. Change them first.")
        raise ValidationError(problem.format(key=key, columns=", ".join(readers)))


def check_own_values(specimen: Specimen, stored: Specimen | None) -> None:
    """A typed value would pass for a formula's result."""
    if not isinstance(specimen.values, dict):
        return
    if added := specimen.values.keys() - QUANTITIES.keys() - (stored.values.keys() if stored else set()):
        for key in added & formulas_of(specimen.campaign).keys():
            raise ValidationError({"values": takes_no_values(key)})


def takes_no_values(key: str) -> str:
    return _("The column “{key}” is worked out by a formula, so it takes no values.").format(key=key)


def _check_formula(column: OwnColumn) -> None:
    formula, others = parse_formula(column.formula), formulas_of(column.campaign)
    table = campaign_table(column.campaign)
    if column.key not in others and column.key in table.columns:
        problem = _("Specimens have values under “{key}”. Give the formula a column of its own.")
        raise ValidationError({"formula": problem.format(key=column.key)})
    if column.key in _FIELD_NAMES:
        problem = _("“{key}” is a quantity that labdata knows. Choose another key.")
        raise ValidationError({"key": problem.format(key=column.key)})
    if column.key not in others and len(others) >= MOST_FORMULAS:
        problem = _("A campaign has at most {most} formulas.")
        raise ValidationError({"formula": problem.format(most=MOST_FORMULAS)})
    in_working_order(others | {column.key: formula})
    named = OwnColumn.objects.filter(campaign=column.campaign).values_list("key", flat=True)
    known = {*table.columns, *QUANTITIES, *named}
    texts = set(table.columns).difference(table.numeric_columns())
    for name in formula.names:
        if name not in known:
            nearest = [ALIASES[name]] if name in ALIASES else get_close_matches(name, table.columns, cutoff=0)
            problem = _("There is no column “{name}”. The nearest are: {nearest}.")
            raise ValidationError({"formula": problem.format(name=name, nearest=", ".join(nearest) or "-")})
        if name in texts or (name in QUANTITIES and QUANTITIES[name].is_text):
            raise text_in_formula(name)
