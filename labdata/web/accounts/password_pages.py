"""Changing a password, and setting a forgotten one through a link sent by e-mail."""

from typing import Any

from axes.utils import reset as lift_lockout
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views as auth
from django.contrib.auth.forms import PasswordResetForm
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView

from labdata.display.blocks import Text

_BETWEEN_MAILS_S = 300


class _NewPassword(FormView[Any]):
    template_name = "records/form.html"

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        # Django's own hint is an HTML list; a refusal names the rule that was broken.
        form.fields["new_password1"].help_text = _("At least 8 characters, and not a common password.")
        return form

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, _("Your password is changed."))
        lift_lockout(username=form.user.username)
        return super().form_valid(form)


class PasswordChange(_NewPassword, auth.PasswordChangeView):
    success_url = reverse_lazy("account")
    title = _("Change password")


class PasswordResetConfirm(_NewPassword, auth.PasswordResetConfirmView):
    success_url = reverse_lazy("login")
    title = _("Choose a new password")

    def render_to_response(self, context: dict[str, Any], **options: Any) -> HttpResponse:
        if context["validlink"]:
            return super().render_to_response(context, **options)
        messages.error(self.request, _("This link has been used, or is too old. Ask for a new one."))
        return redirect("password-reset")


class _ResetForm(PasswordResetForm):
    def send_mail(self, subject: str, body: str, context: dict[str, Any], *others: Any, **named: Any) -> None:  # type: ignore[override]
        if cache.add(f"password-reset:{context['user'].pk}", True, _BETWEEN_MAILS_S):
            place = reverse("password-reset-confirm", args=[context["uid"], context["token"]])
            link = settings.LABDATA_PUBLIC_URL + place
            super().send_mail(subject, body, context | {"link": link}, *others, **named)


class PasswordReset(auth.PasswordResetView):
    form_class = _ResetForm
    template_name = "records/form.html"
    subject_template_name = "accounts/reset_subject.txt"
    email_template_name = "accounts/reset_mail.txt"
    success_url = reverse_lazy("login")
    title = _("Forgotten password")
    extra_context = {"submit": _("Send me a link"), "back": success_url}

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if settings.LABDATA_SENDS_MAIL:
            return super().dispatch(request, *args, **kwargs)
        advice = _("This installation sends no e-mail. Ask an administrator to set a new password for you.")
        return render(request, "page.html", {"title": self.title, "blocks": [Text(str(advice))]})

    def form_valid(self, form: Any) -> HttpResponse:
        sent = _(
            "If an account with a password has this address, a link is on its way. It works for an hour."
        )
        messages.success(self.request, sent)
        return super().form_valid(form)


urlpatterns = [
    path("account/password/", PasswordChange.as_view(), name="password-change"),
    path("password-reset/", PasswordReset.as_view(), name="password-reset"),
    path("password-reset/<uidb64>/<token>/", PasswordResetConfirm.as_view(), name="password-reset-confirm"),
]
