"""Writes to people and tokens."""

import re
import secrets
from itertools import chain, count

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from labdata.accounts.fingerprints import fingerprint, require_as_seen
from labdata.accounts.models import Actor, ApiToken, User

FIRST_USERNAME = "admin"
EDITED_FIELDS = ("username", "first_name", "last_name", "email", "is_active", "is_superuser")


def signed_in(actor: Actor) -> User:
    if not isinstance(actor, User) or not actor.is_active:
        raise PermissionDenied(_("Sign in to do this."))
    return actor


def require_administrator(actor: Actor) -> User:
    user = signed_in(actor)
    if not user.is_superuser:
        raise PermissionDenied(_("Only an administrator can do this."))
    return user


@transaction.atomic
def create_first_account() -> str | None:
    """Make `admin` in an empty installation and return its generated password."""
    if User.objects.exists():
        return None
    password = secrets.token_urlsafe(12)
    User.objects.create_superuser(FIRST_USERNAME, password=password)
    return password


def state_of(user: User) -> str:
    return fingerprint(*(getattr(user, name) for name in EDITED_FIELDS))


@transaction.atomic
def save_user(actor: Actor, user: User, *, password: str = "", seen: str = "") -> User:
    """Create or change a person. People are deactivated, never deleted, because history names them.

    `seen` is the `state_of` the person when the change began.
    """
    require_administrator(actor)
    if user.pk and (stored := User.objects.select_for_update(no_key=True).filter(pk=user.pk).first()):
        require_as_seen(seen, state_of(stored))
        user.password, user.last_login = stored.password, stored.last_login
    if user.pk == actor.pk and not (user.is_superuser and user.is_active):
        raise ValidationError(_("You cannot take away your own access. Ask another administrator."))
    if password:
        try:
            validate_password(password, user)
        except ValidationError as error:
            raise ValidationError({"password": error.messages}) from None
        user.set_password(password)
    elif user.pk is None and user.email and settings.LABDATA_OIDC_ISSUER and not user.is_superuser:
        user.set_unusable_password()
    elif user.pk is None:
        raise ValidationError({"password": _("A new account needs a password.")})
    user.full_clean()
    user.save()
    return user


def create_token(actor: Actor, *, name: str, read_only: bool = False) -> tuple[ApiToken, str]:
    """The stored token and its secret, which cannot be shown again."""
    return ApiToken.objects.create(user=signed_in(actor), name=name, read_only=read_only)


def create_provided_user(wished_name: str, first_name: str, last_name: str, email: str) -> User:
    """An account without a password, for someone the provider vouches for. A taken name gets a number."""
    stem = re.sub(r"[^\w.@+-]", "", User.normalize_username(wished_name))[:140] or "person"
    names = chain([stem], (f"{stem}-{number}" for number in count(2)))
    username = next(name for name in names if not User.objects.filter(username__iexact=name).exists())
    return User.objects.create_user(username, email, first_name=first_name[:150], last_name=last_name[:150])
