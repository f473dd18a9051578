"""Reads a page's form as a browser would submit it."""

from html.parser import HTMLParser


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
            self._select = given["name"]
        elif tag == "option" and ("selected" in given or self._select not in self.values):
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
