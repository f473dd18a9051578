"""What the reader takes and gives."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.notes import N_, Note

Floats = NDArray[np.float64]

ROLES = {
    "load": N_("Load"),
    "cmod": N_("Crack mouth opening"),
    "deflection": N_("Deflection"),
    "support": N_("Support settlement"),
    "crosshead": N_("Crosshead travel"),
    "elongation": N_("Gauge elongation"),
    "strain": N_("Strain"),
    "time": N_("Time"),
    "other": N_("Other"),
}


@dataclass(frozen=True)
class ReadOptions:
    """The user's overrides of what the reader would find by itself.

    With `join`, blocks that stand one below another under the same names are one test.
    """

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    join: bool = False


@dataclass(frozen=True)
class ColumnInfo:
    """A channel without its values. The extremes are None where it has no reading."""

    name: str
    unit: str
    role: str
    source_unit: str
    minimum: float | None
    maximum: float | None


@dataclass(frozen=True, eq=False)
class Channel:
    """One column. `unit` is kN, mm, s or mm/mm; where it is blank, the values are as written."""

    name: str
    unit: str
    role: str
    values: Floats
    source_unit: str

    @cached_property
    def info(self) -> ColumnInfo:
        low, high = extremes(self.values)
        if math.isnan(low):
            return ColumnInfo(self.name, self.unit, self.role, self.source_unit, None, None)
        return ColumnInfo(self.name, self.unit, self.role, self.source_unit, low, high)


@dataclass(frozen=True, eq=False)
class LogSeries:
    """One specimen's record. Each note of `left_out` has the values `count` and `lines`."""

    name: str
    rows: int
    channels: tuple[Channel, ...]
    warnings: tuple[Note, ...] = ()
    left_out: tuple[Note, ...] = ()
    hints: dict[str, Any] = field(default_factory=dict)
    signature: str = ""

    @property
    def columns(self) -> tuple[ColumnInfo, ...]:
        return tuple(channel.info for channel in self.channels)

    def values(self, column: int) -> Floats:
        """The readings of a column, counted from 0, as `apply_mapping` asks for them."""
        return self.channels[column].values


@dataclass(frozen=True, eq=False)
class Log:
    """`warnings` concern the file as a whole; those about readings are on each series."""

    series: tuple[LogSeries, ...]
    warnings: tuple[Note, ...]
    dialect: dict[str, str]


def extremes(values: Floats) -> tuple[float, float]:
    """The lowest and highest reading, or NaN twice where there is none."""
    if not len(values):
        return math.nan, math.nan
    return float(np.fmin.reduce(values)), float(np.fmax.reduce(values))


def first_reading(values: Floats) -> float:
    """The first value that is not blank, or NaN."""
    if not len(values):
        return math.nan
    return float(values[np.argmin(np.isnan(values)) if math.isnan(values[0]) else 0])


def column_title(index: int, name: str) -> str:
    """How a message names a column: its number from 1, and its name if it has one."""
    return f"{index + 1} ({name})" if name else str(index + 1)
