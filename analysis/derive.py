"""Rules that fill a table's blanks from its other columns."""

from collections.abc import Callable, Iterable, MutableMapping
from dataclasses import dataclass
from functools import cached_property
from inspect import signature
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.notes import Note, note
from analysis.quantities import QUANTITIES, Origin

Column = NDArray[Any]


@dataclass(frozen=True)
class Rule:
    """Gives `target` from the columns that `function` names as parameters; NaN where it does not apply.

    Without an origin the rule is an identity. With one it is an estimate or an assumption, and
    `remark` goes with every row that it fills.
    """

    target: str
    function: Callable[..., Any]
    origin: Origin | None = None
    remark: Note | None = None

    @cached_property
    def needs(self) -> tuple[str, ...]:
        return tuple(signature(self.function).parameters)


def assume(key: str, value: float) -> Rule:
    """A rule that puts a stated constant where a row has no value."""
    quantity = QUANTITIES[key]
    remark = note(
        "assumed",
        "{symbol} is not given and was assumed: {value:g} {unit}",
        symbol=quantity.symbol or key,
        value=value,
        unit=quantity.unit,
    )
    return Rule(key, lambda: value, Origin.ASSUMED, remark)


# Other spellings met in published databases.
ALIASES = {
    "a_over_d": "a_d",
    "af_mm2": "as_mm2",
    "aspect_ratio": "lf_df",
    "db_mm": "bar_diameter_mm",
    "df_mm": "fibre_diameter_mm",
    "lf_mm": "fibre_length_mm",
}

IDENTITIES = (
    Rule("d_mm", lambda h_mm, bar_centroid_to_face_mm: h_mm - bar_centroid_to_face_mm),
    Rule("bar_centroid_to_face_mm", lambda h_mm, d_mm: h_mm - d_mm),
    Rule("n_bars", lambda layers, bars_per_layer: layers * bars_per_layer),
    Rule("rho_l", lambda rho_pct: rho_pct / 100),
    Rule("as_mm2", lambda rho_l, b_mm, d_mm: rho_l * b_mm * d_mm),
    Rule("as_mm2", lambda n_bars, bar_diameter_mm: n_bars * np.pi * bar_diameter_mm**2 / 4),
    Rule("rho_l", lambda as_mm2, b_mm, d_mm: as_mm2 / (b_mm * d_mm)),
    Rule("a_d", lambda a_mm, d_mm: a_mm / d_mm),
    Rule("a_mm", lambda a_d, d_mm: a_d * d_mm),
    Rule("clear_cover_mm", lambda cover_mm, stirrup_diameter_mm: cover_mm + stirrup_diameter_mm),
    Rule("lf_df", lambda fibre_length_mm, fibre_diameter_mm: fibre_length_mm / fibre_diameter_mm),
)


def zero_without_fibres(key: str) -> Rule:
    return Rule(key, lambda vf_pct: np.where(vf_pct == 0, 0.0, np.nan), Origin.ASSUMED)


WITHOUT_FIBRES = tuple(
    zero_without_fibres(key)
    for key in (
        *("fr1_mpa", "fr2_mpa", "fr3_mpa", "fr4_mpa", "fr1k_mpa", "fr3k_mpa", "fr4k_mpa"),
        *("lf_df", "fibre_length_mm", "fibre_ft_mpa", "fibres_per_m3"),
    )
)


def fill_blanks(
    columns: MutableMapping[str, Column], rules: Iterable[Rule], rows: int
) -> list[tuple[Rule, NDArray[np.bool_]]]:
    """Apply the rules in order, to blanks only. Returns each rule that was used with the rows it filled."""
    used = []
    for rule in rules:
        if not all(key in columns for key in rule.needs):
            continue
        current = columns.get(rule.target)
        fill = np.ones(rows, bool) if current is None else pd.isna(current)
        if not fill.any():
            continue
        with np.errstate(all="ignore"):
            made = np.broadcast_to(rule.function(**{key: columns[key] for key in rule.needs}), rows)
        numeric = made.dtype.kind in "fiu"
        fill = fill & (np.isfinite(made) if numeric else ~pd.isna(made))
        if fill.any():
            blank: Any = np.nan if numeric else None
            columns[rule.target] = np.where(fill, made, blank if current is None else current)
            used.append((rule, fill))
    return used
