"""A log that nobody is looking at: a draft where all is certain, and otherwise the reason why it waits."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from analysis.notes import Note, note
from analysis.standards.examining.findings import is_finding
from labdata.accounts.models import User
from labdata.intake.logs.confirming import Confirmation, confirm
from labdata.intake.logs.suggestions import Advisor, counted_test, size_differences
from labdata.records.models import Campaign, Series, Test

# What a log gives that was sent while its test was still running, or read with the wrong unit.
_DOUBTFUL_WARNINGS = ("ends_at_peak", "ends_early", "few_readings", "implausible")


def draft_the_certain(
    user: User, campaign: Campaign, read: Sequence[Series], waiting: Sequence[Series]
) -> list[Note]:
    """Gives the reasons for the series that are left. `waiting` logs may claim the same specimens."""
    advisor = Advisor(user, campaign, [*waiting, *read])
    reasons = []
    for series in read:
        reason = _doubt(advisor, series) or _try_draft(user, advisor, series)
        if reason and len(read) > 1:
            reason = note("of_series", "{name}: {reason}", name=series.name, reason=reason)
        reasons += [reason] if reason else []
    return reasons


def _doubt(advisor: Advisor, series: Series) -> Note | None:
    match = advisor.match(series)
    specimen = match.specimen
    if match.doubts:
        return match.doubts[0]
    if specimen is None:
        return note("no_specimen", "No specimen's code fits “{name}”.", name=series.name)
    # A beam may be loaded again, but its second log may as well be the first one, grown.
    if counted_test(specimen):
        return note("already_tested", "{specimen} already has a test.", specimen=specimen.code)
    if advisor.names_another(series, specimen):
        return note(
            "names_another",
            "The log calls its specimen “{name}”, and not {specimen}.",
            name=series.hints["specimen"],
            specimen=specimen.code,
        )
    suggestion = advisor.suggest(series, specimen)
    if not suggestion.saved:
        return note("unknown_layout", "Nobody has confirmed a log of this layout yet.")
    return next(iter((*suggestion.file_questions, *size_differences(series, specimen).values())), None)


def _try_draft(user: User, advisor: Advisor, series: Series) -> Note | None:
    specimen = advisor.match(series).specimen
    is_dated_by_file = advisor.suggest(series, specimen).tested_on and "tested_on" not in series.hints
    notes = _("The log gives no date. This is the day on which its file was last changed.")
    asked = Confirmation(series, specimen, notes=notes if is_dated_by_file else "")
    try:
        with transaction.atomic():
            (test,) = confirm(user, advisor.campaign, [asked])
            doubt = _doubtful_warning(test)
            transaction.set_rollback(doubt is not None)
    except ValidationError as error:
        return note("refused", "{reason}", reason=" ".join(error.messages))
    return doubt


def _doubtful_warning(test: Test) -> Note | None:
    warnings = map(Note.from_json, test.warnings)
    return next((it for it in warnings if is_finding(it) or it.code in _DOUBTFUL_WARNINGS), None)
