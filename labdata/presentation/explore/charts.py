"""Scatter plots and curve overlays as charts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.standards.registry import get_test_kind
from labdata.display.charts import INK, Axis, Chart, Trace
from labdata.display.text import number, shown, symbol, title, with_unit
from labdata.presentation.explore.curves import CurveGroup, Overlay
from labdata.presentation.explore.points import MOST_GROUPS, PointGroup, Scatter, TrendLine
from labdata.studies.explore.view import View

_MARKERS: tuple[Any, ...] = ("circle", "square", "diamond", "triangle-up", "x", "circle-open")
_MOST_SINGLE_CURVES = 60


def equation(figure: Scatter, line: TrendLine) -> str:
    fit = line.fit
    x, y = (
        f"ln {symbol(k)}" if log else symbol(k) for k, log in ((figure.x, fit.log_x), (figure.y, fit.log_y))
    )
    return f"{y} = {number(fit.intercept)} {'−' if fit.slope < 0 else '+'} {number(abs(fit.slope))} · {x}"


def _labelled(text: str, column: str) -> str:
    """Only charts turn a key such as `hooked` into its label: programs read the keys from the API."""
    return text and shown(text, column)


def _with_labels(view: View, figure: Scatter) -> Scatter:
    groups = [
        replace(
            group,
            label=_labelled(group.label, view.colour),
            points=[
                replace(p, x=_labelled(p.x, figure.x)) if isinstance(p.x, str) else p for p in group.points
            ],
        )
        for group in figure.groups
    ]
    trends = [replace(line, group=_labelled(line.group, view.colour)) for line in figure.trends]
    return replace(figure, facet=_labelled(figure.facet, view.facet), groups=groups, trends=trends)


def scatter_chart(view: View, figure: Scatter, figures: Sequence[Scatter]) -> Chart:
    """The facets of one y share their linear axes."""
    figure = _with_labels(view, figure)
    alike = [point for other in figures if other.y == figure.y for g in other.groups for point in g.points]
    categories = list(dict.fromkeys(_labelled(p.x, figure.x) for p in alike if isinstance(p.x, str)))
    x_range = _span(float(point.x) for point in alike) if view.facet and not categories else None
    y_range = _span(point.y for point in alike) if view.facet else None
    crowded = len(figure.groups) > MOST_GROUPS
    traces = [_points(figure, own) for own in ([figure.groups] if crowded else [[g] for g in figure.groups])]
    colours = {group.label: group.colour for group in figure.groups if group.label}
    for line in figure.trends:
        ends = [line.x_from, line.x_to]
        ys = [line.fit.at(x) for x in ends]
        traces.append(
            Trace("line", ends, ys, colour=colours.get(line.group, INK), width=1.5, dashed=True, aid=True)
        )
    return Chart(
        _named(_("{y} against {x}").format(y=symbol(figure.y), x=symbol(figure.x)), figure.facet),
        Axis(title(figure.x), x_range, categories, log=view.log_x and not categories),
        Axis(title(figure.y), y_range, log=view.log_y),
        traces,
        caption=" ".join(_scatter_caption(view, figure)),
        height=460 if len(figures) == 1 else 380,
    )


def _named(name: str, facet: str) -> str:
    return f"{name}: {facet}" if facet else name


def _span(values: Iterable[float]) -> tuple[float, float] | None:
    found = list(values)
    margin = 0.06 * (max(found) - min(found))
    return (min(found) - margin, max(found) + margin) if margin else None


def _link(specimen_id: int) -> str:
    return reverse("specimen-detail", args=[specimen_id])


def _points(figure: Scatter, groups: Sequence[PointGroup]) -> Trace:
    pairs = [(group, point) for group in groups for point in group.points]
    alone = groups[0] if len(groups) == 1 else None
    x, y = symbol(figure.x), symbol(figure.y)
    return Trace(
        "points",
        [point.x for _group, point in pairs],
        [point.y for _group, point in pairs],
        name=alone.label if alone else "",
        colour=alone.colour if alone else [group.colour for group, _point in pairs],
        marker=_MARKERS[alone.campaign % len(_MARKERS) if alone else 0],
        size=9 if figure.count < 200 else 6,
        opacity=0.85,
        hover=[
            f"{_named(p.row, group.label)}\n{x}: {with_unit(p.x, figure.x)}\n{y}: {with_unit(p.y, figure.y)}"
            for group, p in pairs
        ],
        links=[_link(point.specimen_id) for _group, point in pairs],
    )


def _scatter_caption(view: View, figure: Scatter) -> Iterator[str]:
    for line in figure.trends:
        text = f"{equation(figure, line)}; R² = {number(line.fit.r2, 3)}; n = {line.fit.n}."
        yield f"{line.group}: {text}" if line.group else text
    if not figure.trends:
        yield f"n = {figure.count}."
    if len(figure.trends) < {"none": 0, "all": 1, "groups": len(figure.groups)}[view.trend]:
        yield _("A trend line needs three points, and two different values of x.")
    drawn = sum(len(group.points) for group in figure.groups)
    if drawn < figure.count:
        yield _(
            "{drawn} of {count} points are drawn, the extremes among them. Trend lines rest on all."
        ).format(drawn=drawn, count=figure.count)


def overlay_chart(view: View, figure: Overlay) -> Chart:
    singly = sum(len(group.curves) for group in figure.groups) <= _MOST_SINGLE_CURVES
    groups = [replace(group, label=_labelled(group.label, view.colour)) for group in figure.groups]
    layers = [_group_traces(group, singly, len(groups) <= MOST_GROUPS) for group in groups]
    # Bands lie under all curves, and means on top.
    traces = [trace for place in range(3) for own in layers for trace in own[place]]
    if view.band == "sd":
        caption = _("Thick: the mean, as far as all curves of a colour run. Band: ± one standard deviation.")
    else:
        caption = _("Thick: the mean, as far as all curves of a colour run. Band: lowest to highest.")
    return Chart(
        _named(_(get_test_kind(figure.test_kind).title), _labelled(figure.facet, view.facet)),
        Axis(title(figure.x), log=view.log_x),
        Axis(title(figure.y), from_zero=True, log=view.log_y),
        traces,
        caption=caption if any(group.band for group in figure.groups) else "",
        height=460,
    )


def _group_traces(group: CurveGroup, singly: bool, legend: bool) -> tuple[list[Trace], ...]:
    band, name = group.band, f"{group.label} (n = {len(group.curves)})".strip() if legend else ""
    curves = [
        Trace(
            "line",
            curve.x.tolist(),
            curve.y.tolist(),
            name="" if band or place else name,
            colour=group.colour,
            width=1 if band else 1.5,
            opacity=0.45 if band else 1,
            hover=[_named(curve.row, group.label)] * len(curve.x),
            links=[_link(curve.specimen_id)] * len(curve.x),
        )
        for place, curve in enumerate(group.curves if singly or not band else ())
    ]
    if band is None:
        return [], curves, []
    x = band.x.tolist()
    outline = [*band.low.tolist(), *band.high[::-1].tolist()]
    area = Trace("area", [*x, *x[::-1]], outline, colour=group.colour, width=0, opacity=0.16)
    return [area], curves, [Trace("line", x, band.mean.tolist(), name=name, colour=group.colour, width=2.6)]
