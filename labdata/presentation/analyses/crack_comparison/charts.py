"""The charts of a comparison. A point is one beam at one load step, and leads to its calculation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from labdata.display.charts import MUTED, Axis, Chart, Guide, Trace, one_to_one
from labdata.display.text import heading, label, number, percent, symbol, with_unit
from labdata.presentation.analyses.crack_comparison.stored import Comparison, Entry
from labdata.studies.kinds.crack_comparison.schema import measured_key, ratio_key


@dataclass(frozen=True)
class Point:
    row: Entry
    x: float | str
    y: float
    about: str


def traces_by_mix(comparison: Comparison, model: str, points: Sequence[Point]) -> list[Trace]:
    by_mix: dict[str | None, list[Point]] = {mix: [] for mix in comparison.colours}
    for point in points:
        by_mix.setdefault(point.row["mix"], []).append(point)
    return [
        Trace(
            "points",
            [point.x for point in own],
            [point.y for point in own],
            name=mix or _("No mix"),
            colour=comparison.colours.get(mix or "", MUTED),
            size=9,
            hover=[f"{point.row['row']}\n{point.about}" for point in own],
            links=[comparison.link(point.row["row"], model) for point in own],
        )
        for mix, own in by_mix.items()
        if own
    ]


def _pair(row: Entry, quantity: str) -> str:
    return _("measured {measured}, predicted {predicted}").format(
        measured=with_unit(row[measured_key(quantity)], quantity),
        predicted=with_unit(row[quantity], quantity),
    )


def parity_chart(comparison: Comparison, model: str, quantity: str) -> Chart | None:
    score = comparison.score(model, quantity)
    if score is None:
        return None
    points = [
        Point(row, row[quantity], row[measured_key(quantity)], _pair(row, quantity))
        for row in comparison.rows(model)
        if None not in (row[measured_key(quantity)], row[quantity])
    ]
    caption = _(
        "Measured/predicted: mean {mean}, CoV {cov}, n = {n}. Points above the 1:1 line are unsafe."
    ).format(mean=number(score["mean"], 2), cov=percent(score["cov"]), n=score["n"])
    return one_to_one(
        f"{label(quantity)}: {comparison.title(model)}",
        traces_by_mix(comparison, model, points),
        predicted=_("Predicted {quantity}").format(quantity=heading(quantity)),
        measured=_("Measured {quantity}").format(quantity=heading(quantity)),
        caption=caption,
    )


def ratio_chart(
    comparison: Comparison, model: str, quantity: str, axis: str, x_of: Mapping[str, float | str | None]
) -> Chart | None:
    """Measured over predicted against `x_of`, which gives a value by the row's name."""
    rows = [row for row in comparison.rows(model) if row[ratio_key(quantity)] is not None]
    points = [
        Point(row, x, row[ratio_key(quantity)], _pair(row, quantity))
        for row in rows
        if (x := x_of.get(row["row"])) is not None
    ]
    if not points:
        return None
    lacking = _("Not drawn, for lack of this value: {count} of {total} rows.")
    return Chart(
        _("{quantity}, measured/predicted: {model}").format(
            quantity=label(quantity), model=comparison.title(model)
        ),
        Axis(axis, categories=sorted({point.x for point in points if isinstance(point.x, str)})),
        Axis(_("{quantity}, measured/predicted").format(quantity=symbol(quantity)), from_zero=True),
        traces_by_mix(comparison, model, points),
        [Guide(y=1)],
        lacking.format(count=len(rows) - len(points), total=len(rows)) if len(points) < len(rows) else "",
    )


def beta_chart(comparison: Comparison, beta: Entry) -> Chart:
    points = [
        Point(row, row["row"], row["beta_w"], f"β = {number(row['beta_w'], 2)}") for row in beta["rows"]
    ]
    top = 1.05 * max(beta["code"], *(point.y for point in points))
    return Chart(
        label("beta_w"),
        Axis(_("Beam"), categories=[row["row"] for row in beta["rows"]]),
        Axis("β = w_{k}/w_{m}", (min(1, *(point.y for point in points)) - 0.05, top)),
        traces_by_mix(comparison, comparison.main_model, points),
        [Guide(y=beta["code"], label=_("codes: {value}").format(value=number(beta["code"])))],
        height=320,
    )
