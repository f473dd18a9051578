"""What every kind of test asks of its channels, sizes and results."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.curves import Floats
from analysis.notes import InputError, Note, note, phrase
from analysis.quantities import QUANTITIES
from analysis.standards.registry import Channels, Mark


class Section(NamedTuple):
    """The sizes of a prism in bending as they count, and the stress that each kN of load gives."""

    width_mm: float
    depth_mm: float
    span_mm: float
    mpa_per_kn: float


def _label(key: str) -> Note:
    return phrase(QUANTITIES[key].label)


def required_channel(channels: Channels, key: str) -> Floats:
    if key not in channels:
        raise InputError(
            "missing_channel",
            "This test needs the channel “{label}” ({key}). Choose its column.",
            field=key,
            label=_label(key),
            key=key,
        )
    return channels[key]


def known(value: float | None) -> float | None:
    """The number, or None for a blank of either kind."""
    return float(value) if value is not None and math.isfinite(value) else None


def size(key: str, value: Any) -> float:
    """A size that must be there and above zero."""
    if value is None:
        raise InputError(
            "missing_size",
            "This test needs the specimen's “{label}” ({key}).",
            field=key,
            label=_label(key),
            key=key,
        )
    if not 0 < float(value) < math.inf:
        raise InputError(
            "bad_size",
            "“{label}” ({key}) must be above zero, not {value:g}.",
            field=key,
            label=_label(key),
            key=key,
            value=float(value),
        )
    return float(value)


def size_or_nominal(key: str, value: Any, nominal: float, warnings: list[Note]) -> float:
    if value is not None:
        return size(key, value)
    warnings.append(
        note(
            "nominal_size",
            "“{label}” is not given: the nominal {value:g} mm was used.",
            label=_label(key),
            value=nominal,
        )
    )
    return nominal


def as_channel(key: str, values: ArrayLike, rows: int | None = None) -> Floats:
    """A float array of `rows` rows in which whatever is not a reading is NaN."""
    channel = np.atleast_1d(np.asarray(values, dtype=float))
    if channel.ndim != 1 or rows not in (None, len(channel)):
        raise InputError("unequal_lengths", "The channels do not have the same number of rows.", field=key)
    infinite = np.isinf(channel)
    return np.where(infinite, np.nan, channel) if infinite.any() else channel


def filled_channel(key: str, values: ArrayLike, warnings: list[Note], rows: int | None = None) -> Floats:
    channel = as_channel(key, values, rows)
    blanks = int(np.count_nonzero(np.isnan(channel)))
    if blanks == len(channel):
        raise InputError("empty_channel", "“{label}” has no readings.", field=key, label=_label(key))
    if blanks:
        warnings.append(
            note(
                "blank_rows",
                "“{label}” has no reading in {count} of {rows} rows; they were left out.",
                label=_label(key),
                count=blanks,
                rows=len(channel),
            )
        )
    return channel


def require_rising(key: str, channel: Floats) -> None:
    highest, lowest = np.fmax.reduce(channel), np.fmin.reduce(channel)
    if highest <= 0 or (-lowest > highest and np.count_nonzero(channel < -highest) > len(channel) / 10):
        raise InputError(
            "channel_not_positive",
            "“{label}” runs from {lowest:g} to {highest:g} but must be positive. Check its column and sign.",
            field=key,
            label=_label(key),
            lowest=lowest,
            highest=highest,
        )


def rising_channel(key: str, values: ArrayLike, warnings: list[Note], rows: int | None = None) -> Floats:
    """A channel that the results rest on: it must have readings, and positive ones."""
    channel = filled_channel(key, values, warnings, rows)
    require_rising(key, channel)
    return channel


def peak_row(channel: Floats) -> int:
    row = int(channel.argmax())
    return int(np.nanargmax(channel)) if np.isnan(channel[row]) else row


def implausible(values: Mapping[str, float | None]) -> list[Note]:
    """A warning for each value outside its quantity's plausible range."""
    return [
        note(
            "implausible",
            "“{label}” is {value:.4g} {unit}, outside the usual {low:g} to {high:g}. Is a unit wrong?",
            label=_label(key),
            value=value,
            unit=quantity.unit,
            low=quantity.low,
            high=quantity.high,
        )
        for key, value in values.items()
        if value is not None and not (quantity := QUANTITIES[key]).is_plausible(value)
    ]


def fields_of(result: object, keys: Iterable[str]) -> dict[str, float | None]:
    return {key: getattr(result, key) for key in keys}


def net_deflection(channels: Channels) -> tuple[str, dict[str, Floats]]:
    """The key of the deflection to use, and the net channel if the supports' settlement was logged."""
    if "deflection_mm" not in channels or "support_mm" not in channels:
        return "deflection_mm", {}
    deflection = as_channel("deflection_mm", channels["deflection_mm"])
    net = deflection - as_channel("support_mm", channels["support_mm"], len(deflection))
    return "net_deflection_mm", {"net_deflection_mm": net}


def first_axis(channels: Channels, keys: Iterable[str]) -> str:
    """The first of the keys that has a curve to draw, or "" for a typed load."""
    return next((key for key in keys if key in channels and np.isfinite(channels[key]).sum() > 1), "")


def marks_at(x: Floats | None, y: Floats, rows: Mapping[str, int | None]) -> tuple[Mark, ...]:
    """A mark for each result that has a row with both readings."""
    if x is None:
        return ()
    points = {key: (float(x[row]), float(y[row])) for key, row in rows.items() if row is not None}
    return tuple(Mark(key, *point) for key, point in points.items() if math.isfinite(sum(point)))
