import socket

import pytest

from labdata.client import Client, ClientError, Refused, Unreachable


@pytest.mark.parametrize("url", ["", "lab:8000", "ftp://lab", "http://", "http://lab:port"])
def test_what_is_no_address_is_refused(url):
    with pytest.raises(ClientError, match="is no address"):
        Client(url, "token")


def test_a_token_that_was_set_with_its_quotes_is_refused_without_being_shown():
    with pytest.raises(
        ClientError, match=r"^The token has spaces, quotes or other signs in it. Copy it again.$"
    ):
        Client("http://127.0.0.1", '"abc"')


def test_a_redirect_is_not_followed(stand_in):
    stand_in.answers["GET"] = (302, b"", ("Location", f"{stand_in.url}/elsewhere/"))
    with pytest.raises(Unreachable, match="points to"):
        Client(stand_in.url, "token").get("tests/")
    assert stand_in.paths == ["/api/v1/tests/"]


def test_the_next_page_is_asked_of_the_same_route_whatever_its_link_says(stand_in):
    class Pages(dict):
        def get(self, method):
            link = None if stand_in.paths else f"{stand_in.url}/elsewhere/?cursor=a%3D&kind=beam"
            return 200, {"results": [len(stand_in.paths)], "next": link}

    stand_in.answers = Pages()
    assert Client(stand_in.url, "token").records("specimens/", kind="beam") == [0, 1]
    assert stand_in.paths[1] == "/api/v1/specimens/?cursor=a%3D&kind=beam"


def test_a_refusal_names_its_field(stand_in):
    stand_in.answers["GET"] = (400, {"errors": [{"field": "kind", "code": "x", "message": "Unknown."}]})
    with pytest.raises(Refused, match="kind: Unknown"):
        Client(stand_in.url, "token").table("trial", kind="slab")


def test_a_closed_port_and_another_program_are_told_apart(stand_in):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(Unreachable, match="does not answer"):
            Client(f"http://127.0.0.1:{unused.getsockname()[1]}", "token").get("tests/")
    stand_in.answers["GET"] = (200, b"<h1>Printer</h1>")
    with pytest.raises(Unreachable, match="is not labdata's API"):
        Client(stand_in.url, "token").get("tests/")
