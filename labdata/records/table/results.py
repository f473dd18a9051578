"""The test results that count: those that are not void."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import F, QuerySet

from analysis.quantities import Origin
from labdata.records.models import Test
from labdata.records.models.tests import age_in_days

_FIELDS = (
    *("id", "specimen_id", "specimen__code", "specimen__kind", "specimen__mix_id", "specimen__bar_id"),
    *("results", "reported", "tested_on", "specimen__batch__cast_on", "failure_mode", "status"),
    *("specimen__test_age_days", "operator", "machine", "notes", "toughness", "specimen__batch_id"),
)


@dataclass(frozen=True)
class Result:
    test_id: int
    specimen_id: int
    specimen: str
    specimen_kind: str
    mix_id: int | None
    bar_id: int | None
    values: dict[str, Any]
    origin: str
    age_days: int | None
    failure_mode: str
    draft: bool
    planned_age_days: int | None
    tested_on: date | None = None
    operator: str = ""
    machine: str = ""
    notes: str = ""
    # Equivalent strengths and energies, each with its origin.
    toughness: dict[str, tuple[float, str]] = field(default_factory=dict)
    batch_id: int | None = None

    @property
    def counted_age_days(self) -> int | None:
        """A 7-day cube whose test has no date must not pass for a 28-day one."""
        return self.planned_age_days if self.age_days is None else self.age_days


def results_of(tests: QuerySet[Test]) -> list[Result]:
    """In one query, the earliest first."""
    rows: Any = (
        tests.exclude(status=Test.Status.VOID)
        .order_by(F("tested_on").asc(nulls_first=True), "id")
        .values_list(*_FIELDS, named=True)
    )
    return [
        Result(
            test_id=row.id,
            specimen_id=row.specimen_id,
            specimen=row.specimen__code,
            specimen_kind=row.specimen__kind,
            mix_id=row.specimen__mix_id,
            bar_id=row.specimen__bar_id,
            values={key: value for key, value in row.results.items() if value is not None},
            origin=Origin.REPORTED.value if row.reported else Origin.MEASURED.value,
            age_days=age_in_days(row.specimen__batch__cast_on, row.tested_on),
            failure_mode=row.failure_mode,
            draft=row.status == Test.Status.DRAFT,
            planned_age_days=row.specimen__test_age_days,
            tested_on=row.tested_on,
            operator=row.operator,
            machine=row.machine,
            notes=row.notes,
            batch_id=row.specimen__batch_id,
            toughness=_with_origins(row.toughness) if row.toughness else {},
        )
        for row in rows
    ]


def _with_origins(stored: dict[str, Any]) -> dict[str, tuple[float, str]]:
    return {
        key: (value, (Origin.ESTIMATED if key in stored["estimated"] else Origin.MEASURED).value)
        for key, value in stored["values"].items()
    }
