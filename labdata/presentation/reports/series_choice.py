"""Which EN 14651 tests make a series. The rule is the mix page's own: `strengths_of`."""

from copy import copy
from dataclasses import dataclass

from django.utils.translation import gettext as _

from labdata.display.text import symbol
from labdata.records.models import Mix, Specimen, Test
from labdata.records.table.mixes import Strength, strengths_of
from labdata.records.table.results import results_of

KIND = "en14651"
STRENGTHS = ("fl_mpa", "fr1_mpa", "fr2_mpa", "fr3_mpa", "fr4_mpa")


@dataclass(frozen=True)
class PrismSeries:
    """`tests` count in at least one strength. `left_out` pairs a prism's code with the reason."""

    mix: Mix
    strengths: dict[str, Strength]
    tests: list[Test]
    left_out: list[tuple[str, str]]

    def counted(self, test: Test, key: str) -> float | None:
        results = self.strengths[key].results if key in self.strengths else []
        return next((result.values[key] for result in results if result.test_id == test.pk), None)


def prism_series(mix: Mix, *, batch: int | None = None, age_days: int | None = None) -> PrismSeries:
    prisms = mix.specimens.filter(kind=Specimen.Kind.PRISM, **({"batch": batch} if batch else {}))
    tests = Test.objects.filter(specimen__in=prisms, kind=KIND)
    at_age = copy(mix)
    at_age.reference_age_days = age_days or mix.reference_age_days
    found = strengths_of(at_age, results_of(tests))
    strengths = {key: found[key] for key in STRENGTHS if key in found}
    counted = {result.test_id for strength in strengths.values() for result in strength.results}
    related = tests.select_related("specimen__batch", "specimen__campaign", "series", "approved_by")
    ordered = list(related.order_by("specimen_id", "id"))
    left_out = [(test.specimen.code, why) for test in ordered if (why := _reason(test, strengths, counted))]
    if untested := prisms.filter(tests=None).values_list("code", flat=True):
        left_out.append((", ".join(untested), _("No test is recorded.")))
    return PrismSeries(mix, strengths, [test for test in ordered if test.pk in counted], left_out)


def _reason(test: Test, strengths: dict[str, Strength], counted: set[int]) -> str:
    if test.status == Test.Status.VOID:
        return _("Void: {reason}").format(reason=test.void_reason)
    aged = [key for key, found in strengths.items() if any(r.test_id == test.pk for r in found.other_ages)]
    if not aged:
        return "" if test.pk in counted else _("The test has no strength as its result.")
    days = test.specimen.test_age_days if test.age_days is None else test.age_days
    if test.pk in counted:
        text = _("Tested at another age, {days} days, than the other values of {strengths}.")
        return text.format(days=days, strengths=", ".join(map(symbol, aged)))
    return _("Tested at another age: {days} days.").format(days=days)
