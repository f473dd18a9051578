from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request


class WritesNeedAnAccount(BasePermission):
    """The outer gate. What can be seen is up to `visible_to`, and what can be changed to the services.

    A view whose POST only computes, and stores nothing, says so with `stores_nothing`.
    """

    message = _("This token is read-only.")

    def has_permission(self, request: Request, view: Any) -> bool:
        if request.method in SAFE_METHODS or getattr(view, "stores_nothing", False):
            return True
        return request.user.is_authenticated and not getattr(request.auth, "read_only", False)
