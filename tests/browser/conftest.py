import pytest

from tests.support.sources import ROOT


@pytest.fixture
def rest(server, page):
    headers = {"Authorization": f"Token {server.token()}"}

    def call(path, **body):
        answer = page.request.fetch(
            f"/api/v1/{path}", method="POST" if body else "GET", headers=headers, data=body or None
        )
        assert answer.ok, answer.text()
        return answer.json()

    call.headers = headers
    return call


@pytest.fixture
def screenshot(page, request):
    """Saves the window, or one element, as a picture of docs/. Only scripts/screenshots asks for that."""

    def take(name, element=None):
        if request.config.getoption("screenshots"):
            page.mouse.move(0, 0)
            (element or page).screenshot(path=ROOT / "docs" / name)

    return take
