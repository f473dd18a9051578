"""The grid in which cracks are typed or pasted. It holds text, so that nothing is lost to an error."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from labdata.display.text import typed
from labdata.intake.tables import KINDS
from labdata.intake.tables.cells import number_readings, says_nothing
from labdata.intake.tables.layout import is_row_of_units, with_units
from labdata.intake.tables.units import converted
from labdata.records.cracks.spacings import positions_from, spacing_problems
from labdata.records.models import Crack
from labdata.web.shared.forms import parse_number

ALONG = {
    "position": gettext_lazy("Positions from the start of the observed length"),
    "relative": gettext_lazy("Positions from the first crack"),
    "spacing": gettext_lazy("Spacings from the crack before"),
}
MAX_ROWS, MAX_READINGS = 400, 40
_PLACE, _DEPTH, _FIRST_WIDTH = 0, 1, 2
_SPARE_ROWS, _FEWEST_ROWS = 1, 8
_LARGEST_MM = 1e6


@dataclass
class CrackGrid:
    """Each row has a position or spacing, a depth, and the width readings. `errors` by row and column."""

    rows: list[list[str]] = field(default_factory=list)
    along: str = "position"
    readings: int = 3
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, cracks: Sequence[Crack], *, relative: bool, positions_only: bool = False) -> "CrackGrid":
        rows = [
            [typed(crack.position_mm)]
            + (
                []
                if positions_only
                else [typed(crack.depth_mm) if crack.depth_mm else "", *map(typed, crack.widths_mm)]
            )
            for crack in cracks
        ]
        readings = max((len(crack.widths_mm) for crack in cracks), default=0) or 3
        return cls(rows, "relative" if relative else "position", readings)

    @classmethod
    def posted(cls, data: QueryDict) -> "CrackGrid":
        """Raises ValidationError where the request is not from the grid, and would only empty the map."""
        cells, along, readings = data.getlist("cell"), data.get("along", ""), data.get("readings", "")
        width = _FIRST_WIDTH + int(readings) if re.fullmatch(r"[1-9]\d{0,2}", readings) else 0
        if along not in ALONG or not width or len(cells) % width:
            raise ValidationError(_("The grid did not arrive whole. Open the page again."))
        rows = [[text.strip() for text in cells[at : at + width]] for at in range(0, len(cells), width)]
        return cls(rows, along, int(readings))

    @property
    def headings(self) -> list[str]:
        place = _("Spacing (mm)") if self.along == "spacing" else _("Position (mm)")
        widths = (_("Width {number} (mm)").format(number=n) for n in range(1, self.readings + 1))
        return [place, _("Depth (mm)"), *widths]

    @property
    def problems(self) -> list[tuple[int, int, str]]:
        text = _("Row {row}, {column}: {problem}")
        return [
            (row, column, text.format(row=row + 1, column=self.headings[column], problem=problem))
            for (row, column), problem in sorted(self.errors.items())
        ]

    def shown(self) -> Iterator[list[tuple[str, str]]]:
        """Each cell's text and error, with empty rows to go on typing in."""
        used = max((index + 1 for index, row in enumerate(self.rows) if any(row)), default=0)
        for index in range(max(used + _SPARE_ROWS, _FEWEST_ROWS)):
            row = self._full(self.rows[index] if index < used else [])
            yield [(text, self.errors.get((index, column), "")) for column, text in enumerate(row)]

    def cracks(self) -> tuple[list[Crack], bool]:
        """The cracks that can be read and whether their positions are relative. Fills `errors`."""
        self.errors = {}
        numbers = {
            index: [self._number(index, column, text) for column, text in enumerate(self._full(row))]
            for index, row in enumerate(self.rows)
            if any(row)
        }
        places, relative = [row[_PLACE] for row in numbers.values()], self.along == "relative"
        if self.along == "spacing":
            for at, problem in spacing_problems(places).items():
                self.errors.setdefault((list(numbers)[at], _PLACE), problem)
            positions, relative = positions_from(places)
            places = list(positions)
        cracks: list[Crack] = []
        seen: dict[float, int] = {}
        for (index, row), place in zip(numbers.items(), places, strict=True):
            if place is None:
                self.errors.setdefault((index, _PLACE), _("Give the crack's position."))
            elif seen.setdefault(place, index) != index:
                problem = _("Row {row} has a crack at this position too.").format(row=seen[place] + 1)
                self.errors.setdefault((index, _PLACE), problem)
            else:
                widths = [width for width in row[_FIRST_WIDTH:] if width is not None]
                cracks.append(Crack(position_mm=place, depth_mm=row[_DEPTH], widths_mm=widths))
        return sorted(cracks, key=lambda crack: crack.position_mm), relative

    def _number(self, row: int, column: int, text: str) -> float | None:
        if says_nothing(text or None):
            return None
        try:
            value = parse_number(text)
        except ValidationError as error:
            self.errors[row, column] = error.messages[0]
            return None
        if value > _LARGEST_MM:
            self.errors[row, column] = _("This is too large for a size in mm.")
        elif column == _DEPTH and value <= 0:
            self.errors[row, column] = _("Enter a number above zero.")
        elif value < 0:
            self.errors[row, column] = _("Enter zero or a number above it.")
        return None if (row, column) in self.errors else value

    def _full(self, row: list[str]) -> list[str]:
        return row + [""] * (_FIRST_WIDTH + self.readings - len(row))

    def paste(self, text: str, row: int, column: int) -> None:
        """Cells land from (row, column) on, or by the headings they bring. A refusal goes to `remarks`."""
        separator = next((mark for mark in "\t;" if mark in text), None)
        block = [[cell.strip(' "') for cell in line.split(separator)] for line in text.splitlines()]
        while block and not any(block[-1]):
            block.pop()
        width = max(map(len, block), default=0)
        try:
            _check_size(row + len(block) - 1, width - 4)
            block = [line + [""] * (width - len(line)) for line in block]
            head = next((at for at, line in enumerate(block[:10]) if _is_headings(line)), None)
            if head is None:
                cells = [dict(enumerate(line, column)) for line in block]
            else:
                cells = self._by_headings(block[head], block[head + 1 :])
            readings = max((max(line, default=0) + 1 - _FIRST_WIDTH for line in cells), default=0)
            _check_size(row + len(cells), readings)
        except ValidationError as error:
            self.remarks = [_("Nothing was pasted. {cause}").format(cause=error.messages[0])]
            return
        self.readings = max(self.readings, readings)
        self.rows = [self._full(line) for line in self.rows + [[]] * (row + len(cells) - len(self.rows))]
        for index, line in enumerate(cells, row):
            for place, cell in line.items():
                self.rows[index][place] = cell

    def _by_headings(self, headings: list[str], lines: list[list[str]]) -> list[dict[int, str]]:
        if lines and is_row_of_units(lines[0]):
            headings, lines = with_units(headings, lines[0]), lines[1:]
        matches = [KINDS["cracks"].headings.match(heading) for heading in headings]
        keys = [match.column.key if match else "" for match in matches]
        along = "position_mm" if "position_mm" in keys else "spacing_mm"
        targets: dict[int, tuple[int, float]] = {}
        left_out = []
        for at, (heading, match, key) in enumerate(zip(headings, matches, keys, strict=True)):
            place = {along: _PLACE, "depth_mm": _DEPTH, "width_mm": _FIRST_WIDTH + keys[:at].count(key)}.get(
                key
            )
            values = {line[at] for line in lines} - {""}
            if key in ("beam", "face", "step", "load_kn") and len(values) > 1:
                problem = _("“{heading}” shows several maps. Paste one, or import the spreadsheet.")
                raise ValidationError(problem.format(heading=heading))
            if match is None or place is None or place in targets:
                left_out += [heading or str(at + 1)] if values and key != "crack" else []
            elif match.factor is None:
                problem = _("“{unit}” cannot be converted to the unit of {key}.")
                raise ValidationError(problem.format(unit=match.unit, key=key))
            else:
                targets[place] = at, match.factor
        cells = [
            {place: _in_mm(line[at], factor) for place, (at, factor) in targets.items()} for line in lines
        ]
        if _PLACE in targets and (along == "spacing_mm") != (self.along == "spacing"):
            self.along = along.removesuffix("_mm")
        if left_out:
            self.remarks.append(
                _("These columns were left out: {columns}.").format(columns=", ".join(left_out))
            )
        if converts := [headings[at] for at, factor in targets.values() if factor != 1]:
            self.remarks.append(_("Converted to mm: {columns}.").format(columns=", ".join(converts)))
        return cells


def _check_size(rows: int, readings: int) -> None:
    if rows > MAX_ROWS or readings > MAX_READINGS:
        problem = _("The grid takes {rows} cracks with {readings} readings each. Import a larger map.")
        raise ValidationError(problem.format(rows=MAX_ROWS, readings=MAX_READINGS))


def _is_headings(line: list[str]) -> bool:
    matches = filter(None, map(KINDS["cracks"].headings.match, line))
    named = any(m.column.key in ("position_mm", "spacing_mm", "depth_mm", "width_mm") for m in matches)
    return named and not any(number_readings(cell)[0] for cell in line)


def _in_mm(text: str, factor: float) -> str:
    """What cannot be converted is refused: left as it is, it would later be taken for mm."""
    return text if factor == 1 or says_nothing(text or None) else typed(converted(parse_number(text), factor))
