"""A stored regression as a response surface: its stationary point, contours, profiles and next specimens."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from analysis.stats import Predictor, PredictorInput
from analysis.stats.regression.surfaces import Profile, Suggestion, centre_of, surface
from labdata.display.blocks import Block, Fact, Facts, Grid, Heading, Notices, Table, Text
from labdata.display.charts import ACCENT, ALERT, INK, Axis, Chart, Trace
from labdata.display.terms import in_symbols, worded
from labdata.display.text import heading, number, symbol, title, with_unit
from labdata.presentation.analyses.contours import contour_traces
from labdata.presentation.analyses.regression.charts import Fit
from labdata.presentation.levels import interval_facts, level_text
from labdata.studies.registry import as_json

_MOST_CONTOURS = 6
_MOST_MARKED = 300


def surface_blocks(fit: Fit) -> list[Block]:
    """Only for an equation that bends: a plane's contours say no more than its coefficients."""
    predictor, point = Predictor.from_json(fit.result["predictor"]), fit.result.get("stationary_point")
    curved = {p.column for t in predictor.terms if t.kind in ("square", "interaction") for p in t.parts}
    numeric = [i for i in predictor.inputs if not i.levels]
    pairs = [pair for pair in itertools.combinations(numeric, 2) if any(i.column in curved for i in pair)]
    pairs.sort(key=lambda pair: not all(i.column in curved for i in pair))
    marked = point["values"] if point and point["inside"] else {}
    held = centre_of(predictor) | (point["held"] if point else {}) | marked
    plots = [_contours(fit, predictor, *pair, held, marked) for pair in pairs[:_MOST_CONTOURS]]
    blocks = [*(_stationary(point, predictor.response) if point else ()), *([Grid(plots)] if plots else ())]
    return [Heading(_("Response surface")), *blocks] if blocks else []


def _stationary(point: Mapping[str, Any], response: str) -> list[Block]:
    kind = {
        "maximum": _("The surface has a maximum here."),
        "minimum": _("The surface has a minimum here."),
        "saddle": _(
            "The surface has a saddle here, which is no optimum: it rises one way and falls another."
        ),
    }[point["kind"]]
    outside = _("That is outside the tested range, where the equation is only a guess.")
    facts = [Fact(title(key), number(value)) for key, value in point["values"].items()]
    if found := point["prediction"]:
        name = _("Predicted {quantity}").format(quantity=in_symbols(response))
        facts += [Fact(name, with_unit(found["value"], response), _held(point["held"]))]
        facts += interval_facts(found, response)[1:]
    return [
        Text(kind if point["inside"] else f"{kind} {outside}"),
        Facts(facts, tiles=True),
        Notices(worded(found["notes"], in_symbols) if found else []),
    ]


def _held(values: Mapping[str, Any]) -> str:
    return "; ".join(
        f"{symbol(k)} = {v if isinstance(v, str) else with_unit(v, k)}" for k, v in values.items()
    )


def _contours(
    fit: Fit,
    predictor: Predictor,
    across: PredictorInput,
    up: PredictorInput,
    held: Mapping[str, Any],
    marked: Mapping[str, float],
) -> Chart:
    a, b = across.column, up.column
    traces = contour_traces(*surface(predictor, across, up, held))
    if len(tested := fit.tested(a, b)) <= _MOST_MARKED:
        x, y = [at[0] for at in tested], [at[1] for at in tested]
        traces.append(Trace("points", x, y, _("Specimens"), INK, size=7, marker="circle-open"))
    if a in marked and b in marked:
        traces.append(
            Trace("points", [marked[a]], [marked[b]], _("Stationary point"), ALERT, marker="diamond", size=11)
        )
    others = _held({key: value for key, value in held.items() if key not in (a, b)})
    return Chart(
        _("Contours of {quantity}").format(quantity=heading(predictor.response)),
        Axis(title(a)),
        Axis(title(b)),
        traces,
        caption=_("Held at: {values}.").format(values=others) if others else "",
    )


def profile_charts(profiles: Sequence[Profile], values: Mapping[str, Any], at: float, response: str) -> Grid:
    """A panel for each input, all on one scale. `at` is the response at `values`."""
    ends = [y for profile in profiles for y in (*profile.low, *profile.high, at) if y is not None]
    margin = 0.05 * (max(ends) - min(ends)) or 1
    y_axis, panels = Axis(heading(response), (min(ends) - margin, max(ends) + margin)), []
    for profile in profiles:
        levels = [x for x in profile.x if isinstance(x, str)]
        traces = [
            Trace(
                "points" if levels else "line", profile.x, ends, colour=ACCENT, width=1, size=4, dashed=True
            )
            for ends in (profile.low, profile.high)
        ]
        traces.append(Trace("points" if levels else "line", profile.x, profile.y))
        traces.append(
            Trace("points", [values[profile.column]], [at], colour=ALERT, marker="diamond", size=10)
        )
        panels.append(Chart(title(profile.column), Axis(categories=levels), y_axis, traces, height=220))
    return Grid(panels, 3)


def suggestions_table(found: Sequence[Suggestion], response: str) -> list[Block]:
    span = _("{low} to {high}")
    rows = [
        [
            str(place),
            *map(level_text, one.values.values()),
            number(one.prediction.value),
            span.format(low=number(one.prediction.low), high=number(one.prediction.high)),
            number(one.leverage, 2),
        ]
        for place, one in enumerate(found, 1)
    ]
    predicted = _("Predicted {quantity}").format(quantity=heading(response))
    headings = [_("Order"), *map(heading, found[0].values), predicted, _("One new specimen"), _("Leverage")]
    caption = _(
        "Each is where this equation is least certain, once those before it are tested. The columns are "
        "varied freely, so check that each specimen can be made."
    )
    notes = (
        note for one in found for note in as_json(one.prediction.notes) if note["code"] == "extrapolation"
    )
    return [Table(headings, rows, caption=caption), Notices(list(dict.fromkeys(worded(notes, in_symbols))))]
