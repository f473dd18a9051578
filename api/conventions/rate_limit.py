"""Counts each caller's requests by the minute, in the cache, which processes may share."""

import logging
from time import time
from typing import Any

from django.conf import settings
from django.core.cache import cache
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from labdata.accounts.addresses import client_address

_MINUTE = 60
logger = logging.getLogger(__name__)


class PerMinute(BaseThrottle):
    """One atomic counter. The framework's throttles rewrite a list of all recent requests each time."""

    _cache_failed_at = 0.0

    def allow_request(self, request: Request, view: Any) -> bool:
        if request.user.is_authenticated:
            caller, limit = f"user-{request.user.pk}", settings.LABDATA_API_RATE
        else:
            caller, limit = str(client_address(request)), settings.LABDATA_API_VISITOR_RATE
        self.now = time()
        if not limit or self.now - PerMinute._cache_failed_at < _MINUTE:
            return True
        try:
            return _count(f"api-rate:{caller}:{self.now // _MINUTE:.0f}") <= limit
        except Exception:
            # Each cache has its own errors. None of them may stop the API, or delay every request.
            logger.warning("The cache does not answer, so the API has no rate limit for a minute.")
            PerMinute._cache_failed_at = self.now
            return True

    def wait(self) -> float:
        return _MINUTE - self.now % _MINUTE


def _count(key: str) -> int:
    try:
        return cache.incr(key)
    except ValueError:
        return 1 if cache.add(key, 1, 2 * _MINUTE) else cache.incr(key)
