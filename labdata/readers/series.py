"""Grids into series: one for each specimen, with its warnings, hints and the rows left out."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from analysis.notes import InputError, Note, note
from labdata.readers import limits
from labdata.readers.formats.grid import Grid, Row
from labdata.readers.log import Channel, LogSeries, first_reading
from labdata.readers.meaning.channels import make_channels
from labdata.readers.meaning.checks import check_channels, runs_on
from labdata.readers.meaning.hints import find_hints
from labdata.readers.meaning.labels import fold, meaning
from labdata.readers.meaning.rates import on_one_clock
from labdata.readers.structure import specimens
from labdata.readers.structure.columns import Column, Lines, take_columns
from labdata.readers.structure.end_rows import find_readings
from labdata.readers.structure.layout import Table, choose_curves, find_tables
from labdata.readers.structure.left_out import DOUBTFUL, Fate, describe_left_out
from labdata.readers.structure.stated import complete_columns
from labdata.readers.units import CLOCK, LENGTH, find_unit


@dataclass
class _Curve:
    table: Table
    title: str
    first_line: int
    last_line: int
    channels: list[Channel]
    warnings: list[Note]
    hints: dict[str, Any]


def find_series(
    grids: Sequence[Grid], *, name: str, doubts: Sequence[Note], decimal_given: bool, join: bool = False
) -> tuple[list[LogSeries], list[Note]]:
    """The series of a file's sheets and the file's warnings. `doubts` are put on every series."""
    tables = [table for grid in grids for table in find_tables(grid)]
    tables = [table for table in tables if table.size > 1 or table.header.names]
    if not tables:
        raise _no_table(grids)
    kept, minor = choose_curves(tables)
    _refuse_channels_in_rows(max(kept or tables, key=lambda table: table.size))
    curves: list[_Curve] = []
    warnings = []
    for grid in grids:
        own = [table for table in kept if table.grid is grid]
        found = [curve for table in own for curve in _curves(table, len(own) == 1, decimal_given, join)]
        curves += sorted(found, key=lambda curve: curve.first_line)
        limits.check_series(len(curves))
        if not own and (grid.size or grid.text_lines):
            warnings.append(note("sheet_skipped", "Sheet “{sheet}” holds no curve.", sheet=grid.name))
    if not curves:
        raise _no_table(grids)
    if len(curves) == 1:
        elsewhere = _hints_elsewhere(curves[0], grids, minor)
        curves[0].hints = elsewhere | curves[0].hints

    for before, after in pairwise(curves):
        is_other_table = before.table is not after.table and before.table.grid is after.table.grid
        if is_other_table and runs_on(before.channels, after.channels):
            parted = note(
                "columns_change",
                "The columns or their units change at line {line}, while the time runs on. "
                "One test may have been read as two.",
                line=after.first_line,
            )
            before.warnings, after.warnings = [*before.warnings, parted], [*after.warnings, parted]

    names = _names(curves, specimens.file_stem(name))
    series = []
    for curve, own_name in zip(curves, names, strict=True):
        left_out = describe_left_out(curve.table.fates, *_lines_of(curve, curves))
        notes = [*doubts, *curve.warnings, *(found for found in left_out if found.code in DOUBTFUL)]
        series.append(make_series(own_name, curve.channels, notes, left_out, curve.hints))
    return series, warnings


def make_series(
    name: str,
    channels: Sequence[Channel],
    warnings: Sequence[Note],
    left_out: Sequence[Note],
    hints: dict[str, Any],
) -> LogSeries:
    units = [unit.symbol if (unit := find_unit(c.source_unit)) else c.source_unit for c in channels]
    layout = [[fold(channel.name) for channel in channels], units]
    channels, paired = on_one_clock(channels)
    return LogSeries(
        name=name,
        rows=len(channels[0].values),
        channels=tuple(channels),
        warnings=(*warnings, *paired, *check_channels(channels)),
        left_out=tuple(left_out),
        hints=hints,
        signature=hashlib.sha256(json.dumps(layout).encode()).hexdigest()[:32],
    )


def _no_table(grids: Sequence[Grid]) -> InputError:
    for grid in grids:
        if lines := grid.text_lines or grid.lines[: grid.size].tolist():
            row = grid.row(lines[-1])
            shown = " ".join((row.text or " ".join(row.cells)).split())
            return InputError(
                "no_table",
                "The file holds no table of readings. Its last line, {line}, reads “{text}”. "
                "Export the curve itself, with one row for each reading.",
                line=row.line,
                text="".join(filter(str.isprintable, shown[:80])),
            )
    return InputError("empty_file", "The file is empty.")


def _refuse_channels_in_rows(table: Table) -> None:
    if table.header.names or len(table.shape.numeric) < max(10, 3 * table.size):
        return
    rows = [table.grid.row(int(table.grid.lines[at])) for block in table.blocks for at in block.rows]
    if named := next((row for row in rows if meaning(row.cell(0)) == "load"), None):
        raise InputError(
            "channels_in_rows",
            "Line {line} holds the channel “{name}” as a row. Transpose the table, "
            "so that each channel is a column.",
            line=named.line,
            name=named.cell(0)[:60],
        )


def _curves(table: Table, is_alone: bool, decimal_given: bool, join: bool) -> Iterator[_Curve]:
    all_lines, columns, warnings = take_columns(table, in_place=is_alone, decimal_given=decimal_given)
    complete_columns(table, all_lines, columns)
    groups = specimens.side_by_side(columns)
    if len({tuple(column.name for column in group) for group in groups}) > 1:
        warnings.append(
            note(
                "side_by_side",
                "The columns repeat, so they were read as {count} specimens.",
                count=len(groups),
            )
        )
    starts = accumulate((len(block.rows) for block in table.blocks), initial=0)
    above = {start: block.above for start, block in zip(starts, table.blocks, strict=False)}
    for group in groups:
        size = len(all_lines) if len(groups) == 1 else _cut_to_length(group)
        if not size:
            continue
        lines = all_lines[:size]
        channels, notes = make_channels(group)
        in_mm = _is_in_mm(channels)
        hints = {start: find_hints(rows, bare_sizes_are_mm=in_mm) for start, rows in above.items()}
        named_in = specimens.specimen_column(group) if len(groups) == 1 else None
        cuts = [
            *(() if join else specimens.find_restarts(channels, lines)),
            *_renamings(hints),
            *(named_in[1] if named_in else ()),
        ]
        parts = specimens.parts_between(cuts, size)
        limits.check_series(len(parts))
        for part in parts:
            curve = _cut(table, channels, lines, part, [*warnings, *notes])
            own = hints.get(part.start, {})
            shared = {key: value for key, value in hints[0].items() if key == "tested_on"}
            curve.hints = shared | own
            if len(groups) > 1:
                curve.title = specimens.group_name(group, groups)
                curve.hints = shared
            elif named_in:
                curve.title = table.grid.row(curve.first_line).cell(named_in[0])
            elif (len(parts) > 1 or not is_alone) and "specimen" not in own:
                curve.title = _title(above.get(part.start, []), table)
            if curve.title:
                curve.hints = curve.hints | {"specimen": curve.title}
            if len(parts) > 1:
                _mark_new_headings(above.get(part.start, []), table)
            yield curve


def _cut_to_length(group: Sequence[Column]) -> int:
    """End a specimen's columns at its last reading."""
    has_reading = np.logical_or.reduce([~np.isnan(column.values) for column in group])
    size = len(has_reading) - int(has_reading[::-1].argmax()) if has_reading.any() else 0
    for column in group:
        column.values = column.values[:size]
    return size


