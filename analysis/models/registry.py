"""Prediction models as entries in a registry: a vectorised function and what is known about it."""

import importlib
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from enum import StrEnum
from functools import cache
from inspect import signature
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from analysis.derive import Rule
from analysis.notes import N_, InputError, Note, note, phrase
from analysis.options import Option
from analysis.quantities import QUANTITIES

Array = NDArray[np.float64]
Text = NDArray[np.object_]
Mask = NDArray[np.bool_]


class Evidence(StrEnum):
    PUBLISHED = "published"
    LIBRARY = "library"
    UNCONFIRMED = "unconfirmed"


EVIDENCE_LABELS = {
    Evidence.PUBLISHED: N_("Reproduces published values"),
    Evidence.LIBRARY: N_("Agrees with an independent library"),
    Evidence.UNCONFIRMED: N_("Unconfirmed"),
}

# A model that a user brings to one analysis. It is in no registry, and has no page.
OWN_FAMILY = "own"
FAMILIES = {
    "cracking": N_("Crack spacing and width"),
    "shear": N_("Shear"),
    "flexure": N_("Flexure"),
    "deep_beam": N_("Deep beams"),
    "frp": N_("FRP bars"),
    "material": N_("Material properties"),
}


@dataclass(frozen=True)
class Step:
    """One line of a calculation, for every row."""

    symbol: str
    formula: str
    values: Any
    unit: str = ""
    label: str = ""


@dataclass(frozen=True)
class Flag:
    """A note that holds for the rows where `rows` is true."""

    rows: Any
    note: Note


@dataclass(frozen=True)
class Outcome:
    """What a model function returns. `refusals` are rows for which the model has no result."""

    values: Mapping[str, Any]
    steps: Sequence[Step] = ()
    warnings: Sequence[Flag] = ()
    refusals: Sequence[Flag] = ()


@dataclass(frozen=True)
class Model:
    key: str
    title: str
    family: str
    function: Callable[..., Outcome]
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    citation: str
    evidence: Evidence
    optional: tuple[str, ...] = ()
    options: tuple[Option, ...] = ()
    rules: tuple[Rule, ...] = ()
    validity: Mapping[str, tuple[float | None, float | None]] = field(default_factory=dict, hash=False)
    caveat: str = ""

    @property
    def cautions(self) -> tuple[Note, ...]:
        """What must be said wherever a result of this model appears."""
        said = [phrase(self.caveat)] if self.caveat else []
        if self.evidence is Evidence.UNCONFIRMED:
            said.append(
                note("unconfirmed", "Unconfirmed: no published value or independent library confirms it.")
            )
        return tuple(said)


_MODELS: dict[str, Model] = {}
_Function = TypeVar("_Function", bound=Callable[..., Outcome])


def register(
    key: str,
    *,
    title: str,
    family: str,
    outputs: Sequence[str],
    citation: str,
    evidence: Evidence,
    optional: Sequence[str] = (),
    options: Sequence[Option] = (),
    rules: Sequence[Rule] = (),
    validity: Mapping[str, tuple[float | None, float | None]] | None = None,
    caveat: str = "",
) -> Callable[[_Function], _Function]:
    """Register a function whose keyword parameters are quantity keys and the keys of `options`.

    The first output is the main one. An `optional` input arrives as NaN or None where it is blank.
    `rules` estimate or assume missing inputs. `caveat` is shown wherever a result appears: it says
    that the model is recalled, a draft or unvalidated.
    """

    def add(function: _Function) -> _Function:
        settings = {option.key for option in options}
        inputs = tuple(name for name in signature(function).parameters if name not in settings)
        unknown = [name for name in (*inputs, *outputs, *(validity or ())) if name not in QUANTITIES]
        if unknown or key in _MODELS or family not in FAMILIES:
            raise RuntimeError(f"Model {key}: a repeated key, an unknown family or unknown names {unknown}.")
        _MODELS[key] = Model(
            key=key,
            title=title,
            family=family,
            function=function,
            inputs=inputs,
            outputs=tuple(outputs),
            citation=citation,
            evidence=evidence,
            optional=tuple(optional),
            options=tuple(options),
            rules=tuple(rules),
            validity=dict(validity or {}),
            caveat=caveat,
        )
        return function

    return add


@cache
def _import_models() -> None:
    package = importlib.import_module(__package__)
    for module in pkgutil.walk_packages(package.__path__, f"{__package__}."):
        importlib.import_module(module.name)


def all_models(family: str | None = None) -> list[Model]:
    _import_models()
    order = list(FAMILIES)
    chosen = (model for model in _MODELS.values() if family in (None, model.family))
    return sorted(chosen, key=lambda model: (order.index(model.family), model.key))


def get_model(key: str) -> Model:
    _import_models()
    if key not in _MODELS:
        nearest = ", ".join(get_close_matches(key, _MODELS, cutoff=0))
        raise InputError(
            "unknown_model",
            "There is no model “{key}”. The nearest are: {nearest}.",
            key=key,
            nearest=nearest,
        )
    return _MODELS[key]
