"""National Instruments' TDMS files: a series for each group of channels that share a clock."""

import io
import logging
import re
from collections import defaultdict
from typing import Any

import numpy as np

from analysis.notes import InputError, Note, note
from labdata.readers import limits
from labdata.readers.log import LogSeries
from labdata.readers.meaning.channels import make_channels
from labdata.readers.meaning.hints import hints_from
from labdata.readers.meaning.labels import split_label
from labdata.readers.series import make_series
from labdata.readers.structure.columns import Column
from labdata.readers.units import CLOCK

MAGIC = b"TDSm"
_SCALE_TYPE = re.compile(r"NI_Scale\[\d+\]_Scale_Type")
_KNOWN_SCALES = (
    *("Polynomial", "Linear", "RTD", "Strain", "Table", "Thermistor", "Thermocouple"),
    *("Add", "Subtract", "AdvancedAPI"),
)


def read_tdms(data: bytes, stem: str) -> tuple[list[LogSeries], list[Note]]:
    from nptdms import TdmsFile  # slow to import, and seldom needed

    # An unknown scale becomes a warning of the series instead.
    logging.getLogger("nptdms.scaling").setLevel(logging.ERROR)

    try:
        lengths = [
            len(c) for group in TdmsFile.read_metadata(io.BytesIO(data)).groups() for c in group.channels()
        ]
        limits.check_table(
            max(lengths, default=0), len(lengths), min(limits.MAX_VALUES, 10**6 + 8 * len(data))
        )
        file = TdmsFile.read(io.BytesIO(data))
        groups: dict[tuple[str, float], list[Column]] = defaultdict(list)
        for group in file.groups():
            for channel in group.channels():
                if len(channel):
                    groups[group.name, float(channel.properties.get("wf_increment", 0))].append(
                        _column(channel)
                    )
    except InputError:
        raise
    except Exception as error:  # the library raises plain exceptions for damage
        raise InputError(
            "damaged_tdms",
            "The TDMS file cannot be read ({cause}). Export it as text.",
            cause=str(error)[:100],
        ) from error
    if not groups:
        raise InputError("empty_tdms", "The TDMS file holds no readings.")
    limits.check_series(len(groups))

    series = []
    for number, ((name, interval), columns) in enumerate(groups.items(), 1):
        rows = max(len(column.values) for column in columns)
        notes = []
        if any(len(column.values) < rows for column in columns):
            notes.append(
                note(
                    "unequal_channels",
                    "The channels differ in length. Check that they were logged at one rate.",
                )
            )
        for column in columns:
            column.values = np.pad(column.values, (0, rows - len(column.values)), constant_values=np.nan)
        if 0 < interval < np.inf:
            columns.append(Column("wf_increment", "s", interval * np.arange(rows, dtype=np.float64)))
        channels, warnings = make_channels(columns)
        settings = file[name].properties | file.properties
        hints = hints_from(
            ((key, str(value), "") for key, value in settings.items()), bare_sizes_are_mm=False
        )
        is_unique = [other for other, _ in groups].count(name) == 1
        title = (stem or name) if len(groups) == 1 else name if is_unique else f"{name} #{number}"
        series.append(make_series(title, channels, [*notes, *warnings], (), hints))
    cut_off = note("tdms_cut_off", "The TDMS file is cut off. The readings up to that point were read.")
    return series, [cut_off] if file.file_status.incomplete_final_segment else []


def _column(channel: Any) -> Column:
    name, unit = split_label(channel.name)
    unit = str(channel.properties.get("unit_string") or channel.properties.get("NI_UnitDescription") or unit)
    values = channel[:]
    if values.dtype.kind == "M":
        return Column(name, CLOCK, (values - values[0]) / np.timedelta64(1, "s"))
    is_numeric = values.dtype.kind in "biuf"
    column = Column(name, unit, values.astype(np.float64) if is_numeric else np.full(len(values), np.nan))
    if scale := _unapplied_scale(channel):
        column.unit = f"raw: {scale}"
        column.warnings.append(
            note(
                "unknown_scale",
                "Channel {name} holds raw numbers with a scale of the kind “{scale}”, which cannot be "
                "applied. They are not in the channel's unit. Export the scaled values.",
                name=name,
                scale=scale,
            )
        )
    return column


def _unapplied_scale(channel: Any) -> str:
    """The library gives the raw numbers where it does not know a scale, and only logs that."""
    properties = channel.properties
    if properties.get("NI_Scaling_Status") == "scaled":
        return ""
    kinds = [str(kind)[:40] for key, kind in properties.items() if _SCALE_TYPE.fullmatch(key)]
    return next((kind for kind in kinds if kind not in _KNOWN_SCALES), "")
