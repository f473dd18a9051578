"""What a table's rows are: specimens, mixes, fibres or cracks."""

from dataclasses import replace

from labdata.readers.tables.headings import Heading
from labdata.readers.tables.lexicon.cracks import CRACKS
from labdata.readers.tables.lexicon.fibres import FIBRES
from labdata.readers.tables.lexicon.matching import Lexicon, Rank
from labdata.readers.tables.lexicon.mixes import MIXES
from labdata.readers.tables.lexicon.specimens import RESULT_KEYS, SPECIMENS
from labdata.readers.tables.sheets import Sheet
from labdata.readers.tables.structure.heading_rows import find_heading_rows, joined_headings


def subject_of(sheet: Sheet) -> str:
    """Only a table of specimens keeps unknown columns, so any other kind must be beyond doubt."""
    top = replace(sheet, rows=sheet.rows[:100], line_numbers=sheet.line_numbers[:100])
    as_specimens = _keys(top, SPECIMENS)
    if not set(as_specimens).isdisjoint(RESULT_KEYS):
        return "specimens"
    cracks, fibres, mixes = (_keys(top, lexicon) for lexicon in (CRACKS, FIBRES, MIXES))
    if (
        "beam" in cracks
        and {"position_mm", "spacing_mm"} & set(cracks)
        and cracks.count("") <= len(cracks) / 3
    ):
        return "cracks"
    if {"name", "material"} <= set(fibres) and fibres.count("") < as_specimens.count(""):
        return "fibres"
    if "mix" in mixes and "" not in mixes and len(mixes) > 1:
        return "mixes"
    return "specimens"


def _keys(sheet: Sheet, lexicon: Lexicon) -> list[str]:
    """For each heading; "" where it is not known."""

    def key_of(heading: Heading) -> str:
        clear = (m for m in lexicon.matches(heading) if m.rank < Rank.SIGN and m.factor is not None)
        return next((match.column.key for match in clear), "")

    headings = joined_headings(sheet, find_heading_rows(sheet, lexicon))
    return [key_of(heading) for heading in headings if heading.name]
