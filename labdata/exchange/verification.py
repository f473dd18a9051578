"""Checks each stored thing against what it was made from, changing nothing.

file: its hash    series: its raw file    test: its series    analysis: the table that it read
"""

import json
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass
from itertools import groupby
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db.models import Model

from labdata import __version__
from labdata.readers import Log
from labdata.records.curves.derived import derived_from
from labdata.records.curves.detail import detail_agrees
from labdata.records.curves.remedies import differences_from
from labdata.records.curves.series import column_values, read_raw
from labdata.records.evaluation import as_evaluated, measure, measure_reported, reduced_curve, stored_curve
from labdata.records.models import RawFile, Series, Test
from labdata.storage.files import sha256_in_name, stored_sha256
from labdata.storage.inventory import Named
from labdata.studies.analyses import table_read_by
from labdata.studies.models import Analysis
from labdata.studies.registry import as_json, get_kind

# Processors and library versions differ in the last digits, and more so after a fit or a search.
_TEST_TOLERANCE, _ANALYSIS_TOLERANCE, _ZERO = 1e-9, 1e-6, 1e-12
_SHOWN = 14


@dataclass(frozen=True)
class Finding:
    subject: str
    problem: str

    def __str__(self) -> str:
        return f"{self.subject}: {self.problem}"


class Verification:
    def __init__(self, named: Named, *, analyses: bool) -> None:
        self._named, self._analyses = named, analyses
        self.checked = {"files": 0, "series": 0, "tests": 0} | ({"analyses": 0} if analyses else {})

    def findings(self) -> Iterator[Finding]:
        yield from self._files()
        every_series = Series.objects.select_related("campaign", "raw_file").order_by("raw_file", "id")
        for _, of_one_reading in groupby(every_series.iterator(), _reading):
            yield from self._each("series", of_one_reading, _SeriesCheck())
        tests = Test.objects.select_related("campaign", "series", "specimen")
        yield from self._each("tests", tests.iterator(), _check_test)
        if self._analyses:
            done = Analysis.objects.exclude(table_file="").select_related("campaign")
            yield from self._each("analyses", done.iterator(20), _check_analysis)

    def _files(self) -> Iterator[Finding]:
        for name, (model, key) in self._named.current.items():
            self.checked["files"] += 1
            problem = _check_file(name, key if model is RawFile else sha256_in_name(name))
            # A row may have gone with its file since the list was made.
            if problem and (owner := model._base_manager.filter(pk=key).first()):
                yield Finding(f"file {name} of {_name(owner)}", problem)

    def _each(
        self, what: str, records: Iterable[Any], check: Callable[[Any], Iterator[str]]
    ) -> Iterator[Finding]:
        for record in records:
            self.checked[what] += 1
            try:
                problems = list(check(record))
            except Exception as error:
                # A damaged file or row can fail in any way, and the others are still to be checked.
                cause = " ".join(error.messages) if isinstance(error, ValidationError) else repr(error)
                problems = [f"cannot be worked out again: {cause}"]
            if len(problems) > _SHOWN:
                problems[_SHOWN:] = [f"and {len(problems) - _SHOWN} more differences"]
            made_by = "" if record.software_version == __version__ else f", by {record.software_version}"
            yield from (Finding(_name(record) + made_by, problem) for problem in problems)


def _name(record: Model) -> str:
    if isinstance(record, RawFile):
        uses = record.uploads.first() or record.photos.first() or record.series.first()
        return _name(uses) if uses else "no record"
    campaign = getattr(record, "campaign", None)
    # A test's own name needs its kind, which may be what is damaged.
    label = record.specimen if isinstance(record, Test) else record
    return f"{record._meta.model_name} {record.pk} “{label}”" + (f" in {campaign.slug}" if campaign else "")


def _check_file(name: str, expected: str | None) -> str:
    try:
        found = stored_sha256(name)
    except OSError as error:
        return f"cannot be read: {error.strerror}"
    if found is None:
        return "is missing"
    if expected is None:
        return "has no hash in its name to be checked against"
    return "" if found == expected else f"has changed; its SHA-256 is now {found}"