def _is_in_mm(channels: Sequence[Channel]) -> bool:
    units = [find_unit(channel.source_unit) for channel in channels if channel.unit == LENGTH]
    return bool(units) and all(unit and unit.symbol in ("mm", "µm") for unit in units)


def _renamings(hints: dict[int, dict[str, Any]]) -> Iterator[int]:
    """The rows whose settings name another specimen than the settings before them."""
    current = None
    for start, found in hints.items():
        if current and found.get("specimen", current) != current:
            yield start
        current = found.get("specimen", current)


def _cut(
    table: Table, channels: Sequence[Channel], lines: Lines, part: slice, warnings: list[Note]
) -> _Curve:
    own = [replace(channel, values=channel.values[part]) for channel in channels]
    lines = lines[part]
    readings = find_readings(own, lines)
    table.fates[lines[: readings.start]] = table.fates[lines[readings.stop :]] = Fate.SUMMARY
    own = [replace(channel, values=channel.values[readings]) for channel in own]
    if _runs_backwards(own):
        own = [replace(channel, values=channel.values[::-1].copy()) for channel in own]
        turned = note("rows_reversed", "The newest reading comes first, so the rows were turned round.")
        warnings = [*warnings, turned]
    for channel in own:
        if channel.source_unit == CLOCK and part.start:
            channel.values[:] -= first_reading(channel.values)
    return _Curve(table, "", int(lines[0]), int(lines[-1]), own, warnings, {})


