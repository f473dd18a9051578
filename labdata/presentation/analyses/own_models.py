"""The user's own models in a result: their formulas and constants."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from labdata.display.blocks import Table
from labdata.display.text import BLANK, decimal_mark, heading, number
from labdata.studies.kinds.own_models import own_models_in


def constants_table(result: Mapping[str, Any]) -> Table:
    rows = []
    for own in own_models_in(result):
        constants = []
        for name, value in own.constants.items():
            spread = [fold.constants[name] for fold in own.folds]
            ends = spread and _("{low} to {high}").format(low=number(min(spread)), high=number(max(spread)))
            constants.append(
                f"{name} = {value:.6g}".replace(".", decimal_mark()) + (f" ({ends})" if ends else "")
            )
        formula = f"{heading(own.output)} = {own.formula}"
        rows.append([own.title, formula, "\n".join(constants) or BLANK, number(own.cov_as_fitted, 3)])
    caption = _(
        "Fitted constants are those of all the tests, and brackets give their range as tests are left out. "
        "The CoV as fitted flatters the model, and is used nowhere else."
    )
    headings = [_("Model"), _("Formula"), _("Constants"), _("CoV as fitted")]
    return Table(headings, rows, _("Own models"), caption if any(row[-1] != BLANK for row in rows) else "")
