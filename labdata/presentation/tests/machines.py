"""The machines of a report's tests, with the calibration that each had on the day."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from labdata.display.blocks import Cell, Table
from labdata.display.text import BLANK, shown
from labdata.records.checks.calibrations import Machines
from labdata.records.models import Test


def calibration_table(tests: Sequence[Test]) -> Table:
    machines = Machines(tests)
    rows: dict[tuple[str | Cell, ...], None] = {}
    for test in (test for test in tests if test.machine):
        if found := machines.calibration(test):
            is_expired = test.tested_on and found.valid_until < test.tested_on
            state = Cell(_("expired"), tone="bad") if is_expired else Cell(_("valid"), tone="good")
            rows[
                test.machine, *map(shown, (found.calibrated_on, found.valid_until, found.certificate)), state
            ] = None
        else:
            rows[test.machine, BLANK, BLANK, BLANK, _("not recorded")] = None
    headings = [
        _("Machine"),
        _("Calibrated on"),
        _("Valid until"),
        _("Certificate"),
        _("On the day of the test"),
    ]
    return Table(headings, list(rows), _("Machine calibration"))
