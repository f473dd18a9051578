"""A kind of spreadsheet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from labdata.intake.tables.report import Row
from labdata.intake.tables.writer import Writer
from labdata.readers.tables.lexicon.matching import Lexicon


@dataclass(frozen=True)
class Kind:
    """
    title, description: marked with `N_`. listed_at: the route of the records' list.
    template: the headings of the template. needs: groups of keys; a file has one of each group.
    write: saves the rows that have no error.
    """

    key: str
    title: str
    description: str
    listed_at: str
    lexicon: Lexicon
    template: Sequence[str]
    needs: Sequence[Sequence[str]]
    write: Callable[[Writer, list[Row]], None]
    max_rows: int = 2000
