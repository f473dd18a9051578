"""Walks the demo in Spanish. `python -m scripts.translations --check` covers the texts that are marked."""

import re
from urllib.parse import parse_qs, urljoin, urlsplit

import pytest
from django.apps import apps
from django.urls import resolve

from analysis.models import all_models
from labdata.exchange.demo import load_demo
from tests.support.forms import filled_form
from tests.support.pages import Shown

SPANISH = {"Accept-Language": "es"}
# None of these is a Spanish word or a symbol.
ENGLISH = re.compile(
    r"(?<![\w-])(the|of|and|with|without|from|for|is|are|not|by|than|this|each|yes|beams?|mix|mixes|tests?|"
    r"specimens?|cracks?|loads?|width|depth|strength|mean|measured|predicted|shear|bars|rows?|name)(?![\w-])",
    re.IGNORECASE,
)
# Not translated: JSON, subscripts, and a column's key in quotes or after its label.
KEYS = re.compile(r"^\{.*\}$|<sub>.*?</sub>|«\w+»|^\w+: (mix|specimen)$", re.MULTILINE)


def typed_or_cited():
    """What people typed and the titles of sources, longest first."""
    texts = {model.citation for model in all_models()}
    for model in apps.get_app_config("records").get_models():
        names = [f.name for f in model._meta.fields if f.get_internal_type() in ("CharField", "TextField")]
        for row in model.objects.values_list(*[n for n in names if not model._meta.get_field(n).choices]):
            texts |= {line for value in row for line in str(value).splitlines()}
    pieces = {piece.strip() for text in texts for piece in re.split(r"_\{\w+\}", text)}
    return sorted((piece for piece in pieces if ENGLISH.search(piece)), key=len, reverse=True)


def walk(client, each=2):
    """Follows links from the home page, to a few pages of each route and to every model and analysis."""
    waiting, seen = ["/"], {}
    while waiting:
        address = waiting.pop(0)
        response = client.get(address, headers=SPANISH)
        assert response.status_code in (200, 204, 302), address
        if response.status_code != 200 or "html" not in response["Content-Type"]:
            continue
        page = Shown(response)
        yield address, page
        for link in (urljoin(address, link) for link in page.links):
            parts = urlsplit(link)
            if parts.netloc or parts.path.startswith(("/api/", "/static/")):
                continue
            name = resolve(parts.path).url_name
            own = parts.path if name in ("model-detail", "analysis-detail", "campaign-detail") else ""
            alike = seen.setdefault((name, own, str(parse_qs(parts.query).get("kind"))), set())
            if link not in alike and len(alike) < (1 if own else each):
                alike.add(link)
                waiting.append(link)


@pytest.mark.every_route
def test_no_page_of_the_demo_has_english_words(lab, client):
    load_demo(only=["montesdeoca-2022", "synthetic-trial", "hinostroza-2018", "hinojosa-2018"])
    client.force_login(lab.admin, "django.contrib.auth.backends.ModelBackend")
    exempt, found, pages = typed_or_cited(), {}, 0
    for address, page in walk(client):
        pages += 1
        for text in {text for text in page.texts if ENGLISH.search(text)}:
            rest = KEYS.sub("", text)
            for piece in exempt:
                rest = rest.replace(piece, "")
            if ENGLISH.search(rest):
                found.setdefault(text, address)
    assert pages > 150
    assert not found, "\n".join(f"{address}: {text[:150]}" for text, address in found.items())


def test_the_choice_of_language_is_kept_and_numbers_survive_an_edit(lab, browse):
    prism = lab.specimen(b_mm=150.5, mix=lab.mix())
    test = lab.reported(prism, tested_on="2026-03-04", fr1_mpa=4.25)
    browse.post("/language/", {"language": "es"})
    page = browse.get(test.get_absolute_url()).text
    assert ("4,25" in page, "4 mar 2026" in page.lower(), "Probeta" in page) == (True, True, True)
    for record in (prism, test):
        form = filled_form(browse.get(record.url("edit")))
        assert browse.post(record.url("edit"), form | {"notes": "sintético"}).status_code == 302
        record.refresh_from_db()
    assert (prism.b_mm, test.results["fr1_mpa"], str(test.tested_on)) == (150.5, 4.25, "2026-03-04")
