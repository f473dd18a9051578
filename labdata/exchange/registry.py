"""What a kind of export declares. The pages, the API and its schema follow from it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework.serializers import IntegerField, Serializer, ValidationError

from analysis.notes import InputError, Note
from labdata.accounts.models import User
from labdata.discovery import modules_of
from labdata.exchange.models import Export
from labdata.jobs.runner import Progress
from labdata.records.models import Campaign
from labdata.studies.fields import Strict
from labdata.studies.registry import Parameters


class NoParameters(Strict):
    pass


class RecordId(IntegerField):
    """The id of something in the export's campaign that the user can see."""

    def __init__(self, model: type[Any], **kwargs: Any) -> None:
        super().__init__(min_value=1, max_value=2**62, **kwargs)
        self.model = model

    def run_validators(self, value: int) -> None:
        super().run_validators(value)
        visible = self.model.objects.visible_to(self.context["user"])
        if not visible.filter(campaign=self.context["campaign"], pk=value).exists():
            raise ValidationError(_("This campaign has no such record: {id}.").format(id=value))


@dataclass(frozen=True)
class ExportKind:
    """
    title, summary: marked with `N_`. suffix: of the file's name, with its dot.
    write: fills a seekable binary file. It runs in the worker, in the export's language, for
        `export.job.user`, and raises InputError for what the data cannot bear.
    parameters: checks the JSON. Its context has `user` and `campaign`.
    subject: what it is of, in a few words, for the file's name after the campaign's slug.
    sources: the other campaigns whose data it shows. Only who sees them all sees the export.
    warnings: what to know before using the file, given the address of this server.
    """

    key: str
    title: str
    summary: str
    suffix: str
    content_type: str
    write: Callable[[Export, IO[bytes], Progress], None]
    parameters: type[Serializer[Any]] = NoParameters
    subject: Callable[[Campaign, Parameters], str] = lambda campaign, parameters: ""
    sources: Callable[[User, Campaign, Parameters], Iterable[Campaign]] = lambda user, campaign, asked: ()
    warnings: Callable[[str], list[Note]] = lambda site_url: []


@cache
def export_kinds() -> dict[str, ExportKind]:
    found = (module.KIND for module in modules_of("labdata.exchange.exports") if hasattr(module, "KIND"))
    return {kind.key: kind for kind in found}


def export_kind(key: str) -> ExportKind:
    if key not in export_kinds():
        raise InputError(
            "unknown_export",
            "There is no kind of export “{key}”. The kinds are: {known}.",
            field="kind",
            key=key,
            known=", ".join(export_kinds()),
        )
    return export_kinds()[key]
