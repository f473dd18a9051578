"""Signing in, people and tokens, through the pages."""

import re

import pytest
from django.test import Client

from labdata.accounts.models import User
from labdata.accounts.services import create_token
from tests.support.forms import filled_form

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


def test_a_stale_form_does_not_bring_a_person_back(lab):
    admin, address = as_admin(lab), f"/people/{lab.viewer.pk}/"
    stale = filled_form(admin.get(address))
    assert admin.post(address, stale | {"is_active": []}).status_code == 302
    assert "Someone else changed" in admin.post(address, stale | {"first_name": "Ana"}).text
    assert not User.objects.get(pk=lab.viewer.pk).is_active


def test_a_stale_form_does_not_undo_a_new_letterhead(lab):
    admin = as_admin(lab)
    stale = filled_form(admin.get("/laboratory/"))
    assert admin.post("/laboratory/", stale | {"name": "Synthetic laboratory"}).status_code == 302
    assert "Someone else changed" in admin.post("/laboratory/", stale | {"address": "Street 1"}).text


@pytest.mark.parametrize("stray", ["\xa0", "\xc2\xa0", "\0"])
def test_a_token_with_a_stray_character_is_refused_with_that_cause(lab, stray):
    secret = create_token(lab.manager, name="Excel")[1]
    answer = Client(headers={"Authorization": f"Token {secret}{stray}"}).get("/api/v1/campaigns/")
    assert answer.status_code == 401
    assert "no-break space" in answer.text
