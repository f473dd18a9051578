"""A row's age and its two dates: any two give the third, and where all three disagree the dates count."""

from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from labdata.intake.tables.kinds.set_aside import Asides
from labdata.intake.tables.report import Row

_OLDEST_DAYS = 32_000


def whole_age(values: dict[str, Any]) -> int | None:
    """A specimen's age is in whole days, so an age such as 0.75 is a further value as well."""
    if (age := values.get("test_age_days")) is None:
        return None
    if not 0 <= age <= _OLDEST_DAYS:
        raise ValidationError({"test_age_days": _("This is not an age in days.")})
    if age != round(age):
        values["age_days"] = age
    values["test_age_days"] = round(age)
    return int(values["test_age_days"])


def settle_dates(
    row: Row, values: dict[str, Any], cast_on: date | None, asides: Asides, *, in_batch: bool, tested: bool
) -> None:
    age, tested_on = values.get("test_age_days"), values.get("tested_on")
    if cast_on is None:
        return
    if tested_on is None:
        if tested and in_batch and age is not None and "age_days" not in values:
            values["tested_on"] = cast_on + timedelta(age)
        return
    if (days := (tested_on - cast_on).days) < 0:
        raise ValidationError({"tested_on": _("The test date lies before the casting date.")})
    if age is not None and days != age:
        problem = _("The dates give an age of {days} days, which is the one that counts.").format(days=days)
        values["test_age_days"] = values.pop("age_days", age)
        asides.move(row, values, "test_age_days", problem, "age")
    # Only a test of a specimen in a batch has both dates in its records.
    if not (in_batch and tested) and "test_age_days" not in values and days <= _OLDEST_DAYS:
        values["test_age_days"] = days
