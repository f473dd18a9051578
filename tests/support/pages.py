"""Reads what a page shows."""

import json
from html.parser import HTMLParser


class Shown(HTMLParser):
    """A page's texts, links and Plotly figures by title."""

    def __init__(self, response):
        super().__init__()
        self.texts, self.links, self.figures, self._code = [], [], {}, False
        self.feed(response.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self._code = tag in ("code", "pre", "sub", "textarea")
        self.texts += [given[name] for name in ("title", "placeholder", "aria-label") if given.get(name)]
        self.links += [given[name] for name in ("hx-get", *(["href"] * (tag == "a"))) if given.get(name)]
        if "data-figure" in given:
            self.figures[given["aria-label"]] = figure = json.loads(given["data-figure"])
            for trace in figure["data"]:
                self.texts += [trace["name"], *trace.get("hovertext", ()), *trace.get("text", ())]
                self.links += filter(None, trace.get("customdata", ()))
            self.texts += [figure["layout"][axis]["title"]["text"] for axis in ("xaxis", "yaxis")]

    def handle_data(self, data):
        if data.strip() and not self._code:
            self.texts.append(data.strip())

    def handle_endtag(self, tag):
        self._code = False
