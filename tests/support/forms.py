"""Reads a page's form as a browser would submit it."""

import re
from html.parser import HTMLParser

from labdata.studies.models import Analysis
from labdata.studies.registry import get_kind


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self._select, self._textarea, self._inert = {}, None, None, False
        self.repeated = {}

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        # The site's header has forms of its own.
        if tag == "main":
            self.values, self.repeated = {}, {}
        self._inert |= tag == "template"
        if self._inert:
            return
        if tag == "input" and "name" in given:
            if given.get("type") not in ("checkbox", "radio"):
                self.values[given["name"]] = given.get("value") or ""
                self.repeated.setdefault(given["name"], []).append(self.values[given["name"]])
            elif "checked" in given:
                self.values.setdefault(given["name"], []).append(given.get("value", "on"))
        elif tag == "select":
            self._select = given.get("name")
        elif tag == "option" and self._select and ("selected" in given or self._select not in self.values):
            self.values[self._select] = given["value"]
            if "selected" in given:
                self.repeated.setdefault(self._select, []).append(given["value"])
        elif tag == "textarea":
            self._textarea, self.values[given["name"]] = given["name"], ""

    def handle_data(self, data):
        if self._textarea:
            self.values[self._textarea] = data.removeprefix("\n")

    def handle_endtag(self, tag):
        self._textarea, self._inert = None, self._inert and tag != "template"


def filled_form(response, *, repeats=False):
    """With `repeats`, a field is the list of all that was typed or chosen under its name."""
    fields = _Fields()
    fields.feed(response.text)
    return fields.values | fields.repeated if repeats else fields.values


def form_rows(prefix, *entries):
    fields = {f"{prefix}-{i}-{key}": value for i, entry in enumerate(entries) for key, value in entry.items()}
    return fields | {f"{prefix}-TOTAL_FORMS": len(entries)}


def analysis_from_form(browse, kind, changes, query=""):
    """Runs it in the lab's campaign, and gives it with its page. Its stored form must run the same again."""
    address = f"/campaigns/trial/analyses/new/?kind={kind}"
    answer = browse.post(address + query, filled_form(browse.get(address + query)) | changes)
    assert answer.status_code == 302, re.findall('role="alert">([^<]*)', answer.text)
    analysis = Analysis.objects.last()
    fits = get_kind(kind).result(data=analysis.result)
    assert fits.is_valid(), (analysis.job.error, fits.errors)
    again = f"{address}&like={analysis.pk}"
    assert browse.post(again, filled_form(browse.get(again))).status_code == 302
    assert Analysis.objects.last().result == analysis.result
    return analysis, browse.get(analysis.get_absolute_url()).text
