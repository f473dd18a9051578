"""List the prediction models, or describe one."""

import argparse
from collections.abc import Iterator
from typing import TYPE_CHECKING

from analysis.notes import plain

if TYPE_CHECKING:
    from analysis.models import Model


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", nargs="?", help="show its columns, options and range")


def run(arguments: argparse.Namespace) -> None:
    from analysis.models import get_model

    for line in _description(get_model(arguments.model)) if arguments.model else _listing():
        print(plain(line).rstrip())


def _listing() -> Iterator[str]:
    from analysis.models.registry import FAMILIES, all_models

    for family, title in FAMILIES.items():
        yield title
        for model in all_models(family):
            evidence = f"{model.evidence}{', caveat' if model.caveat else ''}"
            yield f"  {model.key:28} {model.outputs[0]:16} {evidence:20} {model.title}"


def _description(model: "Model") -> Iterator[str]:
    from analysis.models.input_keys import form_keys, needs_value
    from analysis.models.registry import EVIDENCE_LABELS
    from analysis.quantities import QUANTITIES

    yield from (model.title, f"Source: {model.citation}", f"Evidence: {EVIDENCE_LABELS[model.evidence]}")
    if model.caveat:
        yield f"Caveat: {model.caveat}"
    needed = [key for key in model.inputs if needs_value(model, key)]
    further = [key for key in dict.fromkeys([*model.inputs, *form_keys(model)]) if key not in needed]
    for title, keys in (("Inputs", needed), ("Further inputs", further), ("Outputs", model.outputs)):
        yield title
        for key in keys:
            low, high = model.validity.get(key, (None, None))
            limits = [
                f"{word} {limit:g}" for word, limit in (("from", low), ("up to", high)) if limit is not None
            ]
            yield f"  {key:24} {QUANTITIES[key].label}{'; valid ' if limits else ''}{' '.join(limits)}"
    if model.options:
        yield "Options (--set)"
    for option in model.options:
        default = "the model's own" if option.default is None else str(option.default).lower()
        choices = f": {', '.join(option.choices)}" if option.choices else ""
        yield f"  {option.key:24} {option.label}{choices} (default: {default})"
