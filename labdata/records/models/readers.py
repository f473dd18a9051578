"""What has read campaigns and shows their data: analyses, exports and pinned views."""

from typing import Any, Self, TypeVar

from django.db import models
from django.db.models.signals import pre_delete
from django.dispatch import receiver

from labdata.accounts.models import Actor
from labdata.records.models.base import InCampaign
from labdata.records.models.campaigns import Campaign, Visibility

_Model = TypeVar("_Model", bound=models.Model, covariant=True)


class ReadsCampaigns(models.Model):
    """A subclass has `sources`, the campaigns that it read."""

    # With that campaign went the list of who may see it, so only administrators still can.
    source_gone = models.BooleanField(default=False, editable=False)

    class Meta:
        abstract = True


class WithVisibleSources(InCampaign[_Model]):
    def visible_to(self, user: Actor) -> Self:
        hidden = Campaign.objects.exclude(pk__in=Campaign.objects.visible_to(user))
        found = super().visible_to(user).exclude(sources__in=hidden)
        return found if user.is_superuser else found.filter(source_gone=False)


@receiver(pre_delete, sender=Campaign)
def withhold_readers(instance: Campaign, **signal: Any) -> None:
    """Before a campaign's links go. A signal, so that no way of deleting it can skip this."""
    if Campaign.objects.filter(pk=instance.pk, visibility=Visibility.PUBLIC).exists():
        return
    for relation in Campaign._meta.related_objects:
        model: Any = relation.related_model
        if relation.many_to_many and issubclass(model, ReadsCampaigns):
            model._base_manager.filter(sources=instance.pk).update(source_gone=True)
