"""A kind of spreadsheet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from labdata.intake.tables.columns import Column
from labdata.intake.tables.headings import Headings
from labdata.intake.tables.report import Row
from labdata.intake.tables.writer import Writer


@dataclass(frozen=True)
class Kind:
    """
    title, description: marked with `N_`. listed_at: the route of the records' list.
    template: the headings of the template. needs: groups of keys; a file has one of each group.
    write: saves the rows that have no error. keeps_own: unknown columns are kept, not left out.
    """

    key: str
    title: str
    description: str
    listed_at: str
    columns: Sequence[Column]
    template: Sequence[str]
    needs: Sequence[Sequence[str]]
    write: Callable[[Writer, list[Row]], None]
    keeps_own: bool = False
    max_rows: int = 2000

    @cached_property
    def headings(self) -> Headings:
        return Headings(self.columns)
