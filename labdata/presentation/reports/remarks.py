"""What a report says against its tests, kept apart from the notes on how their files were read."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from labdata.display.blocks import Block, Heading, Table, Text
from labdata.display.text import message
from labdata.records.checks.unlikely import open_warnings
from labdata.records.models import Test


def deviation_blocks(tests: Sequence[Test], first: str, *, with_failure: bool = False) -> list[Block]:
    codes = defaultdict(list)
    for test, warnings in zip(tests, open_warnings(tests), strict=True):
        texts = [message(warning) for warning in warnings if not _is_of_reading(warning, test)]
        if with_failure and test.failure_mode:
            texts.append(_("Failure mode: {mode}").format(mode=test.failure_mode))
        for remark in dict.fromkeys([*texts, test.notes, test.specimen.notes]):
            codes[remark].append(test.specimen.code)
    rows = [[", ".join(found), remark] for remark, found in codes.items() if remark]
    listed = Table([first, _("Remark")], rows) if rows else Text(_("None are recorded."))
    return [Heading(_("Deviations and remarks")), listed]


def reading_table(tests: Sequence[Test], first: str) -> Table:
    rows = [
        [test.specimen.code, message(warning)]
        for test in tests
        for warning in test.warnings
        if _is_of_reading(warning, test)
    ]
    return Table([first, _("Remark")], rows, _("How the files were read"))


def _is_of_reading(warning: dict[str, Any], test: Test) -> bool:
    return bool(test.series and any(warning["code"] == note["code"] for note in test.series.warnings))
