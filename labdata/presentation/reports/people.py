"""Who made and who approved the tests of a report."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from labdata.display.blocks import Cell, Table
from labdata.display.text import shown
from labdata.presentation.tests.summary import status_of
from labdata.records.models import Test


def people_table(tests: Sequence[Test], first: str) -> Table:
    rows: list[list[str | Cell]] = [
        [
            *map(shown, (test.specimen, test.tested_on, test.operator, test.machine)),
            test.approver or status_of(test),
            shown(test.approved_at),
        ]
        for test in tests
    ]
    headings = [first, _("Tested on"), _("Operator"), _("Machine"), _("Approved by"), _("Approved on")]
    return Table(headings, rows, _("Testing and approval"))
