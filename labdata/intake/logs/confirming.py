"""A person's word on series: which columns they have, and whose tests they are."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from analysis.notes import N_, InputError
from labdata.accounts.models import Actor, Role, User
from labdata.display.text import message
from labdata.intake.logs.previews import Previewer, lacks_only_a_size
from labdata.intake.logs.suggestions import RIG_OPTIONS, Advisor, Suggestion, hinted_sizes, size_differences
from labdata.records import testing
from labdata.records.access import require_role
from labdata.records.checks.unlikely import doubts_about
from labdata.records.errors import as_validation_error
from labdata.records.locks import lock_campaign
from labdata.records.models import Campaign, SavedMapping, Series, Specimen, Test
from labdata.records.services import save_record
from labdata.records.writing import store


@dataclass(frozen=True)
class Confirmation:
    """What is left out is taken as suggested. An unsaved `specimen` is made on the spot.

    file_sizes: correct the specimen to the sizes that the file states.
    accept_reading: a person has checked what the reader was unsure of in this file.
    """

    series: Series
    specimen: Specimen | None = None
    kind: str = ""
    mapping: Mapping[str, Any] | None = None
    parameters: Mapping[str, Any] | None = None
    tested_on: date | None = None
    operator: str = ""
    machine: str = ""
    file_sizes: bool = False
    accept_reading: bool = False
    notes: str = ""


@dataclass(frozen=True)
class Draft:
    """A confirmation with its blanks filled in. The test is unsaved and has no specimen yet."""

    test: Test
    specimen: Specimen | None
    suggestion: Suggestion


def draft(advisor: Advisor, asked: Confirmation) -> Draft:
    series = asked.series
    specimen = asked.specimen or advisor.match(series).specimen
    with as_validation_error("kind"):
        suggestion = advisor.suggest(series, specimen, asked.kind)
    test = Test(
        campaign=advisor.campaign,
        series=series,
        kind=suggestion.kind,
        mapping=suggestion.mapping if asked.mapping is None else asked.mapping,
        parameters={**suggestion.parameters, **(asked.parameters or {})},
        tested_on=asked.tested_on or suggestion.tested_on,
        operator=asked.operator,
        machine=asked.machine,
    )
    return Draft(test, specimen, suggestion)


@transaction.atomic
def confirm(
    actor: Actor,
    campaign: Campaign,
    confirmations: Sequence[Confirmation],
    *,
    approve: bool = False,
    unless_doubted: bool = False,
) -> list[Test]:
    """Make every test and missing specimen, or nothing. A refusal names each field as `tests.2.kind`.

    With `unless_doubted`, a test that is unlikely beside other records stays a draft.
    """
    user = require_role(actor, campaign, Role.MANAGER if approve else Role.TECHNICIAN)
    if any(asked.series.campaign_id != campaign.pk for asked in confirmations):
        raise ValidationError({"tests": _("Series of several campaigns cannot be confirmed together.")})
    lock_campaign(campaign.pk)
    advisor = Advisor(user, campaign, [asked.series for asked in confirmations])
    tests, problems, cause = [], {}, None
    for index, asked in enumerate(confirmations):
        try:
            with transaction.atomic():
                test = _make_test(user, advisor, asked)
                if approve:
                    testing.check_approvable(user, test)
                tests.append(test)
        except ValidationError as error:
            cause = cause or error.__cause__
            for name, found in error.update_error_dict({}).items():
                problems[f"tests.{index}.{name}".removesuffix(".__all__")] = found
    if problems:
        raise ValidationError(problems) from cause
    if approve:
        for test, doubts in zip(tests, doubts_about(tests), strict=True):
            if not (unless_doubted and doubts):
                testing.approve(user, test)
    return tests


def settle_mapping(actor: Actor, test: Test, *, remember: bool = True, name: str = "") -> SavedMapping | None:
    """Keep the kind, mapping and parameters of a stored draft, or of a series' test that is yet to be.

    With `remember` they also serve every other file of that layout, under `name`.
    """
    user = require_role(actor, test.campaign, Role.TECHNICIAN)
    series = test.series
    assert series
    if not test.pk:
        _check_mapping(user, test, series)
    with transaction.atomic():
        lock_campaign(test.campaign_id)
        if test.pk:
            testing.save_test(user, test, reason=N_("Mapping changed"), remember=False)
        saved = testing.remember_mapping(user, test, name) if remember else None
        if not test.pk:
            series.settled = {"kind": test.kind}
            if not (saved and _says_it_all(saved, test)):
                series.settled |= {"mapping": test.mapping, "parameters": test.parameters}
            store(user, series)
    return saved


def _check_mapping(user: User, test: Test, series: Series) -> None:
    specimen = Advisor(user, test.campaign, [series]).match(series).specimen
    with as_validation_error("kind"):
        specimen = specimen if specimen and specimen.kind in test.standard.specimen_kinds else None
    try:
        Previewer(test.campaign, [specimen]).measure(test, specimen)
    except ValidationError as error:
        if not lacks_only_a_size(error):
            raise


def _says_it_all(saved: SavedMapping, test: Test) -> bool:
    """Whether nothing is this file's own: no trim, no typed zero, no setting of one specimen."""
    defaults = {option.key: option.default for option in test.standard.options}
    return saved.mapping == {key: value for key, value in test.mapping.items() if value} and all(
        key in RIG_OPTIONS or value in (None, defaults[key]) for key, value in test.parameters.items()
    )


def _make_test(user: User, advisor: Advisor, asked: Confirmation) -> Test:
    drafted = draft(advisor, asked)
    with as_validation_error():
        _require_answers(advisor, asked, drafted)
    # A copy, so that a rollback leaves the caller's specimen as it was.
    specimen, test = copy(drafted.specimen), drafted.test
    assert specimen
    if specimen.campaign_id != test.campaign_id:
        raise ValidationError({"specimen": _("This belongs to another campaign.")})
    if asked.file_sizes:
        for key, size in hinted_sizes(asked.series).items():
            setattr(specimen, key, size)
    if asked.file_sizes or not specimen.pk:
        save_record(user, specimen, reason=N_("Sizes taken from the log") if specimen.pk else "")
    test.specimen = specimen
    # Kept with the test, since a confirmation in advance shows it to nobody.
    differences = map(message, size_differences(asked.series, specimen).values())
    test.notes = "\n".join(filter(None, [asked.notes, *differences]))
    testing.save_test(user, test, remember=False)
    if asked.mapping is not None or not drafted.suggestion.is_own:
        testing.remember_mapping(user, test)
    return test


def _require_answers(advisor: Advisor, asked: Confirmation, drafted: Draft) -> None:
    if asked.specimen is None and (doubts := advisor.match(asked.series).doubts):
        raise InputError("specimen_needed", "Name the specimen. {doubt}", field="specimen", doubt=doubts[0])
    if drafted.specimen is None:
        raise InputError(
            "specimen_needed",
            "No specimen's code fits “{name}”. Name the specimen.",
            field="specimen",
            name=asked.series.name,
        )
    if drafted.suggestion.file_questions and not asked.accept_reading:
        raise InputError(
            "reading_in_doubt",
            "Check how this file was read, then accept it or read it again. {question}",
            field="accept_reading",
            question=drafted.suggestion.file_questions[0],
        )
    if drafted.suggestion.questions and asked.mapping is None:
        raise InputError(
            "open_question",
            "Someone must choose the columns of this layout first. {question}",
            field="mapping",
            question=drafted.suggestion.questions[0],
        )
