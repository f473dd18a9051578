"""Factors, levels and intervals, as plans and statistical analyses show them."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from labdata.display.blocks import Fact
from labdata.display.text import decimal_mark, number, shown, with_unit


def level_text(level: Any) -> str:
    """With every digit, so that two levels never look the same."""
    return f"{level:.12g}".replace(".", decimal_mark()) if isinstance(level, int | float) else str(level)


def confidence_text(confidence: float) -> str:
    return f"{number(100 * confidence)}\u00a0%"


def interval_facts(estimate: Mapping[str, Any], key: str) -> list[Fact]:
    """The two intervals of an `analysis.stats.Estimate` of the quantity `key`, where it has them."""
    if estimate["low"] is None:
        return []
    detail = _("{confidence} interval").format(confidence=confidence_text(estimate["confidence"]))
    bounds = {_("One new specimen"): ("low", "high"), _("The mean of many"): ("mean_low", "mean_high")}
    span = _("{low} to {high}")
    return [
        Fact(name, span.format(low=shown(estimate[low], key), high=with_unit(estimate[high], key)), detail)
        for name, (low, high) in bounds.items()
    ]
