"""A series as it was read: its file, its columns and what was left out."""

from django.utils.translation import gettext as _

from labdata.display.blocks import Block, Fact, Facts, Notices, Table, Text, notices
from labdata.display.text import number, shown
from labdata.presentation.tests.trace import left_out_table
from labdata.readers import ROLES
from labdata.records.models import Series


def series_notices(series: Series) -> list[Block]:
    replaced = _("The file has been read again since. This reading is kept for its void tests.")
    return [Notices([replaced] if series.superseded else [], "bad"), notices(series.warnings)]


def series_blocks(series: Series) -> list[Block]:
    rows = [
        [
            str(index),
            shown(column["name"]),
            _(ROLES[column["role"]]),
            shown(column["unit"] or column["source_unit"]),
            # Plain texts: each row is another quantity, so they share no decimals.
            *(str(number(column[end])) for end in ("minimum", "maximum")),
            shown(column["source_unit"]),
        ]
        for index, column in enumerate(series.columns, 1)
    ]
    headings = [
        _("No."),
        _("Name"),
        _("Looks like"),
        _("Unit"),
        _("Lowest"),
        _("Highest"),
        _("Unit in the file"),
    ]
    facts = [
        Fact(_("Raw file"), series.file_name, _("{size} bytes").format(size=series.raw_file.size)),
        Fact(_("Rows"), str(series.rows)),
        Fact(_("Read on"), shown(series.created_at), f"labdata {series.software_version}"),
    ]
    return [
        Table(headings, rows, _("Columns")),
        left_out_table(series),
        Facts(facts),
        Text(f"SHA-256 {series.raw_file_id}", "formula"),
        Text(series.notes),
    ]
