"""An approved test keeps the age at which it counts, as it keeps its result."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labdata.records.models import Batch, Specimen, Test
from labdata.records.models.tests import age_in_days


def check_new_cast_date(batch: Batch, stored: Batch) -> None:
    if batch.cast_on == stored.cast_on:
        return
    dated = Test.objects.filter(specimen__batch=stored, status=Test.Status.APPROVED).exclude(tested_on=None)
    if codes := list(dated.values_list("specimen__code", flat=True)[:11]):
        raise ValidationError({"cast_on": _refusal(", ".join(codes[:10]) + ("…" if codes[10:] else ""))})


def check_age_kept(test: Test, specimen: Specimen, stored: Specimen) -> None:
    """For a specimen that gets another batch, or another age to test at."""
    if test.status == Test.Status.APPROVED and _counted_age(test, specimen) != _counted_age(test, stored):
        name = "test_age_days" if specimen.batch_id == stored.batch_id else "batch"
        raise ValidationError({name: _refusal(stored.code)})


def _counted_age(test: Test, specimen: Specimen) -> int | None:
    age = age_in_days(specimen.batch.cast_on if specimen.batch else None, test.tested_on)
    return specimen.test_age_days if age is None else age


def _refusal(codes: str) -> ValidationError:
    problem = _("This would change the age of an approved test ({specimens}). A manager must reopen it.")
    return ValidationError(problem.format(specimens=codes), code="locked")
