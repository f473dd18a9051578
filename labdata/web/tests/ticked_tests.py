"""The tests that a page sent back, each with the version that it showed."""

import re
from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labdata.records.models import Campaign, Test
from labdata.web.shared.requests import PAGE_SIZE


def ticked_tests(campaign: Campaign, ticks: Sequence[str]) -> list[Test]:
    """A tick is `id` or `id:version`. Each test carries that version, so a stale one cannot be changed."""
    if len(ticks) > PAGE_SIZE:
        raise ValidationError(_("Choose at most {count} tests at once.").format(count=PAGE_SIZE))
    read = [re.fullmatch(r"([0-9]{1,18})(?::([0-9]{1,9}))?", tick) for tick in ticks]
    versions = {int(tick[1]): int(tick[2] or 0) for tick in read if tick}
    tests = list(
        Test.objects.filter(campaign=campaign, pk__in=versions).select_related("specimen__mix", "series")
    )
    if not all(read) or len(tests) < len(versions):
        raise ValidationError(_("One of the chosen tests is not a test of this campaign."))
    for test in tests:
        test.version = versions[test.pk]
    return tests
