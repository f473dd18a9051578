"""What a dashboard starts with: the first steps of a new campaign, and the work that waits."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from labdata.intake.logs.uploads import waiting_series
from labdata.records.models import Batch, Campaign, CrackMap, Specimen, Test
from labdata.web.logs.confirm_pages import drop_url
from labdata.web.shared.listing import Action


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    is_done: bool
    action: Action


def first_steps(campaign: Campaign) -> list[Step]:
    """From a mix to a first result. A campaign that has results, or specimens never cast here, has none."""
    specimens = Specimen.objects.filter(campaign=campaign)
    has_results = any(model.objects.filter(campaign=campaign).exists() for model in (Test, CrackMap))
    if has_results or specimens.filter(batch=None).exists():
        return []

    def page(route: str) -> str:
        return reverse(route, args=[campaign.slug])

    batch = Batch.objects.filter(campaign=campaign).last()
    return [
        Step(
            _("Describe a mix"),
            _("Its constituents, its fibres and the strength that you aim for."),
            campaign.mix_set.exists(),
            Action(_("New mix"), page("mix-new")),
        ),
        Step(
            _("Record a batch"),
            _("One casting of that mix, with its date."),
            batch is not None,
            Action(_("New batch"), page("batch-new")),
        ),
        Step(
            _("Cast its specimens"),
            _("Their due dates follow from the casting date. Then print their labels."),
            specimens.exists(),
            Action(_("Cast specimens"), batch.url("cast") if batch else page("batch-list")),
        ),
        Step(
            _("Test them"),
            _("Type each result at the press, or upload the machine's logs."),
            False,
            Action(_("Break sheet"), f"{reverse('break-sheet')}?campaign={campaign.slug}"),
        ),
    ]


def waiting_work(campaign: Campaign) -> list[tuple[str, int, str]]:
    """The name, count and address of each kind of work, where there is any."""
    drafts = Test.objects.filter(campaign=campaign, status=Test.Status.DRAFT).count()
    counted = [
        (_("Tests to review"), drafts, reverse("test-list", args=[campaign.slug]) + "?status=draft"),
        (_("Logs to confirm"), waiting_series(campaign).count(), drop_url(campaign)),
    ]
    return [(name, count, url) for name, count, url in counted if count]
