"""Signing in through the institute's provider. Imported only where one is configured.

allauth speaks the protocol. Which account an identity opens is decided here.
"""

import logging
from collections.abc import Callable
from typing import Any

import requests
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialAccount, SocialLogin
from allauth.socialaccount.providers.openid_connect import views
from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labdata.accounts.models import User
from labdata.accounts.services import create_provided_user

logger = logging.getLogger(__name__)


def is_linked(user: User) -> bool:
    return SocialAccount.objects.filter(user=user, provider=settings.LABDATA_OIDC_PROVIDER).exists()


def _back(request: HttpRequest, text: str, level: int = messages.ERROR) -> HttpResponse:
    messages.add_message(request, level, text.format(provider=settings.LABDATA_OIDC_NAME))
    return redirect("account" if request.user.is_authenticated else "login")


def _failed(request: HttpRequest, cause: object) -> HttpResponse:
    logger.warning("Signing in through the provider failed: %s", cause)
    return _back(request, _("Signing in with {provider} did not go through. Try again, or use a password."))


class Adapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        if sociallogin.state.get("process") == "connect":
            raise ImmediateHttpResponse(_link(request, sociallogin))
        with transaction.atomic():
            user = sociallogin.user if sociallogin.is_existing else _account_for(request, sociallogin)
            if not user.is_active:
                raise ImmediateHttpResponse(
                    _back(request, _("Your account is inactive. Ask an administrator."))
                )
            if not sociallogin.is_existing:
                sociallogin.connect(request, user)

    def on_authentication_error(
        self, request: HttpRequest, provider: Any, error: Any = None, exception: Any = None, **_context: Any
    ) -> None:
        raise ImmediateHttpResponse(_failed(request, exception or error))


def _link(request: HttpRequest, login: SocialLogin) -> HttpResponse:
    if not request.user.is_authenticated:
        return _back(request, _("Sign in to do this."))
    if login.is_existing and login.user != request.user:
        return _back(request, _("That identity at {provider} already belongs to another account."))
    login.connect(request, request.user)
    return _back(request, _("You can now sign in with {provider}."), messages.SUCCESS)


def _account_for(request: HttpRequest, login: SocialLogin) -> User:
    """For an identity that is new here. A name, or an address that is not verified, proves nothing."""
    email = next((address.email for address in login.email_addresses if address.verified), "")
    holders = list(User.objects.filter(email__iexact=email)) if email else []
    # Ignoring case makes some letters of other alphabets equal to Latin ones.
    if len(holders) == 1 and email.isascii() and not holders[0].is_superuser and not is_linked(holders[0]):
        return holders[0]
    if holders:
        problem = _(
            "An account here has your address, but is not linked to this identity. "
            "Sign in with its password, and link {provider} on your account page."
        )
    elif settings.LABDATA_OIDC_CREATE_ACCOUNTS:
        claimed = login.user
        wish = claimed.username or claimed.email.partition("@")[0]
        return create_provided_user(wish, claimed.first_name, claimed.last_name, email)
    else:
        problem = _("{provider} knows you, but you have no account here. Ask an administrator for one.")
    raise ImmediateHttpResponse(_back(request, problem))


def _patient(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    def call(request: HttpRequest, provider_id: str) -> HttpResponse:
        try:
            return view(request, provider_id)
        except requests.RequestException as error:
            return _failed(request, error)

    return call


_PROVIDER = {"provider_id": settings.LABDATA_OIDC_PROVIDER}
# allauth's other pages, such as open sign-up, stay unrouted.
urlpatterns = [
    path("oidc/login/", require_POST(_patient(views.login)), _PROVIDER, name="openid_connect_login"),
    path("oidc/callback/", _patient(views.callback), _PROVIDER, name="openid_connect_callback"),
]
