"""A test's life: saved as a draft, then approved or voided, and reopened by a manager."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from analysis.notes import N_
from labdata.accounts.models import Actor, Role, User
from labdata.records.access import require_role
from labdata.records.checks.approved_ages import check_age_kept
from labdata.records.checks.impossible import refuse_impossible
from labdata.records.curves.detail import drop_detail
from labdata.records.errors import as_validation_error
from labdata.records.evaluation import changed_inputs, set_results
from labdata.records.locks import lock_campaign
from labdata.records.models import SavedMapping, Specimen, Test
from labdata.records.validation import stored_links
from labdata.records.writing import store, store_over, stored_version

_SOURCE_FIELDS = ("specimen_id", "kind", "series_id", "mapping", "load_kn", "reported", "parameters")


def save_test(
    actor: Actor, test: Test, *, reason: str = "", evaluate: bool = False, remember: bool = True
) -> Test:
    """Create or change a draft. It is evaluated when its source or its specimen changes.

    Without `remember`, its mapping is an exception and does not become its layout's saved mapping.
    """
    user = require_role(actor, test.campaign, Role.TECHNICIAN)
    before = Test.objects.filter(pk=test.pk).first() if test.pk else None
    if before:
        require_draft(before)
    _check(test)
    if before and before.specimen_id != test.specimen_id:
        reason = reason or N_("Moved to another specimen")
    changed = not before or any(getattr(before, name) != getattr(test, name) for name in _SOURCE_FIELDS)
    with _evaluating(test) as evaluate_now:
        # Evaluated before the transaction: a long log must not keep other writers waiting.
        if evaluate or changed:
            evaluate_now()
        with transaction.atomic():
            lock_campaign(test.campaign_id)
            test.specimen = Specimen.objects.get(pk=test.specimen_id)
            _check_counts_once(test)
            if changed_inputs(test):
                evaluate_now()
            store(user, test, reason=reason)
            if remember and test.series and (not before or before.mapping != test.mapping):
                remember_mapping(user, test)
    return test


def repeated_test(test: Test) -> Test | None:
    """The stored test that says all that this unsaved one says, as after a double click on Save."""
    names = (*_SOURCE_FIELDS, "tested_on", "operator", "machine", "failure_mode", "notes")
    stored = Test.objects.filter(specimen=test.specimen_id).exclude(status=Test.Status.VOID)
    return next((it for it in stored if all(getattr(it, n) == getattr(test, n) for n in names)), None)


@transaction.atomic
def save_typed_once(actor: Actor, test: Test) -> Test:
    require_role(actor, test.campaign, Role.TECHNICIAN)
    lock_campaign(test.campaign_id)
    return repeated_test(test) or save_test(actor, test)


def reevaluate(actor: Actor, test: Test) -> Test:
    return save_test(actor, test, reason=N_("Re-evaluated"), evaluate=True)


@transaction.atomic
def approve(actor: Actor, test: Test) -> Test:
    user, stored = require_role(actor, test.campaign, Role.MANAGER), _approvable(test)
    test.status, test.approved_by, test.approved_at = Test.Status.APPROVED, user, timezone.now()
    return store_over(stored, user, test, reason=N_("Approved"))


@transaction.atomic
def check_approvable(actor: Actor, test: Test) -> None:
    """Raise what `approve` would, and change nothing."""
    require_role(actor, test.campaign, Role.MANAGER)
    _approvable(test)


def _approvable(test: Test) -> Test | None:
    stored = stored_version(test)
    require_draft(test)
    if not any(value is not None for value in test.results.values()):
        raise ValidationError(_("A test without a result cannot be approved."))
    refuse_impossible(test)
    if changed_inputs(test):
        problem = _("The specimen's values have changed since this test was evaluated. Re-evaluate it first.")
        raise ValidationError(problem, code="changed_inputs")
    return stored


@transaction.atomic
def void(actor: Actor, test: Test, *, reason: str) -> Test:
    """Take the test out of every statistic. It stays readable."""
    user = require_role(actor, test.campaign, Role.TECHNICIAN)
    stored_version(test)
    require_draft(test)
    if not reason.strip():
        raise ValidationError({"reason": _("Say why the test is void.")})
    test.status, test.void_reason = Test.Status.VOID, reason.strip()
    return store(user, test, reason=N_("Voided"))


@transaction.atomic
def reopen(actor: Actor, test: Test) -> Test:
    """Make an approved or a void test a draft again."""
    user = require_role(actor, test.campaign, Role.MANAGER)
    stored_version(test)
    if test.status == Test.Status.DRAFT:
        raise ValidationError(_("The test is a draft already."))
    test.status, test.void_reason, test.approved_by, test.approved_at = Test.Status.DRAFT, "", None, None
    test.approved_elsewhere_by = ""
    _check(test)
    _check_counts_once(test)
    with _evaluating(test) as evaluate_now:
        if changed_inputs(test):
            evaluate_now()
        return store(user, test, reason=N_("Reopened"))


def store_as_found(user: User, test: Test, *, reason: str) -> Test:
    """Store an evaluated test of any status, as an archive has it. The caller has checked the role."""
    # A void test binds nothing, so its specimen and its series may have moved on.
    if test.status != Test.Status.VOID:
        _check(test)
        _check_counts_once(test)
    return store(user, test, reason=reason)


@contextmanager
def _evaluating(test: Test) -> Iterator[Callable[[], None]]:
    """Gives the function that evaluates. Afterwards only the curve that was stored keeps its detail."""
    curves = [test.curve_file.name]

    def evaluate_now() -> None:
        set_results(test)
        curves.append(test.curve_file.name)

    try:
        yield evaluate_now
    except ValidationError:
        drop_detail(curves[1:])
        raise
    transaction.on_commit(lambda: drop_detail(curves[:-1]), robust=True)


def tests_to_reevaluate(
    specimen: Specimen,
    stored: Specimen,
    tests: Sequence[Test],
    before: Mapping[str, Any],
    after: Mapping[str, Any],
) -> list[Test]:
    """The drafts among a changed specimen's tests that read a value which differs from `before`."""
    drafts = []
    for test in tests:
        test.specimen = specimen
        check_dates(test)
        resized = any(before.get(key) != after.get(key) for key in test.inputs)
        if test.status == Test.Status.APPROVED and (resized or specimen.mix_id != stored.mix_id):
            raise ValidationError(
                _("This would change an approved result. A manager must reopen the test first.")
            )
        check_age_kept(test, specimen, stored)
        if resized:
            drafts.append(test)
    return drafts


