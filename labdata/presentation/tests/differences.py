"""Where today's evaluation differs from a test's stored result."""

from django.utils.translation import gettext as _

from labdata.display.blocks import Block, Notices, Table, notices
from labdata.display.text import symbol, with_unit
from labdata.records.curves.remedies import Differences
from labdata.records.models import Test


def difference_blocks(test: Test, differences: Differences) -> list[Block]:
    if not differences:
        return []
    said = _(
        "Today's evaluation differs from this result, which was stored by labdata {version}. "
        "The stored result stays until the test is re-evaluated."
    )
    rows = [
        [symbol(key), with_unit(stored, key), with_unit(today, key)]
        for key, (stored, today) in differences.results.items()
    ]
    refusal = [differences.refusal] if differences.refusal else []
    return [
        Notices([said.format(version=test.software_version), *refusal], "bad"),
        notices(differences.findings),
        *([Table([_("Result"), _("As stored"), _("Evaluated today")], rows)] if rows else []),
    ]
