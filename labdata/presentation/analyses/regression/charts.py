"""The figures of a stored regression."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.stats import cooks_limit, rounded_r2
from labdata.display.blocks import Cell
from labdata.display.charts import ACCENT, ALERT, MUTED, Axis, Chart, Guide, Trace, one_to_one
from labdata.display.terms import in_symbols
from labdata.display.text import heading, number, percent, symbol
from labdata.records.table.colours import mix_colours
from labdata.studies.analyses import table_read_by
from labdata.studies.models import Analysis

_MIXES_IN_LEGEND = 10
_NAMED_POINTS = 3
_COOKS_BARS = 25


def _with_present_limits(result: Mapping[str, Any]) -> Mapping[str, Any]:
    """0.1.0 called every Cook's distance above 4/n influential, and wrote R² with two decimals."""
    limit, diagnostics = cooks_limit(result["n"]), result["diagnostics"]
    above = {row["specimen"] for row in diagnostics["observations"] if (row["cooks_distance"] or 0) > limit}
    influential = [code for code in diagnostics["influential"] if code in above]
    notes = []
    for stored in result["notes"]:
        values, template = dict(stored["values"]), stored["template"]
        for key in values.keys() & {"r2", "left_out"}:
            values[key], template = rounded_r2(values[key]), template.replace(f"{key}:.2f", f"{key}:g")
        if stored["code"] == "influential":
            if values["specimen"] not in above:
                continue
            values["limit"] = limit
        notes.append({**stored, "template": template, "values": values})
    present = {**diagnostics, "cooks_limit": limit, "influential": influential}
    return {**result, "notes": notes, "diagnostics": present}


class Fit:
    """A finished regression, with the links and colours of its specimens."""

    def __init__(self, analysis: Analysis) -> None:
        self.result = _with_present_limits(analysis.result or {})
        self.diagnostics = self.result["diagnostics"]
        self.observations = self.diagnostics["observations"]
        self._rows = table_read_by(analysis).rows
        self._colours = mix_colours(analysis.campaign)
        response = self.result["response"]
        self.scale = f"ln({symbol(response)})" if self.result["log_response"] else heading(response)

    def link(self, specimen: str) -> str:
        return reverse("specimen-detail", args=[self._rows[specimen].id])

    def cell(self, specimen: str) -> Cell:
        return Cell(specimen, self.link(specimen), colour=self._colours.get(self._mix(specimen), ""))

    def tested(self, first: str, second: str) -> list[tuple[float, float]]:
        """The different pairs of values that the fitted specimens have in two columns."""
        rows = (self._rows[row["specimen"]].values for row in self.observations)
        return list(
            dict.fromkeys((row[first], row[second]) for row in rows if first in row and second in row)
        )

    def by_influence(self) -> list[Mapping[str, Any]]:
        return sorted(self.observations, key=lambda row: -(row["cooks_distance"] or 0))

    def points(self, x: str, y: str, *, legend: bool = False) -> list[Trace]:
        """A trace for each mix. The specimens that pull most are named."""
        groups = defaultdict(list)
        for row in self.observations:
            if row[x] is not None and row[y] is not None:
                groups[self._mix(row["specimen"])].append(row)
        if len(groups) > _MIXES_IN_LEGEND:
            groups = defaultdict(list, {"": [row for rows in groups.values() for row in rows]})
        named = {
            *self.diagnostics["influential"][:_NAMED_POINTS],
            *self.diagnostics["outliers"][:_NAMED_POINTS],
        }
        order = {mix: place for place, mix in enumerate(self._colours)}
        return [
            Trace(
                "points",
                [row[x] for row in rows],
                [row[y] for row in rows],
                name=mix if legend else "",
                colour=self._colours.get(mix, MUTED if len(groups) > 1 else ACCENT),
                size=9 if len(self.observations) < 100 else 6,
                labels=[row["specimen"] if row["specimen"] in named else "" for row in rows],
                hover=[self._hover(row) for row in rows],
                links=[self.link(row["specimen"]) for row in rows],
            )
            for mix, rows in sorted(groups.items(), key=lambda group: order.get(group[0], len(order)))
        ]

    def _mix(self, specimen: str) -> str:
        return self._rows[specimen].values.get("mix", "")

    def _hover(self, row: Mapping[str, Any]) -> str:
        values = _("measured {measured}, fitted {fitted}").format(
            measured=number(row["observed"]), fitted=number(row["fitted"])
        )
        return f"{row['specimen']} {self._mix(row['specimen'])}\n{values}"


