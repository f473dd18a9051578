"""Notices a colleague's change to a row that has no version."""

import hashlib
import json
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _


def fingerprint(*values: Any) -> str:
    return hashlib.sha256(json.dumps(values, default=str).encode()).hexdigest()[:24]


def require_as_seen(seen: str, present: str) -> None:
    """A caller that says nothing of what it saw is not held to it."""
    if seen and seen != present:
        raise ValidationError(
            _("Someone else changed this record after you opened it. Open it again and repeat your change."),
            code="stale",
        )
