"""The results in a specimen's row become its test."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis.standards.registry import all_test_kinds
from labdata.display.text import message
from labdata.intake.tables.report import Row
from labdata.intake.tables.writer import Writer
from labdata.records.evaluation import reportable_results
from labdata.records.models import Specimen, Test
from labdata.records.models.specimens import problem_with_value

TEST_FIELDS = ("tested_on", "operator", "machine", "failure_mode")


def take_results(writer: Writer, kind: str, values: dict[str, Any]) -> dict[str, float]:
    """Take out of `values` what a test of this kind of specimen measures."""
    if kind == Specimen.Kind.CUBE and "fc_mpa" in values and "fcube_mpa" not in values:
        values["fcube_mpa"] = values.pop("fc_mpa")
        writer.report.warn(_("For a cube this is kept as the cube strength."), key="fc_mpa")
    specimen = Specimen(kind=kind)
    tests = (Test(specimen=specimen, kind=found.key) for found in all_test_kinds(kind))
    keys = {key for test in tests for key in reportable_results(test)}
    results = {key: values.pop(key) for key in list(values) if key in keys}
    if problems := {key: text for key, value in results.items() if (text := problem_with_value(key, value))}:
        raise ValidationError(problems)
    return results


def write_test(
    writer: Writer, row: Row, specimen: Specimen, results: dict[str, float], fields: Mapping[str, Any]
) -> None:
    kind = _kind_of_test(specimen, results, row.values.get("test"))
    tests = list(specimen.tests.filter(kind=kind).exclude(status=Test.Status.VOID))
    if len(tests) > 1 or (tests and tests[0].series_id):
        problem = _("{specimen} has a result from a log, or several. Change it on the test's page.")
        raise ValidationError({"specimen": problem.format(specimen=specimen)})
    test = tests[0] if tests else Test(campaign=writer.campaign, kind=kind)
    test.specimen = specimen
    source: dict[str, Any] = {"reported": test.reported | results, "load_kn": None}
    if source["reported"].keys() == {"failure_load_kn"}:
        # A load alone is evaluated with the specimen's sizes, like a typed one.
        source = {"reported": {}, "load_kn": results["failure_load_kn"]}
    writer.save(row, test, {**fields, **source})
    for warning in test.warnings if test.load_kn else ():
        writer.report.warn(message(warning), row)


def _kind_of_test(specimen: Specimen, results: Mapping[str, float], stated: str | None) -> str:
    kinds = [kind.key for kind in all_test_kinds(specimen.kind) if results.keys() <= set(kind.results)]
    if stated in kinds or (len(kinds) == 1 and not stated):
        return stated or kinds[0]
    if stated or not kinds:
        problem = _("These are not the results of one such test: {names}.")
        raise ValidationError({"test": problem.format(names=", ".join(results))})
    problem = _("Say in a column “test” which test this was: {kinds}.")
    raise ValidationError({"test": problem.format(kinds=", ".join(kinds))})
