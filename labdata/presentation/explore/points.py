"""The data of a view's scatter plots."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from analysis.notes import Note, note
from analysis.stats.trend import Trend, fit_trend
from labdata.display.text import symbol
from labdata.presentation.explore.groups import Group, category, facets, split
from labdata.records.table.frame import Row
from labdata.studies.explore.selection import Selection

MOST_POINTS = 5000
MOST_GROUPS = 16


@dataclass(frozen=True)
class Point:
    row: str
    specimen_id: int
    x: float | str
    y: float


@dataclass(frozen=True)
class PointGroup:
    label: str
    colour: str
    campaign: int
    points: list[Point]


@dataclass(frozen=True)
class TrendLine:
    """`group` is blank for the line through all points."""

    group: str
    fit: Trend
    x_from: float
    x_to: float


@dataclass(frozen=True)
class Scatter:
    """`count` points belong here, and the trends rest on all of them; `groups` may hold fewer."""

    x: str
    y: str
    facet: str
    count: int
    groups: list[PointGroup]
    trends: list[TrendLine]


def scatters(selection: Selection) -> tuple[list[Scatter], list[Note]]:
    view = selection.view
    if view.plot != "points" or not (view.x and view.y):
        return [], []
    # Split once, so that a group has the same colour and limits in every figure.
    colours = split(selection, selection.table.having(view.x).rows, view.colour)
    figures, notes = [], list(_limits(selection, len(colours)))
    for y in view.y:
        rows, left_out = _drawable(selection, y)
        panels, cut = facets(selection, rows)
        notes += [*left_out, *cut]
        room = MOST_POINTS // len(view.y) // max(len(panels), 1)
        figures += [_scatter(selection, y, panel, colours, room) for panel in panels]
    if not figures:
        notes.append(note("no_points", "There is no point to draw. Try other specimens, columns or filters."))
    return figures, notes


def _limits(selection: Selection, groups: int) -> Iterator[Note]:
    view = selection.view
    if view.x not in selection.data.numeric and (view.log_x or view.trend != "none"):
        yield note("x_is_text", "x holds text, so it has no trend line and no logarithmic axis.")
    if groups > MOST_GROUPS:
        yield note(
            "many_groups",
            "{count} colours are too many for a legend or for a trend line each. Point at a specimen to see "
            "its group.",
            count=groups,
        )


def _drawable(selection: Selection, y: str) -> tuple[Mapping[str, Row], list[Note]]:
    view, total = selection.view, len(selection.table.rows)
    given = selection.table.having(view.x).having(y).rows
    logged = [
        key for key, log in ((view.x, view.log_x), (y, view.log_y)) if log and key in selection.data.numeric
    ]
    rows = {name: row for name, row in given.items() if all(row.values[key] > 0 for key in logged)}
    lacking = note(
        "no_value",
        "Not drawn, for lack of {x} or {y}: {count} of {total} rows.",
        x=symbol(view.x),
        y=symbol(y),
        count=total - len(given),
        total=total,
    )
    not_positive = note(
        "not_positive",
        "{y}: a logarithmic axis cannot show zero or less. Left out for that: {count} of {total} rows.",
        y=symbol(y),
        count=len(given) - len(rows),
        total=total,
    )
    return rows, [found for found in (lacking, not_positive) if found.values["count"]]


def _scatter(selection: Selection, y: str, panel: Group, colours: list[Group], room: int) -> Scatter:
    view = selection.view
    numeric = view.x in selection.data.numeric
    points = {
        name: Point(name, row.id, row.values[view.x] if numeric else _name_of(selection, row), row.values[y])
        for name, row in panel.rows.items()
    }
    members = [(group, own) for group in colours if (own := [points[n] for n in group.rows if n in points])]
    fitted = {"": list(points.values())} if view.trend == "all" else {}
    if view.trend == "groups" and len(colours) <= MOST_GROUPS:
        fitted = {group.label: own for group, own in members}
    trends = []
    for label, own in fitted.items() if numeric else ():
        xs = [float(point.x) for point in own]
        if fit := fit_trend(xs, [point.y for point in own], log_x=view.log_x, log_y=view.log_y):
            trends.append(TrendLine(label, fit, min(xs), max(xs)))
    drawn = _sample(list(points.values()), room)
    groups = [
        PointGroup(g.label, g.colour, g.campaign, [p for p in own if p.row in drawn]) for g, own in members
    ]
    return Scatter(view.x, y, panel.label, len(points), [group for group in groups if group.points], trends)


def _name_of(selection: Selection, row: Row) -> str:
    x = selection.view.x
    name = category(x, row.values[x])
    # A code means something only within its campaign.
    local = x in ("mix", "batch", "specimen") and len(selection.data.campaigns) > 1
    return f"{row.values['campaign']}/{name}" if local else name


def _sample(points: list[Point], room: int) -> set[str]:
    """Evenly through the order of y, so that the spread stays true, and always the four extremes."""
    if len(points) > room:
        by_y = sorted(points, key=lambda point: point.y)
        points = [by_y[round(i * (len(by_y) - 1) / (room - 3))] for i in range(room - 2)]
        points += [min(by_y, key=lambda point: point.x), max(by_y, key=lambda point: point.x)]
    return {point.row for point in points}