def measured_against_fitted(fit: Fit) -> Chart:
    return one_to_one(
        _("Measured against fitted"),
        fit.points("fitted", "observed", legend=True),
        predicted=_("Fitted {quantity}").format(quantity=fit.scale),
        measured=_("Measured {quantity}").format(quantity=fit.scale),
        caption=_("On the dashed line the equation is exact."),
        from_zero=False,
        height=360,
    )


def residuals_against_fitted(fit: Fit) -> Chart:
    return Chart(
        _("Residuals against fitted"),
        Axis(_("Fitted {quantity}").format(quantity=fit.scale)),
        Axis(_("Residual of {quantity}").format(quantity=fit.scale)),
        fit.points("fitted", "residual"),
        [Guide(y=0)],
        caption=_("A curve or a funnel means that a term, or a logarithm, is missing."),
    )


def normal_plot(fit: Fit) -> Chart:
    end = max(abs(row["normal_quantile"] or 0) for row in fit.observations)
    diagonal = Trace("line", [-end, end], [-end, end], colour=MUTED, width=1, dashed=True, aid=True)
    return Chart(
        _("Normal plot of the residuals"),
        Axis(_("Normal quantile")),
        Axis(_("Standardised residual")),
        [diagonal, *fit.points("normal_quantile", "standardised")],
        caption=_("Normal residuals lie near the dashed line."),
    )


def cooks_distances(fit: Fit) -> Chart:
    rows, limit = fit.by_influence()[:_COOKS_BARS], fit.diagnostics["cooks_limit"]
    codes, distances = [row["specimen"] for row in rows], [row["cooks_distance"] for row in rows]
    bars = Trace(
        "bars",
        codes,
        distances,
        colour=[ALERT if (distance or 0) > limit else ACCENT for distance in distances],
        links=[fit.link(code) for code in codes],
    )
    return Chart(
        _("Influence of each specimen"),
        Axis(categories=codes),
        Axis(_("Cook's distance"), from_zero=True),
        [bars],
        [Guide(y=limit)],
        caption=_("The largest first. Above the dotted line, a specimen moves the fit markedly."),
    )


def inclusion_frequencies(fit: Fit) -> Chart | None:
    bootstrap = fit.result["bootstrap"]
    if not bootstrap or not bootstrap["used"]:
        return None
    terms = sorted(bootstrap["inclusion"], key=lambda term: -term["frequency"])
    names = {term["term"]: in_symbols(term["term"]) for term in terms}
    if len(set(names.values())) < len(names):
        # Two quantities share a symbol, and would share a bar.
        names = {key: key for key in names}
    traces = [
        Trace(
            "bars",
            [100 * term["frequency"] for term in terms],
            list(names.values()),
            colour=[ACCENT if term["selected"] else MUTED for term in terms],
            labels=[percent(term["frequency"]) for term in terms],
        )
    ]
    caption = _("The selection was repeated on {count} resamples. Blue terms are in the equation.")
    return Chart(
        _("How often each term is selected"),
        Axis(_("Share of the resamples (%)"), (0, 110)),
        Axis(categories=list(names.values())),
        traces,
        caption=caption.format(count=bootstrap["used"]),
        height=max(360, 60 + 18 * len(terms)),
    )
