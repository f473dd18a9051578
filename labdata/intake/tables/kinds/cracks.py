"""Cracks, a row for each. The rows of one beam, face and load step make a crack map."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis.notes import N_
from labdata.display.text import message
from labdata.intake.tables.kind import Kind
from labdata.intake.tables.report import Row
from labdata.intake.tables.writer import Names, Writer, picked, required
from labdata.readers.tables.lexicon.cracks import CRACKS
from labdata.records.cracks.checks import crack_warnings
from labdata.records.cracks.spacings import positions_from, spacing_problems
from labdata.records.models import Crack, CrackMap, Specimen

_LOADS = ("load_kn", "moment_knm")
_OF_THE_MAP = (*_LOADS, "bar_strain", "observed_length_mm")
_OF_A_CRACK = {"position_mm", "spacing_mm", "depth_mm", "width_mm", "finer_than_mm"}


def _write(writer: Writer, rows: list[Row]) -> None:
    beams = Names(Specimen.objects.filter(campaign=writer.campaign, kind=Specimen.Kind.BEAM))
    by_name: dict[str, list[Row]] = defaultdict(list)
    for row in _filled_down(rows):
        with writer.at(row):
            by_name[str(beams.get(required(row, "beam")) or row.values["beam"])].append(row)
    for name, group in by_name.items():
        with writer.at(group[0]):
            beam = beams.need(name, "beam", _("The campaign has no beam “{name}”. Add or import it first."))
            if writer.readable(*group):
                _write_beam(writer, beam, group)


def _filled_down(rows: list[Row]) -> list[Row]:
    """People write the beam, the step and the face once, or merge their cells."""
    filled: list[Row] = []
    for row in rows:
        above = filled[-1].values if filled else {}
        same_beam = row.values.get("beam", above.get("beam")) == above.get("beam")
        same_step = all(row.values[key] == above.get(key) for key in ("step", *_LOADS) if key in row.values)
        keys = ("beam", "face", "step", *_LOADS) if same_step else ("beam", "face")
        filled.append(Row(row.line, (picked(above, keys) if same_beam else {}) | row.values))
    return filled


def _write_beam(writer: Writer, beam: Specimen, rows: list[Row]) -> None:
    stored = list(beam.crack_maps.all())
    steps = None if any("step" in row.values for row in rows) else _steps_by_load(rows, stored)
    maps = defaultdict(list)
    for row in rows:
        with writer.at(row):
            step = steps[row.line] if steps else required(row, "step")
            maps[step, row.values.get("face", CrackMap.Face.FRONT.value)].append(row)
    for (step, face), group in maps.items():
        crack_map = next((found for found in stored if (found.step, found.face) == (step, face)), None)
        crack_map = crack_map or CrackMap(campaign=writer.campaign, specimen=beam, step=step, face=face)
        errors = len(writer.report.errors)
        fields = writer.agreed(group, _OF_THE_MAP)
        cracks, fields["positions_relative"] = _cracks(writer, group)
        if notes := dict.fromkeys(row.values["notes"] for row in group if "notes" in row.values):
            fields["notes"] = "\n".join(notes)
        if len(writer.report.errors) == errors:
            with writer.at(group[0], specimen="beam"):
                writer.save(group[0], crack_map, fields, {"cracks": cracks})
                for warning in crack_warnings(crack_map, cracks):
                    writer.report.warn(f"{crack_map}: {message(warning)}", group[0])


def _steps_by_load(rows: list[Row], stored: list[CrackMap]) -> dict[int, int]:
    """The step of each line: that of a stored map with its load, or else the next one."""
    key = next((key for key in _LOADS if all(key in row.values for row in rows)), None)
    unclear = ValidationError(_("The load does not tell which step this is. Add a column “step”."))
    if key is None:
        if any(row.values.keys() & _LOADS for row in rows) or any(found.step != 1 for found in stored):
            raise unclear
        return {row.line: 1 for row in rows}
    steps: dict[Any, int] = {}
    last = max((found.step for found in stored), default=0)
    for load in sorted({row.values[key] for row in rows}):
        loads = [(getattr(found, key), found.step) for found in stored]
        same = {step for other, step in loads if other is not None and abs(other - load) <= 1e-4 * abs(load)}
        # The last step stands for the beam in every analysis, so a lower load must not become it.
        if len(same) > 1 or (not same and any(other is None or other > load for other, _step in loads)):
            raise unclear
        last += not same
        steps[load] = same.pop() if same else last
    return {row.line: steps[row.values[key]] for row in rows}


def _cracks(writer: Writer, group: list[Row]) -> tuple[list[Crack], bool]:
    # A row with no more than a load records a step without cracks.
    rows = [row for row in group if row.values.keys() & {*_OF_A_CRACK, "crack"}]
    relative = False
    positions: list[Any]
    if any("position_mm" in row.values for row in rows) or not writer.has_column("spacing_mm"):
        positions = [row.values.get("position_mm") for row in rows]
    else:
        if all(row.values.get("crack", "").isdecimal() and len(row.values["crack"]) < 9 for row in rows):
            rows.sort(key=lambda row: int(row.values["crack"]))
            _check_counted(writer, rows)
        spacings = [row.values.get("spacing_mm") for row in rows]
        if problems := spacing_problems(spacings):
            for index, problem in problems.items():
                writer.report.refuse(problem, rows[index], "spacing_mm")
            return [], False
        positions, relative = positions_from(spacings)
    cracks = []
    seen: dict[float, int] = {}
    for row, position in zip(rows, positions, strict=True):
        with writer.at(row, widths_mm="width_mm"):
            if position is None:
                required(row, "position_mm")
            if seen.setdefault(position, row.line) != row.line:
                problem = _("Row {row} has a crack at this position too.").format(row=seen[position])
                raise ValidationError({"position_mm": problem})
            widths = [width for _number, width in sorted(row.values.get("width_mm", {}).items())]
            sizes = picked(row.values, ("depth_mm", "finer_than_mm"))
            crack = Crack(position_mm=position, widths_mm=widths, **sizes)
            crack.full_clean(exclude=["crack_map"])
            cracks.append(crack)
    return sorted(cracks, key=lambda crack: crack.position_mm), relative


def _check_counted(writer: Writer, rows: list[Row]) -> None:
    """A row given twice has no position to betray it, and would add a crack."""
    for before, row in pairwise(rows):
        if before.values["crack"] == row.values["crack"]:
            writer.report.refuse(_("Row {row} has this crack too.").format(row=before.line), row, "crack")


KIND = Kind(
    "cracks",
    N_("Cracks"),
    N_("A row for each crack, with its position or spacing, depth and widths."),
    "crackmap-list",
    CRACKS,
    template=[
        *("beam", "face", "step", "load_kn", "observed_length_mm", "position_mm", "spacing_mm", "depth_mm"),
        *("width_1_mm", "width_2_mm", "width_3_mm"),
    ],
    needs=[["beam"], ["position_mm", "spacing_mm"]],
    write=_write,
    max_rows=100_000,
)
