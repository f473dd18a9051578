"""Deletes a campaign with all in it. What that is follows from the models' relations."""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext as _

from labdata.accounts.models import Actor, Role
from labdata.intake.removal.leftovers import Leftovers, links_to
from labdata.records.access import require_role
from labdata.records.models import Campaign, Membership
from labdata.records.services import delete_record
from labdata.records.writing import stored_version


@transaction.atomic
def delete_campaign(actor: Actor, campaign: Campaign, *, confirm: str) -> None:
    """`confirm` is its short name or its title. History goes too, so this cannot be undone."""
    user = require_role(actor, campaign, Role.MANAGER)
    stored_version(campaign)
    if not confirm.strip() or confirm.split() not in ([campaign.slug], campaign.title.split()):
        problem = _("Type the campaign's short name, {slug}, to delete it. Nothing was deleted.")
        raise ValidationError({"confirm": problem.format(slug=campaign.slug)})
    key, sweep = campaign.pk, _Sweep(campaign)
    sweep.clear_below(Campaign.objects.filter(pk=key), (Campaign,))
    # The row itself and its members go the usual way, which guards what other campaigns made from it.
    delete_record(user, campaign)
    sweep.erase(Campaign.history.filter(id=key))
    for link in links_to(Campaign):
        if _is_history(link.model) and link.name == "campaign":
            sweep.erase(link.model._base_manager.filter(campaign_id=key))
    sweep.leftovers.drop()


def contents(campaign: Campaign) -> Iterator[tuple[str, int]]:
    """How many records of each kind the campaign holds, to show before it is deleted."""
    for link in links_to(Campaign):
        is_named = "verbose_name_plural" in link.model._meta.original_attrs
        if link.name != "campaign" or not is_named or _is_history(link.model) or _is_pairing(link.model):
            continue
        if count := link.model._base_manager.filter(campaign=campaign).count():
            yield str(link.model._meta.verbose_name_plural), count


class _Sweep:
    """A statement for each relation: Django's own cascade would load every row, and write its history."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign, self.leftovers = campaign, Leftovers()

    def clear_below(self, rows: models.QuerySet[Any], path: tuple[type[models.Model], ...]) -> None:
        """Delete what refers to the rows. The database checks foreign keys when the transaction ends."""
        for link in links_to(rows.model):
            model = link.model
            if _is_history(model) or model is Membership or (len(path) == 1 and _is_pairing(model)):
                continue
            referring = model._base_manager.filter(**{f"{link.name}__in": rows.values("pk")})
            is_home = link.related_model is Campaign and link.name == "campaign"
            if link.remote_field.on_delete is models.SET_NULL and not is_home:
                referring.update(**{link.name: None})
            elif _has_campaign(model) and not is_home:
                # Those of this campaign go by their own link to it.
                if referring.exclude(campaign=self.campaign).exists():
                    problem = _("This cannot be deleted while these refer to it: {kinds}.")
                    raise ValidationError(problem.format(kinds=model._meta.verbose_name_plural))
            elif model not in path and referring.exists():
                self.clear_below(referring, (*path, model))
                if hasattr(model, "history") and not is_home:
                    self.erase(model.history.filter(id__in=referring.values("pk")))
                self.erase(referring)

    def erase(self, rows: models.QuerySet[Any]) -> None:
        self.leftovers.note(rows)
        rows.order_by()._raw_delete(rows.db)


def _is_history(model: type[models.Model]) -> bool:
    return hasattr(model, "instance_type")


def _is_pairing(model: type[models.Model]) -> bool:
    """The table of a many-to-many relation, such as the campaigns that an analysis read."""
    relations = (relation for other in apps.get_models() for relation in other._meta.local_many_to_many)
    return any(relation.remote_field.through is model for relation in relations)


def _has_campaign(model: type[models.Model]) -> bool:
    return any(field.name == "campaign" for field in model._meta.concrete_fields) and not _is_pairing(model)
