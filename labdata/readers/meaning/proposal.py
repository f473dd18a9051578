"""Proposes a mapping from the channels' roles, and asks where only a person can know."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.notes import Note, note
from labdata.readers.log import LogSeries
from labdata.readers.mapping import CHANNELS, channel_label, default_zero, may_assume_unit
from labdata.readers.meaning.expressions import list_columns
from labdata.readers.meaning.gauges import span, thinned
from labdata.readers.meaning.labels import FRONT, MEAN, REAR, TOTAL, fold, is_part_of_load, meaning, role_of
from labdata.readers.units import FORCE, STRAIN, is_stress

_HORIZONTAL = re.compile(r"horiz\w*", re.IGNORECASE)
_SETTLED_BY_ORDER = ("time_s", "crosshead_mm")


@dataclass(frozen=True)
class Proposal:
    """A question about one channel has that channel's key as its value `key`."""

    mapping: dict[str, Any]
    questions: tuple[Note, ...]


def propose_mapping(series: LogSeries) -> Proposal:
    channels = {}
    questions = [warning for warning in series.warnings if warning.code == "ambiguous_decimal"][:1]
    for key, (role, base) in CHANNELS.items():
        found = [index for index, channel in enumerate(series.channels) if channel.role == role]
        if not found:
            continue
        # A channel that never changes is not connected.
        live = [index for index in found if span(series.channels[index].values) > 0] or found
        chosen, is_sure = _choose(series, key, live)
        # One of two load cells may have failed, and the other then shows half the load.
        is_sure &= key != "load_kn" or live == found
        # An optional channel is better left out than guessed.
        if not is_sure and key in ("elongation_mm", "strain"):
            continue
        if not is_sure:
            questions.append(
                note(
                    "several_candidates",
                    "{channel}: columns {columns} could each be it. Choose one, their sum or their mean.",
                    key=key,
                    channel=channel_label(key),
                    columns=list_columns(series.columns, found),
                )
            )
        elif key == "load_kn":
            questions += _doubt_load(series, chosen[0])
        without_unit = [index for index in chosen if not series.channels[index].unit]
        if without_unit and base == STRAIN:
            continue
        if not all(may_assume_unit(key, series.channels[index].info) for index in without_unit):
            questions.append(
                note(
                    "which_unit",
                    "{channel}: the file gives no known unit for column {columns}. Which unit is it in?",
                    key=key,
                    channel=channel_label(key),
                    columns=list_columns(series.columns, without_unit),
                )
            )
        columns = ("+" if base == FORCE else ",").join(str(index + 1) for index in chosen)
        channels[key] = {"columns": columns, "unit": "", "sign": "auto", "zero": default_zero(key)}
    questions += _ask_for_missing(series, channels)
    return Proposal({"channels": channels, "first_row": None, "last_row": None}, tuple(questions))


def _doubt_load(series: LogSeries, index: int) -> Iterator[Note]:
    load, columns = series.channels[index], list_columns(series.columns, [index])
    # A rig that lies on its side has one force, the horizontal one.
    is_alone = sum(role_of(it.name, it.source_unit) in ("load", "force") for it in series.channels) == 1
    if is_part_of_load(_HORIZONTAL.sub("", load.name) if is_alone else load.name):
        yield note(
            "which_load",
            "By its name, column {columns} may not be the whole load on the specimen. Which columns are?",
            key="load_kn",
            columns=columns,
        )
    elif any(warning.code == "more_values_than_names" for warning in series.warnings):
        steps = np.diff(load.values[:1000])
        if len(steps) > 10 and steps.min() > 0.9 * steps.max() > 0:
            yield note(
                "which_load",
                "Column {columns} rises in even steps as a time does, and a column has no name. "
                "Which one is the load?",
                key="load_kn",
                columns=columns,
            )


def _choose(series: LogSeries, key: str, found: list[int]) -> tuple[list[int], bool]:
    """The columns to use, and whether the file leaves no doubt about them."""
    if len(found) == 1 or key in _SETTLED_BY_ORDER or _are_copies(series, found):
        return found[:1], True
    words = {index: fold(series.channels[index].name) for index in found}
    combined = [index for index in found if (TOTAL if key == "load_kn" else MEAN).search(words[index])]
    if len(combined) == 1:
        return combined, True
    if key == "support_mm":
        return found, True
    faces = [[index for index in found if face.search(words[index])] for face in (FRONT, REAR)]
    if key in ("deflection_mm", "elongation_mm") and len(faces[0]) == len(faces[1]) == 1:
        pair = sorted(faces[0] + faces[1])
        if len({REAR.sub("", FRONT.sub("", words[index])) for index in pair}) == 1:
            return pair, len(found) == 2
    are_namesakes = len({name.rstrip("0123456789 ") for name in words.values()}) == 1
    return found if are_namesakes else found[:1], False


def _are_copies(series: LogSeries, found: list[int]) -> bool:
    """Whether the columns are one reading: written in several units, or repeated under its own name."""
    first, *others = (series.channels[index] for index in found)
    tolerance = 1e-3 * span(first.values)
    return all(
        (
            other.unit
            and other.source_unit != first.source_unit
            and np.allclose(
                thinned(other.values), thinned(first.values), rtol=0, atol=tolerance, equal_nan=True
            )
        )
        or (
            fold(other.name) == fold(first.name)
            and np.array_equal(other.values, first.values, equal_nan=True)
        )
        for other in others
    )


def _ask_for_missing(series: LogSeries, channels: dict[str, Any]) -> Iterator[Note]:
    unclaimed = [
        i for i, column in enumerate(series.columns) if column.role == "other" and column.minimum is not None
    ]
    stresses = [i for i in unclaimed if is_stress(series.channels[i].source_unit)]
    # A column without a name or a unit may be the force.
    if any(not (series.channels[i].source_unit or meaning(series.channels[i].name)) for i in unclaimed):
        stresses = []
    if "load_kn" not in channels and stresses:
        yield note(
            "which_load",
            "Column {columns} holds a stress, in {unit}, and no column holds the force. "
            "Export the force from the machine's software.",
            key="load_kn",
            columns=list_columns(series.columns, stresses[:1]),
            unit=series.channels[stresses[0]].source_unit,
        )
    elif "load_kn" not in channels:
        yield note(
            "which_load", "No column is named as a load. Which one is it, and in which unit?", key="load_kn"
        )
    unspecific = ("gauge",) if "crosshead_mm" in channels else ("gauge", "travel")
    gauges = [
        index
        for index in unclaimed
        if role_of(series.channels[index].name, series.channels[index].source_unit) in unspecific
        or not series.channels[index].name
    ]
    if gauges and not channels.keys() & {"cmod_mm", "deflection_mm", "elongation_mm"}:
        yield note(
            "which_gauge",
            "The file does not say what these columns measure: {columns}. "
            "Is the CMOD or the deflection among them?",
            key="cmod_mm",
            columns=list_columns(series.columns, gauges),
        )
