from collections.abc import Callable
from functools import cache

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from labdata.display.text import own_names
from labdata.records.columns.naming import names_in

View = Callable[[HttpRequest], HttpResponse]


class SignInFirst(MiddlewareMixin):
    """A visitor who meets a closed door is asked to sign in, whether or not anything is behind it."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, Http404 | PermissionDenied) and not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        return None


def name_own_columns(view: View) -> View:
    """A page shows own columns as `request.campaign` names them, once its view has found that."""

    def named(request: HttpRequest) -> HttpResponse:
        names = cache(lambda campaign: names_in([campaign]) if campaign else {})
        with own_names(lambda: names(getattr(request, "campaign", None))):
            return view(request)

    return named
