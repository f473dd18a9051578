"""Every page can be reached from the index, and every link and named path leads somewhere."""

import re
from itertools import pairwise
from urllib.parse import unquote, urlsplit

import pytest

from tests.support.docs import DOCS, PAGES, inline_tokens, tokens
from tests.support.sources import ROOT

INDEX = "docs/README.md"
SOURCE_PATH = re.compile(
    r"(analysis|benchmarks|docs|fixtures|labdata|scripts|templates|tests)/[a-z_][a-z0-9_/.-]+"
)


def links(page):
    """The file and the anchor of each relative link and picture."""
    for token in inline_tokens(page):
        target = urlsplit(token.attrs.get("href") or token.attrs.get("src") or "")
        if not target.scheme and (target.path or target.fragment):
            path = (ROOT / page).parent / unquote(target.path) if target.path else ROOT / page
            yield path.resolve(), unquote(target.fragment)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = [text.content for start, text in pairwise(tokens(page)) if start.type == "heading_open"]
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_index_lists_every_page():
    listed = {path for path, _anchor in links(INDEX)}
    assert [page for page in DOCS if (ROOT / page).resolve() not in listed and page != INDEX] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_anchors_and_paths_exist(page):
    broken = [
        f"{path.name}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    code = [token.content for token in inline_tokens(page) if token.type == "code_inline"]
    # `tests/` is also a route of the API, whose further parts have no underscore and end in a slash.
    paths = [
        text for text in code if SOURCE_PATH.fullmatch(text) and not re.fullmatch(r"tests/[a-z-]+/", text)
    ]
    assert broken + [path for path in paths if not (ROOT / path).exists()] == []


def test_every_picture_is_shown():
    shown = {path for page in PAGES for path, _anchor in links(page)}
    assert [path.name for path in (ROOT / "docs").rglob("*.png") if path.resolve() not in shown] == []
