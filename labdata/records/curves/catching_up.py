"""Gives the tests of an earlier version what is now derived from a curve. No result or history changes."""

import logging

from django.core.exceptions import ValidationError
from django.db import transaction

from analysis.notes import note
from labdata.records.curves.derived import KIND, derived_from, refused
from labdata.records.evaluation import as_evaluated
from labdata.records.locks import lock_campaign
from labdata.records.models import Test
from labdata.records.writing import mark_changed

logger = logging.getLogger(__name__)


def catch_up() -> None:
    """A test whose log cannot be read now waits for the next call."""
    waiting = Test.objects.filter(kind=KIND, curve_file__gt="", series__isnull=False, toughness__isnull=True)
    for pk in list(waiting.values_list("pk", flat=True)):
        for test in waiting.filter(pk=pk).select_related("series", "specimen"):
            try:
                toughness, samples = derived_from(as_evaluated(test), test.inputs)
            except ValidationError as error:
                toughness, samples = refused(note("not_evaluated", "{cause}", cause=" ".join(error.messages)))
            except Exception as error:
                # A damaged file can fail in any way, and must not stop an upgrade.
                logger.warning("Test %s has no tensile law yet, as its log cannot be read: %r", pk, error)
                continue
            with transaction.atomic():
                lock_campaign(test.campaign_id)
                waiting.filter(pk=pk, version=test.version).update(toughness=toughness, law_samples=samples)
                mark_changed(test)
