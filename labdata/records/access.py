"""Who may change what. Who may see what is each model's `objects.visible_to(user)`."""

from django.core.exceptions import PermissionDenied
from django.db import connection
from django.utils.translation import gettext as _

from labdata.accounts.models import Actor, Role, User
from labdata.accounts.services import signed_in
from labdata.records.models import Campaign, CampaignRecord, Machine, Membership, Product, Record
from labdata.records.models.campaigns import Visibility

_ROLE = f"SELECT role FROM {Membership._meta.db_table} WHERE campaign_id = %s AND user_id = %s"


def role_of(actor: Actor, campaign: Campaign) -> Role | None:
    """Anyone signed in is a viewer of a campaign that is not private."""
    if not isinstance(actor, User):
        return None
    if actor.is_superuser:
        return Role.MANAGER
    # Asked for every record written, and building a queryset costs far more than running it.
    with connection.cursor() as cursor:
        cursor.execute(_ROLE, [campaign.pk, actor.pk])
        if found := cursor.fetchone():
            return Role(found[0])
    return None if campaign.visibility == Visibility.PRIVATE else Role.VIEWER


def has_role(actor: Actor, campaign: Campaign, needed: Role) -> bool:
    role = role_of(actor, campaign)
    return role is not None and role.includes(needed)


def require_role(actor: Actor, campaign: Campaign, needed: Role) -> User:
    user = signed_in(actor)
    if not has_role(user, campaign, needed):
        raise PermissionDenied(_("This needs the role “{role}” in the campaign.").format(role=needed.label))
    return user


def require_writer(actor: Actor, record: Record) -> User:
    """The user, if they may create, change or delete this record."""
    if isinstance(record, CampaignRecord):
        needed = Role.MANAGER if isinstance(record, Membership) else Role.TECHNICIAN
        return require_role(actor, record.campaign, needed)
    user = signed_in(actor)
    if isinstance(record, Machine) and not user.is_superuser:
        # Its calibration is printed in the reports of every campaign.
        raise PermissionDenied(_("Only an administrator keeps the list of machines."))
    if record.pk is None or user.is_superuser:
        return user
    if isinstance(record, Campaign):
        return require_role(user, record, Role.MANAGER)
    assert isinstance(record, Product)
    # A product's figures enter every campaign that uses it.
    campaigns = list(record.campaigns())
    allowed = all(has_role(user, campaign, Role.TECHNICIAN) for campaign in campaigns)
    if not (allowed and (campaigns or record.created_by == user)):
        raise PermissionDenied(
            _("Only a technician of every campaign that uses a product, or its author if unused, edits it.")
        )
    return user


def may_write(actor: Actor, record: Record) -> bool:
    try:
        require_writer(actor, record)
    except PermissionDenied:
        return False
    return True
