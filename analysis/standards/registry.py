"""Kinds of test as entries in a registry, so that pages, the API and reports need no case for each."""

import importlib
import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.notes import InputError, Note
from analysis.options import Option

Channels = Mapping[str, NDArray[np.float64]]


@dataclass(frozen=True)
class Mark:
    """A point on the curve that a result was read from."""

    key: str
    x: float
    y: float


@dataclass(frozen=True)
class Shade:
    """The stretch of the curve's x that a finding concerns, with the readings that it left out."""

    label: str
    low: float
    high: float
    x: list[float]
    y: list[float]


@dataclass(frozen=True)
class Evaluation:
    """A test's results; None where the record does not give one.

    `channels` holds what the evaluation derived, such as corrected CMOD or net deflection, row for
    row with its input. The curve is `y` against `x`, both keys of those or of the input channels.
    """

    values: Mapping[str, float | None]
    warnings: tuple[Note, ...] = ()
    x: str = ""
    y: str = ""
    channels: Channels = field(default_factory=dict)
    marks: tuple[Mark, ...] = ()
    shades: tuple[Shade, ...] = ()


@dataclass(frozen=True)
class TestKind:
    """`evaluate(channels, specimen, options)` gets the mapped channels, the specimen's row of the
    campaign table without its blanks, and every option. A typed load is a `load_kn` of one row.
    Where a mapping names remedies, the options have them too, as `remedies`.
    """

    key: str
    title: str
    specimen_kinds: tuple[str, ...]
    channels: tuple[str, ...]
    results: tuple[str, ...]
    evaluate: Callable[[Channels, Mapping[str, Any], Mapping[str, Any]], Evaluation]
    options: tuple[Option, ...] = ()
    accepts_typed_load: bool = False


_KINDS: dict[str, TestKind] = {}


def register(kind: TestKind) -> TestKind:
    if _KINDS.setdefault(kind.key, kind) is not kind:
        raise RuntimeError(f"The kind of test {kind.key} is registered twice.")
    return kind


@cache
def _import_kinds() -> None:
    package = importlib.import_module(__package__)
    for module in pkgutil.walk_packages(package.__path__, f"{__package__}."):
        importlib.import_module(module.name)


def all_test_kinds(specimen_kind: str | None = None) -> list[TestKind]:
    _import_kinds()
    return [kind for kind in _KINDS.values() if specimen_kind in (None, *kind.specimen_kinds)]


def get_test_kind(key: str) -> TestKind:
    _import_kinds()
    if key not in _KINDS:
        raise InputError(
            "unknown_test_kind",
            "There is no kind of test “{key}”. The kinds are: {known}.",
            field="kind",
            key=key,
            known=", ".join(sorted(_KINDS)),
        )
    return _KINDS[key]
