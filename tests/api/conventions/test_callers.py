"""Rate limits, and scripts on other sites."""

import pytest
from django.core.cache import cache
from rest_framework.test import APIClient

from api.conventions import rate_limit
from tests.api.answers import problems

URL = "/api/v1/campaigns/"


@pytest.fixture
def clock(settings, monkeypatch):
    """Twenty seconds into a minute, with three requests for a person and two for a visitor."""
    now = [6020.0]
    settings.LABDATA_API_RATE, settings.LABDATA_API_VISITOR_RATE = 3, 2
    monkeypatch.setattr(rate_limit, "time", lambda: now[0])
    monkeypatch.setattr(rate_limit.PerMinute, "_cache_failed_at", 0.0)
    cache.clear()
    return now


def statuses(client, count, **options):
    return [client.get(URL, **options).status_code for _ in range(count)]


def use_redis(settings, server):
    backend = "django.core.cache.backends.redis.RedisCache"
    settings.CACHES = {"default": {"BACKEND": backend, "LOCATION": server.url}}


def test_a_person_over_the_limit_is_told_how_long_to_wait(api, lab, clock):
    assert statuses(api, 3) == [200] * 3
    refused = api.get(URL)
    assert (refused.status_code, refused["Retry-After"]) == (429, "40")
    assert problems(refused) == [(None, "throttled")]
    colleague = APIClient()
    colleague.force_authenticate(lab.viewer)
    assert statuses(colleague, 1) == [200]
    clock[0] += 40
    assert statuses(api, 1) == [200]


def test_visitors_are_counted_by_address(db, client, clock, settings):
    assert statuses(client, 3) == [200, 200, 429]
    assert statuses(client, 1, HTTP_X_FORWARDED_FOR="192.0.2.1") == [429]
    assert statuses(client, 1, REMOTE_ADDR="192.0.2.1") == [200]
    settings.LABDATA_PROXIES = 1
    assert statuses(client, 1, HTTP_X_FORWARDED_FOR="192.0.2.2") == [200]


def test_zero_is_no_limit(api, clock, settings):
    settings.LABDATA_API_RATE = 0
    assert statuses(api, 4) == [200] * 4


def test_the_count_is_kept_in_a_shared_cache_and_its_loss_stops_nobody(api, clock, settings, redis_server):
    use_redis(settings, redis_server)
    assert statuses(api, 2) == [200, 200]
    # A new connection with nothing remembered, as in another process.
    use_redis(settings, redis_server)
    assert statuses(api, 2) == [200, 429]
    redis_server.stop()
    assert statuses(api, 2) == [200, 200]


def test_only_the_listed_sites_may_call_and_only_the_api(api, settings):
    site, allowed = {"Origin": "https://plots.example"}, "Access-Control-Allow-Origin"
    assert allowed not in api.get(URL, headers=site)
    settings.CORS_ALLOWED_ORIGINS = [site["Origin"]]
    record = api.get(f"{URL}trial/", headers=site)
    assert (record[allowed], "ETag" in record["Access-Control-Expose-Headers"]) == (site["Origin"], True)
    assert "Access-Control-Allow-Credentials" not in record
    before = api.options(f"{URL}trial/", headers=site | {"Access-Control-Request-Method": "PATCH"})
    assert {"authorization", "if-match"} <= set(before["Access-Control-Allow-Headers"].split(", "))
    assert allowed not in api.get(URL, headers={"Origin": "https://other.example"})
    assert allowed not in api.get("/login/", headers=site)
