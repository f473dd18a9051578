"""The grid in which cracks are typed or pasted. It holds text, so that nothing is lost to an error."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from labdata.display.text import typed
from labdata.readers.tables.cells import says_nothing
from labdata.records.cracks.spacings import positions_from, spacing_problems
from labdata.records.models import Crack
from labdata.web.crack_maps.pasting import BOUND, DEPTH, FIRST_WIDTH, PLACE, Pasted, check_size, read_paste
from labdata.web.shared.forms import parse_number

ALONG = {
    "position": gettext_lazy("Positions from the start of the observed length"),
    "relative": gettext_lazy("Positions from the first crack"),
    "spacing": gettext_lazy("Spacings from the crack before"),
}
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
    pasted: Pasted | None = None

    @classmethod
    def of(cls, cracks: Sequence[Crack], *, relative: bool, positions_only: bool = False) -> "CrackGrid":
        rows = [
            [typed(crack.position_mm)]
            + (
                []
                if positions_only
                else [typed(crack.depth_mm) if crack.depth_mm else "", *_readings_of(crack)]
            )
            for crack in cracks
        ]
        readings = max((len(_readings_of(crack)) for crack in cracks), default=0) or 3
        return cls(rows, "relative" if relative else "position", readings)

    @classmethod
    def posted(cls, data: QueryDict) -> "CrackGrid":
        """Raises ValidationError where the request is not from the grid, and would only empty the map."""
        cells, along, readings = data.getlist("cell"), data.get("along", ""), data.get("readings", "")
        width = FIRST_WIDTH + int(readings) if re.fullmatch(r"[1-9]\d{0,2}", readings) else 0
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
        places, relative = [row[PLACE] for row in numbers.values()], self.along == "relative"
        if self.along == "spacing":
            for at, problem in spacing_problems(places).items():
                self.errors.setdefault((list(numbers)[at], PLACE), problem)
            positions, relative = positions_from(places)
            places = list(positions)
        cracks: list[Crack] = []
        seen: dict[float, int] = {}
        for (index, row), place in zip(numbers.items(), places, strict=True):
            if place is None:
                self.errors.setdefault((index, PLACE), _("Give the crack's position."))
            elif seen.setdefault(place, index) != index:
                problem = _("Row {row} has a crack at this position too.").format(row=seen[place] + 1)
                self.errors.setdefault((index, PLACE), problem)
            else:
                texts = self._full(self.rows[index])[FIRST_WIDTH:]
                read = [(w, bool(BOUND.match(t))) for w, t in zip(row[FIRST_WIDTH:], texts, strict=True)]
                crack = Crack(position_mm=place, depth_mm=row[DEPTH])
                crack.widths_mm = [width for width, is_bound in read if width is not None and not is_bound]
                crack.finer_than_mm = max((w for w, is_bound in read if w and is_bound), default=None)
                cracks.append(crack)
        return sorted(cracks, key=lambda crack: crack.position_mm), relative

    def _number(self, row: int, column: int, text: str) -> float | None:
        if says_nothing(text or None):
            return None
        bound = BOUND.match(text) if column >= FIRST_WIDTH else None
        try:
            value = parse_number(text[bound.end() :] if bound else text)
        except ValidationError as error:
            self.errors[row, column] = error.messages[0]
            return None
        if value > _LARGEST_MM:
            self.errors[row, column] = _("This is too large for a size in mm.")
        elif (bound or column == DEPTH) and value <= 0:
            self.errors[row, column] = _("Enter a number above zero.")
        elif value < 0:
            self.errors[row, column] = _("Enter zero or a number above it.")
        return None if (row, column) in self.errors else value

    def _full(self, row: list[str]) -> list[str]:
        return row + [""] * (FIRST_WIDTH + self.readings - len(row))

    def paste(self, text: str, row: int, column: int, chosen: Sequence[str] = ()) -> None:
        """Cells land from (row, column) on, or by the headings they bring. A refusal goes to `remarks`.

        `chosen` has a meaning for each of those headings, and replaces the rows that they filled before.
        """
        try:
            pasted = read_paste(text, row, column, chosen)
            readings = max((max(line, default=0) + 1 - FIRST_WIDTH for line in pasted.cells), default=0)
            check_size(row + len(pasted.cells), readings)
        except ValidationError as error:
            self.remarks = [_("Nothing was pasted. {cause}").format(cause=error.messages[0])]
            return
        self.pasted, self.remarks = pasted, pasted.remarks
        if pasted.along and (pasted.along == "spacing") != (self.along == "spacing"):
            self.along = pasted.along
        self.readings = max(self.readings, readings)
        more: list[list[str]] = [[]] * (row + len(pasted.cells) - len(self.rows))
        self.rows = [self._full(line) for line in self.rows + more]
        for index, line in enumerate(pasted.cells, row):
            self.rows[index] = self._full([]) if chosen else self.rows[index]
            for place, cell in line.items():
                self.rows[index][place] = cell


def _readings_of(crack: Crack) -> list[str]:
    return [
        *map(typed, crack.widths_mm),
        *([f"<{typed(crack.finer_than_mm)}"] if crack.finer_than_mm else []),
    ]
