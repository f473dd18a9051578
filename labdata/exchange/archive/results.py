"""Works out an archive's test results again, and says where they and its table differ from what it states."""

import math
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis.notes import Note, note
from analysis.quantities import QUANTITIES
from labdata.display.text import BLANK
from labdata.exchange.archive import layout
from labdata.exchange.archive.cells import csv_rows
from labdata.exchange.archive.reading import Contents, Entry, refusing
from labdata.exchange.archive.staging import SERIES_DIFFERS, Staging
from labdata.exchange.single_moment import table_rows
from labdata.jobs.runner import Progress
from labdata.records.evaluation import reportable_results, set_results
from labdata.records.models import Specimen, Test
from labdata.records.table import campaign_table

# Far above what another processor's rounding gives, and far below what matters.
_NO_AGE = ("age_days", "")
_SAME = 1e-9


def derive_results(contents: Contents, staging: Staging, progress: Progress) -> list[Note]:
    entries, notes = contents.of(Test), []
    for number, entry in enumerate(entries):
        progress(number / len(entries))
        with refusing(entry.place):
            notes += _derive(entry, staging)
    return notes


def _derive(entry: Entry, staging: Staging) -> list[Note]:
    test, stated = entry.linked(), entry.values["results"]
    code = test.specimen.code
    _take_approval(entry)
    if test.status == Test.Status.VOID and test.reported:
        _as_when_reported(test)
    set_results(test, entry.values["inputs"])
    if test.curve_file.name:
        staging.curves.append(test.curve_file.name)

    notes = [
        note(
            "result_differs",
            "{specimen}: the archive states {key} = {stated}. Worked out again it is {found}, which stands.",
            specimen=code,
            key=key,
            stated=_value(stated.get(key)),
            found=_value(test.results.get(key)),
        )
        for key in stated
        if not _same(stated[key], test.results.get(key))
    ]
    if not notes:
        # To the last digit as archived. A later version may work out more, which nobody has approved.
        test.results = stated if test.status == Test.Status.APPROVED else test.results | stated
    is_doubted = any(warning["code"] == SERIES_DIFFERS for warning in test.warnings)
    if test.status == Test.Status.APPROVED and (notes or is_doubted):
        notes.append(
            note(
                "approval_lapsed",
                "{specimen}: the test was approved by {name}, but its result could not be repeated, "
                "so it is a draft here.",
                specimen=code,
                name=test.approved_elsewhere_by,
            )
        )
        test.status, test.approved_elsewhere_by, test.approved_at = Test.Status.DRAFT, "", None
    test.warnings = [*(found.as_json() for found in notes), *test.warnings]
    return notes


def _take_approval(entry: Entry) -> None:
    test, approver = entry.record, entry.values["approver"]
    is_approved = test.status == Test.Status.APPROVED
    if is_approved != bool(approver) or is_approved != bool(test.approved_at):
        raise ValidationError(_("An approved test names its approver and the time, and no other test does."))
    if is_approved and all(value is None for value in test.results.values()):
        raise ValidationError(_("A test without a result cannot be approved."))
    test.approved_elsewhere_by = approver


def _as_when_reported(test: Test) -> None:
    """The specimen of a void test may have become another kind since. Saving links the real one again."""
    for kind in test.standard.specimen_kinds:
        test.specimen = Specimen(kind=kind)
        if test.reported.keys() <= set(reportable_results(test)):
            return


def table_differences(contents: Contents) -> Iterator[Note]:
    """The table that the imported records give, held against the one in the archive."""
    table = campaign_table(contents.campaign)
    for path, origins in ((layout.TABLE, False), (layout.ORIGINS, True)):
        stated = {row.get("specimen", ""): row for row in csv_rows(contents.archive.read(path), path)[1]}
        columns, rows = table_rows(table, origins=origins)
        found = {
            code: dict(zip(columns, row, strict=True)) for code, row in zip(table.rows, rows, strict=True)
        }
        cells = [
            (code, key, there.get(key, ""), here.get(key))
            for code in stated | found
            for there, here in [(stated.get(code, {}), found.get(code, {}))]
            for key in there | here
            # A name stands in both files, and is counted in the first.
            if not (origins and here.get(key) is not None and key not in table.rows[code].origins)
            and not _same_cell(there.get(key, ""), here.get(key))
            # The table of an earlier format had fewer columns, and an age only for a test with its dates.
            and not (contents.format == 1 and there and (key not in there or (key, there[key]) == _NO_AGE))
        ]
        if cells:
            code, key, there, here = next((cell for cell in cells if cell[1] in QUANTITIES), cells[0])
            yield note(
                "table_differs",
                "Cells of the campaign table that differ from {path}: {count}. "
                "One is {key} of {specimen}, which is {stated} there and {found} here.",
                path=path,
                count=len(cells),
                key=key[:80],
                specimen=code[:80],
                stated=there[:80] or BLANK,
                found=_value(here),
            )


def _same_cell(text: str, value: Any) -> bool:
    if value is None or isinstance(value, str | bool):
        return text == (str(value).lower() if isinstance(value, bool) else value or "")
    try:
        return _same(float(text), value)
    except ValueError:
        return False


def _same(one: float | None, other: float | None) -> bool:
    return one is other if one is None or other is None else math.isclose(one, other, rel_tol=_SAME)


def _value(value: Any) -> Any:
    return BLANK if value is None else float(f"{value:.10g}") if isinstance(value, float) else value