def check_dates(test: Test) -> None:
    if test.age_days is not None and test.age_days < 0:
        raise ValidationError({"tested_on": _("The test date lies before the casting date.")})
    if test.tested_on and test.specimen.notched_on and test.tested_on < test.specimen.notched_on:
        raise ValidationError({"tested_on": _("The notching date lies after the test date.")})


def require_draft(test: Test) -> None:
    if test.status != Test.Status.DRAFT:
        problem = _("This test is {status} and locked. A manager can reopen it.")
        raise ValidationError(problem.format(status=test.get_status_display()), code="locked")


def _check(test: Test) -> None:
    test.clean_fields(stored_links(test))
    check_fit(test)


def check_fit(test: Test) -> None:
    """That the test suits its specimen and its series."""
    for name in ("mapping", "reported", "parameters"):
        if not isinstance(getattr(test, name), dict):
            raise ValidationError({name: _("Give names, each with its value.")})
    for name, other in (("specimen", test.specimen), ("series", test.series)):
        if other and other.campaign_id != test.campaign_id:
            raise ValidationError({name: _("This belongs to another campaign.")})
    if test.series and test.series.superseded:
        raise ValidationError({"series": _("The file has been read again. Use its new series.")})
    with as_validation_error("kind"):
        suited = test.specimen.kind in test.standard.specimen_kinds
    if not suited:
        problem = _("This kind of test is not made on a {kind}.")
        raise ValidationError({"kind": problem.format(kind=test.specimen.get_kind_display())})
    check_dates(test)


def _check_counts_once(test: Test) -> None:
    others = Test.objects.exclude(status=Test.Status.VOID).exclude(pk=test.pk)
    if test.series and (twin := others.filter(series=test.series).first()):
        problem = _("This series is already the test of {specimen}.").format(specimen=twin.specimen)
        raise ValidationError({"series": problem})
    check_breaks_once(test.specimen, others.filter(specimen=test.specimen))


def check_breaks_once(specimen: Specimen, other_tests: Collection[Test] | QuerySet[Test]) -> None:
    """A beam can be loaded several times; any other specimen breaks once."""
    if specimen.kind != Specimen.Kind.BEAM and other_tests:
        problem = _("{specimen} already has a test. Void that one first, or choose another specimen.")
        raise ValidationError({"specimen": problem.format(specimen=specimen)})


def remember_mapping(user: User, test: Test, name: str = "") -> SavedMapping:
    """Make the mapping of a test, saved or not, that of its layout. The caller has checked the role."""
    assert test.series
    identity = {"campaign": test.campaign, "signature": test.series.signature, "kind": test.kind}
    saved = SavedMapping.objects.filter(**identity).first() or SavedMapping(**identity)
    saved.name = name or saved.name or test.machine or test.series.file_name
    # A trim or a typed zero belongs to one file, not to the machine.
    channels = {
        key: {part: value for part, value in channel.items() if part != "zero" or isinstance(value, str)}
        for key, channel in test.mapping["channels"].items()
    }
    saved.mapping, saved.parameters = {"channels": channels}, test.parameters
    return store(user, saved)