def _reading(series: Series) -> tuple[Any, ...]:
    return series.raw_file_id, series.file_name, series.read_options


class _SeriesCheck:
    """For the series of one reading of a file, which is read once for all of them."""

    _log: Log | None = None

    def __call__(self, series: Series) -> Iterator[str]:
        self._log = self._log or read_raw(series.raw_file, series.file_name, series.read_options)
        table = self._log.series[series.index]
        again = {"rows": table.rows, "columns": [asdict(channel.info) for channel in table.channels]}
        yield from _differences({"rows": series.rows, "columns": series.columns}, again, _TEST_TOLERANCE)
        for index, channel in enumerate(table.channels):
            stored = column_values(series, index)
            if stored.shape != channel.values.shape or not np.allclose(
                stored, channel.values, _TEST_TOLERANCE, 0, equal_nan=True
            ):
                yield f"column {index + 1} “{channel.name}” differs from the raw file"


def _check_test(test: Test) -> Iterator[str]:
    if not (test.series or test.load_kn):
        again = measure_reported(test, test.inputs).evaluation.values
        yield from _differences(test.results, again, _TEST_TOLERANCE)
        return
    found = as_evaluated(test)
    problems = list(_differences(test.results, as_json(found.values), _TEST_TOLERANCE))
    # Another version may have resolved the mapping otherwise, such as a gauge's sign.
    is_older = test.software_version != __version__
    today = differences_from(test, measure(test, test.inputs).evaluation if is_older else found)
    problems = problems or [
        f"{key} is stored as {json.dumps(stored)}, but comes out as {json.dumps(now)}"
        for key, (stored, now) in today.results.items()
    ]
    problems += [f"today's evaluation finds: {finding}" for finding in today.findings]
    if problems and test.status != Test.Status.VOID:
        problems.insert(0, f"today's evaluation differs; re-evaluate it at {test.get_absolute_url()}")
    yield from problems
    if test.toughness is not None:
        toughness, samples = derived_from(found, test.inputs)
        yield from _differences(test.toughness, toughness, _TEST_TOLERANCE, "toughness")
        # The samples are rounded to six digits.
        yield from _differences(test.law_samples, samples, 2e-5, "law_samples")
    curve = reduced_curve(found)
    if any(_differences(as_json(stored_curve(test)), as_json(curve), _TEST_TOLERANCE)):
        yield "its stored curve differs from its series"
    elif curve and not detail_agrees(
        test.curve_file.name or "", found.channels[curve.x_key], found.channels[curve.y_key]
    ):
        yield f"the zoom detail beside {test.curve_file.name} differs from its series"


def _check_analysis(analysis: Analysis) -> Iterator[str]:
    kind = get_kind(analysis.kind)
    again = as_json(kind.run(table_read_by(analysis), analysis.parameters, lambda fraction: None))
    return _differences(analysis.result, kind.comparable(again, analysis.result or {}), _ANALYSIS_TOLERANCE)


def _differences(stored: Any, again: Any, tolerance: float, path: str = "") -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(again, dict):
        # A note is compared by its code and values, since its wording may have been improved.
        wording = ("message", "template") if "template" in stored and "code" in stored else ()
        # What is known about a model grows, while its numbers stay.
        about = ("evidence", "caveat", "citation", "title") if "evidence" in stored else ()
        for key in stored | again:
            if key not in (*wording, *about):
                yield from _differences(stored.get(key), again.get(key), tolerance, f"{path}.{key}")
    elif isinstance(stored, list) and isinstance(again, list) and len(stored) == len(again):
        for index, (kept, found) in enumerate(zip(stored, again, strict=True)):
            if kept != found:
                yield from _differences(kept, found, tolerance, f"{path}.{index}")
    elif stored != again:
        numbers = isinstance(stored, int | float) and isinstance(again, int | float)
        if not (numbers and math.isclose(stored, again, rel_tol=tolerance, abs_tol=_ZERO)):
            was, now = (json.dumps(value, ensure_ascii=False)[:80] for value in (stored, again))
            yield f"{path.lstrip('.') or 'the result'} is stored as {was}, but comes out as {now}"
