"""Restores analyses and pins. Each id and slug in them is turned to the imported campaign, or to nothing."""

from copy import copy
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage
from django.utils.translation import gettext as _
from rest_framework import serializers

from labdata.accounts.models import User
from labdata.exchange.archive import layout
from labdata.exchange.archive.reading import Contents, Entry, refusing
from labdata.exchange.archive.shapes import STORED_TABLE, check_shape, parse_json
from labdata.exchange.archive.staging import Staging
from labdata.jobs.models import Job
from labdata.jobs.runner import Progress
from labdata.presentation.analyses.ranking import model_error as model_pages
from labdata.presentation.analyses.ranking.ranked import Ranked
from labdata.records.models import Campaign, Design, Specimen
from labdata.storage.files import store_json
from labdata.studies.analyses import JOB, changes_since, title_of
from labdata.studies.explore.view import parse_view
from labdata.studies.fields import flat_errors
from labdata.studies.models import Analysis, Pin
from labdata.studies.registry import as_json, get_kind

# The parameters that hold the id of a record.
ID_PARAMETERS: dict[str, Any] = {"design": Design, "ranking": Analysis}
# What was deleted before the export gets an id that is its own, and that no record here has.
_GONE = 10**15


def check_analyses(contents: Contents, user: User, progress: Progress) -> None:
    """Reads and draws each one. That is slow, so it comes before the transaction, on stand-ins."""
    entries, nowhere = contents.of(Analysis), Campaign(pk=_GONE, slug=contents.archived_slug)
    for number, entry in enumerate(entries):
        progress(number / len(entries))
        with refusing(entry.place):
            entry.record.result = _result(entry, contents)
            entry.record.parameters = _well_formed(entry.record, user, contents)
            stand_in = copy(entry.record)
            stand_in.pk, stand_in.campaign = _GONE, nowhere
            stand_in.table_file = store_json("tables", _archived_table(entry, contents))
            try:
                _show(stand_in)
            finally:
                default_storage.delete(stand_in.table_file.name)


def restore_analyses(contents: Contents, user: User, staging: Staging) -> None:
    for entry in contents.of(Analysis):
        with refusing(entry.place):
            _restore(entry, contents, user, staging)
    for entry in contents.of(Pin):
        with refusing(entry.place):
            pin = entry.linked()
            pin.campaign, pin.created_by = contents.campaign, user
            own = (contents.campaign.slug,)
            pin.query = "" if pin.analysis else replace(parse_view(pin.query), campaigns=own).query
            pin.full_clean()
            pin.save()


def _result(entry: Entry, contents: Contents) -> Any:
    path = layout.analysis_path(entry.id, "result.json")
    result = parse_json(contents.archive.read(path), path)
    checked = get_kind(entry.record.kind).result(data=result)
    checked.is_valid()
    for name, problem in flat_errors(checked.errors):
        # A result may hold blank texts where its schema does not say so.
        if problem.code != "blank":
            raise layout.invalid(f"{path}, {name}", str(problem))
    return result


def _restore(entry: Entry, contents: Contents, user: User, staging: Staging) -> None:
    analysis = entry.linked()
    if analysis.rerun_of and not analysis.rerun_of.pk:
        raise ValidationError(_("An analysis can only repeat an earlier one."))
    analysis.parameters = _parameters(analysis.parameters, contents)
    analysis.table_file = store_json("tables", _table(entry, contents))
    staging.names.append(analysis.table_file.name)
    analysis.campaign = contents.campaign
    analysis.job = Job.objects.create(
        kind=JOB, user=user, status=Job.Status.DONE, progress=1, finished_at=entry.values["finished_at"]
    )
    analysis.save()
    analysis.sources.set([contents.campaign])
    # Every list of analyses asks this, so parameters that break it fail here instead.
    changes_since(analysis)


def _well_formed(analysis: Analysis, user: User, contents: Contents) -> dict[str, Any]:
    """Each parameter by itself. What they name may be gone, and the result is still worth reading."""
    schema = get_kind(analysis.kind).parameters(context={"user": user, "campaign": contents.campaign})
    try:
        return analysis.parameters | as_json(schema.to_internal_value(analysis.parameters))
    except serializers.ValidationError as error:
        name, problem = next(flat_errors(error.detail, "parameters"))
        raise ValidationError({name: str(problem)}) from None


def _parameters(given: dict[str, Any], contents: Contents) -> dict[str, Any]:
    turned = dict(given)
    for name, value in given.items():
        if name == "campaigns" and value:
            turned[name] = [contents.campaign.slug]
        elif name == "tests" and value:
            turned[name] = _parameters(value, contents)
        elif (
            name in ID_PARAMETERS and value is not None and not (name == "design" and isinstance(value, str))
        ):
            turned[name] = contents.new_ids(ID_PARAMETERS[name]).get(value) or _GONE + abs(int(value))
    return turned


def _archived_table(entry: Entry, contents: Contents) -> list[Any]:
    path = layout.analysis_path(entry.id, "table.json")
    rows = parse_json(contents.archive.read(path), path)
    check_shape(rows, STORED_TABLE, path)
    return rows


def _table(entry: Entry, contents: Contents) -> list[Any]:
    rows = _archived_table(entry, contents)
    ids, archived_slug = contents.new_ids(Specimen), contents.archived_slug
    for row in rows:
        row[1] = ids.get(row[1]) or _GONE + int(row[1])
        if row[2].get("campaign") == archived_slug:
            row[2]["campaign"] = contents.campaign.slug
    return rows


def _show(analysis: Analysis) -> None:
    """What its pages and the dashboard do. A result that breaks them fails here instead."""
    kind = get_kind(analysis.kind)
    title_of(analysis)
    kind.present(analysis)
    kind.highlight(analysis)
    for ranked in Ranked.all_of(analysis) if analysis.kind == "ranking" else ():
        model_pages.model_blocks(ranked, "")
        model_pages.tests_table(ranked, model_pages.tests_of(ranked))
