"""Signing in, people and tokens, through the pages."""

import re

from django.test import Client

from labdata.accounts.models import User

PASSWORD = "a long synthetic phrase"


def as_admin(lab):
    client = Client()
    client.force_login(lab.admin, "django.contrib.auth.backends.ModelBackend")
    return client


def test_an_administrator_makes_an_account_that_can_sign_in(lab, client):
    fields = {"username": "new", "is_active": "on"}
    assert "too short" in as_admin(lab).post("/people/new/", {**fields, "password": "abc"}).text
    as_admin(lab).post("/people/new/", {**fields, "password": PASSWORD})
    assert client.post("/login/", {"username": "new", "password": PASSWORD}).status_code == 302
    assert client.get("/people/").status_code == 403


def test_an_administrator_cannot_lock_themself_out(lab):
    page = as_admin(lab).post(f"/people/{lab.admin.pk}/", {"username": "admin", "is_active": "on"})
    assert "your own access" in page.text
    assert User.objects.get(username="admin").is_superuser


def test_wrong_passwords_are_throttled(lab, client):
    lab.viewer.set_password(PASSWORD)
    lab.viewer.save()
    for _ in range(10):
        client.post("/login/", {"username": "viewer", "password": "wrong"})
    assert client.post("/login/", {"username": "viewer", "password": PASSWORD}).status_code == 429


def test_a_token_is_shown_once_and_can_be_revoked(browse):
    page = browse.post("/account/", {"name": "Excel", "read_only": "on"}).text
    secret = re.search(r'id="secret">(\w+)<', page)[1]
    tool = Client(headers={"Authorization": f"Token {secret}"})
    assert tool.get("/api/v1/campaigns/trial/").status_code == 200
    assert tool.delete("/api/v1/campaigns/trial/").status_code == 403
    assert secret not in browse.get("/account/").text
    browse.post("/account/revoke-token/", {"token": re.search(r'name="token" value="(\w+)"', page)[1]})
    assert tool.get("/api/v1/campaigns/trial/").status_code == 401
