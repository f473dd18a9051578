"""Finds one page of each kind on a running server: by following links, and then from the routes."""

from urllib.parse import parse_qs, urlsplit

from django.urls import URLPattern, get_resolver, resolve, reverse

from tests.support.pages import Shown

# They answer only a link that was sent by mail, or only the sign-in provider.
_NOT_BY_ADDRESS = ("password-reset-confirm", "openid_connect_login", "openid_connect_callback")


class _Text:
    def __init__(self, text):
        self.text = text


def _kind_of(address):
    parts = urlsplit(address)
    name = resolve(parts.path).url_name
    # The forms of analyses, reports and tests differ by their kind.
    return name, parse_qs(parts.query).get("kind", [""])[0] if name.endswith("-new") else ""


class PageFinder:
    """`request` is Playwright's. `pages` are addresses, and `unreached` the routes that gave only 404."""

    def __init__(self, request, starts, slug):
        self.request, self.pages, self.unreached = request, [], []
        self._seen = set(map(_kind_of, starts))
        self._follow(starts)
        for route in get_resolver().url_patterns:
            if isinstance(route, URLPattern) and route.name not in (*_NOT_BY_ADDRESS, *dict(self._seen)):
                self._try_route(route, slug)

    def _try_route(self, route, slug):
        names = route.pattern.regex.groupindex
        for pk in range(1, 4 if "pk" in names else 2):
            known = {"slug": slug, "pk": pk, "key": "mc2010_frc"}
            address = reverse(route.name, kwargs={name: known[name] for name in names})
            if self.request.get(address, max_redirects=0).status != 404:
                self._seen.add(_kind_of(address))
                return self._follow([address])
        # The progress of a job is a part of a page, and is gone when there is no job.
        if not route.name.endswith("-progress"):
            self.unreached.append(route.name)

    def _follow(self, addresses):
        waiting = list(addresses)
        for address in waiting:
            answer = self.request.get(address, max_redirects=0)
            assert answer.status < 500, address
            is_html = answer.status == 200 and "text/html" in answer.headers.get("content-type", "")
            if not (is_html and "<main" in answer.text()):
                continue
            self.pages.append(address)
            for link in Shown(_Text(answer.text())).links:
                is_ours = link.startswith("/") and not link.startswith(("/api/", "/static/", "//"))
                if is_ours and _kind_of(link) not in self._seen:
                    self._seen.add(_kind_of(link))
                    waiting.append(link)
