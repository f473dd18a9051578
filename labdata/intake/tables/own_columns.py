"""The headings and units of the columns that an import adds to a campaign."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labdata.intake.tables.report import ColumnUse
from labdata.intake.tables.writer import Writer
from labdata.records.columns.registering import check_same_column, new_columns
from labdata.records.models import OwnColumn


def keep_apart(writer: Writer) -> None:
    """Another key for each own column whose key the campaign has with another unit, or for a formula."""
    stored = {column.key: column for column in OwnColumn.objects.filter(campaign=writer.campaign)}
    report = writer.report
    for place, use in enumerate(report.columns):
        if use.use != "own" or not (clash := _clash(stored.get(use.key), use)):
            continue
        in_file = {column.key for column in report.columns}
        keys = (f"{use.key[:55]}_{number}" for number in count(2))
        key = next(key for key in keys if key not in in_file and not _clash(stored.get(key), use))
        report.columns[place] = replace(use, key=key)
        for row in report.rows:
            if use.key in row.values:
                row.values[key] = row.values.pop(use.key)
        report.warn(f"{clash} {_('They are kept apart, as “{key}”.').format(key=key)}", key=key)


def plan_headings(writer: Writer, further: Iterable[OwnColumn]) -> None:
    """For the file's own columns that hold anything, and for `further` ones that the import made."""
    filled = set().union(*(row.values for row in writer.report.rows))
    own = [_record(use) for use in writer.report.columns if use.use == "own" and use.key in filled]
    try:
        for column in new_columns(writer.campaign, [*own, *further]):
            writer.plan.save(column, {})
    except ValidationError as error:
        writer.report.refuse(" ".join(error.messages))


def _clash(stored: OwnColumn | None, use: ColumnUse) -> str:
    try:
        if stored:
            check_same_column(stored, _record(use))
    except ValidationError as error:
        return error.messages[0]
    return ""


def _record(use: ColumnUse) -> OwnColumn:
    column = OwnColumn(key=use.key, heading=use.label or use.heading, unit=use.unit)
    if use.proposal:
        column.proposed_key, column.proposed_unit = use.proposal.key, use.proposal.file_unit
    return column