def _runs_backwards(channels: Sequence[Channel]) -> bool:
    time = next((channel.values for channel in channels if channel.role == "time"), None)
    return time is not None and len(time) > 3 and time[0] > time[-1] and bool((np.diff(time) <= 0).all())


def _title(above: Sequence[Row], table: Table) -> str:
    """A lone cell above a stacked specimen's readings, or the first of the line above its names."""
    names = [at for at, row in enumerate(above) if row.cells[: len(table.header.names)] == table.header.names]
    titles = above[: names[-1]] if names and table.header.names else above
    alone = [row for row in above[-1:] if sum(map(bool, row.cells)) == 1]
    titles = alone or titles
    cells = [cell for cell in titles[-1].cells if cell] if titles else []
    # The first cell of a setting is its name, not the specimen's.
    return cells[0][:100] if cells and len(cells) not in (2, 3) else ""


def _mark_new_headings(above: Sequence[Row], table: Table) -> None:
    for row in above:
        if table.fates[row.line] == Fate.TEXT:
            table.fates[row.line] = Fate.HEADING


def _hints_elsewhere(curve: _Curve, grids: Sequence[Grid], minor: Sequence[Table]) -> dict[str, Any]:
    """With one curve in the file, its footer and the other sheets speak of the same specimen."""
    hints: dict[str, Any] = {}
    for grid in grids:
        lines = grid.text_lines[:150] + grid.text_lines[-150:]
        if grid is not curve.table.grid:
            lines += grid.lines[: min(grid.size, 150)].tolist()
        else:
            lines += [
                int(grid.lines[table.blocks[0].rows.start])
                for table in minor
                if table.grid is grid and table.size == 1
            ]
            lines = [line for line in lines if not curve.first_line <= line <= curve.last_line]
        rows = [grid.row(line) for line in sorted(set(lines))]
        hints = find_hints(rows, bare_sizes_are_mm=_is_in_mm(curve.channels)) | hints
    return hints


def _lines_of(curve: _Curve, curves: Sequence[_Curve]) -> tuple[int, int]:
    """The lines that a curve accounts for: from the end of the one before, and for the last to the end."""
    grid = curve.table.grid
    others = [other for other in curves if other.table.grid is grid]
    first = max((other.last_line for other in others if other.last_line < curve.first_line), default=0) + 1
    is_last = not any(other.first_line > curve.last_line for other in others)
    return first, grid.line_count if is_last else curve.last_line


def _names(curves: Sequence[_Curve], stem: str) -> list[str]:
    """A name for each curve that no other in the file has."""
    if len(curves) == 1:
        return [stem or curves[0].hints.get("specimen") or curves[0].table.grid.name]
    several_sheets = len({id(curve.table.grid) for curve in curves}) > 1
    names = [
        curve.hints.get("specimen") or (curve.table.grid.name if several_sheets else stem) for curve in curves
    ]
    counts = Counter(names)
    return [
        name if name and counts[name] == 1 else f"{name} #{number}".strip()
        for number, name in enumerate(names, 1)
    ]
