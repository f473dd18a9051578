"""Specimens that wait for their test, by the day on which they reach their age."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from typing import Any
from uuid import UUID

from django.db.models import (
    Case,
    Count,
    DateField,
    Exists,
    F,
    Func,
    IntegerField,
    Max,
    Min,
    OuterRef,
    QuerySet,
    Value,
    When,
)
from django.db.models.functions import Cast, Coalesce, Least
from django.utils import timezone

from labdata.accounts.models import Actor, Role, User
from labdata.records.models import Batch, Campaign, CrackMap, Membership, Mix, Specimen, Test

STATES = ("overdue", "today", "coming")
DAYS_AHEAD = 14
# A specimen that is later than this was lost or given up.
_DAYS_BACK = 365
_MOST_DAYS = 1_000_000


class _DaysAfter(Func):
    """Django's own sum of a date and a duration calls back into Python for each row on SQLite."""

    arg_joiner = " + "
    template = "(%(expressions)s)"
    output_field = DateField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = "date(julianday(%(expressions)s))"
        return self.as_sql(compiler, connection, template=template, arg_joiner=") + (", **context)


def with_due_dates(specimens: QuerySet[Specimen]) -> QuerySet[Any]:
    """Adds `due_age_days` and `due_on`, which is null without a casting date."""
    aged = specimens.annotate(due_age_days=Coalesce("test_age_days", "batch__mix__reference_age_days"))
    # PostgreSQL adds only a 32-bit integer to a date, and version 0.1.0 stored ages beyond any calendar.
    days = Cast(Least("due_age_days", Value(_MOST_DAYS), output_field=IntegerField()), IntegerField())
    return aged.annotate(due_on=_DaysAfter(F("batch__cast_on"), days))


def due_date(specimen: Specimen) -> date | None:
    return with_due_dates(Specimen.objects.filter(pk=specimen.pk)).values_list("due_on", flat=True).get()


def due_specimens(actor: Actor, *, days_ahead: int = DAYS_AHEAD, today: date | None = None) -> QuerySet[Any]:
    """With `due_age_days`, `due_on` and `state`. Only campaigns in which the user can record a test."""
    today = today or timezone.localdate()
    return _due(writable_campaigns(actor), days_ahead, today)


def writable_campaigns(actor: Actor) -> QuerySet[Campaign]:
    found = Campaign.objects.visible_to(actor)
    if not isinstance(actor, User):
        return found.none()
    if actor.is_superuser:
        return found
    roles = [role for role in Role if role.includes(Role.TECHNICIAN)]
    return found.filter(pk__in=Membership.objects.filter(user=actor, role__in=roles).values("campaign"))


def _due(campaigns: Iterable[Any], days_ahead: int, today: date) -> QuerySet[Any]:
    # No specimen waits longer than this, so older batches need no look.
    longest = max(
        Specimen.objects.aggregate(days=Max("test_age_days", default=0))["days"],
        Mix.objects.aggregate(days=Max("reference_age_days", default=0))["days"],
    )
    earliest = date.fromordinal(max(today.toordinal() - _DAYS_BACK - longest, 1))
    found = Specimen.objects.filter(
        batch__in=Batch.objects.filter(campaign__in=campaigns, cast_on__gte=earliest)
    )
    # A void test has broken its specimen all the same. Only a beam can be loaded again.
    tested = Test.objects.filter(specimen=OuterRef("pk")).exclude(status=Test.Status.VOID, kind="beam")
    mapped = CrackMap.objects.filter(specimen=OuterRef("pk"))
    return (
        with_due_dates(found.filter(~Exists(tested), ~Exists(mapped)))
        .filter(due_on__range=(today - timedelta(_DAYS_BACK), today + timedelta(days_ahead)))
        .annotate(
            state=Case(
                When(due_on__lt=today, then=Value("overdue")),
                When(due_on=today, then=Value("today")),
                default=Value("coming"),
            )
        )
    )


@dataclass(frozen=True)
class DueGroup:
    """Specimens of one batch and kind that are due on one day. `first` and `last` are codes."""

    batch: Batch
    kind: str
    due_on: date
    age_days: int
    count: int
    first: str
    last: str


@dataclass(frozen=True)
class DueSummary:
    """`count` is of all specimens in this state, `groups` only those nearest to today."""

    state: str
    count: int
    groups: list[DueGroup]


def due_summary(
    actor: Actor, *, groups: int, today: date | None = None, campaign: Campaign | None = None
) -> list[DueSummary]:
    """One for each state. It is kept until one of the campaigns changes: never change it."""
    campaigns = writable_campaigns(actor).filter(pk=campaign.pk) if campaign else writable_campaigns(actor)
    return _summary(tuple(campaigns.values_list("pk", "revision")), groups, today or timezone.localdate())


@lru_cache(maxsize=64)
def _summary(revisions: tuple[tuple[int, UUID], ...], groups: int, today: date) -> list[DueSummary]:
    rows = (
        _due([campaign for campaign, _revision in revisions], DAYS_AHEAD, today)
        .values_list("batch_id", "kind", "due_on", "due_age_days")
        .annotate(Count("id"), Min("code"), Max("code"))
        .order_by()
    )
    found: dict[str, list[Any]] = {state: [] for state in STATES}
    for row in sorted(rows, key=lambda row: (abs(row[2] - today), row[:2])):
        found["overdue" if row[2] < today else "today" if row[2] == today else "coming"].append(row)
    shown = [row[0] for some in found.values() for row in some[:groups]]
    batches = Batch.objects.select_related("campaign").in_bulk(shown)
    return [
        DueSummary(
            state, sum(row[4] for row in some), [DueGroup(batches[row[0]], *row[1:]) for row in some[:groups]]
        )
        for state, some in found.items()
    ]
