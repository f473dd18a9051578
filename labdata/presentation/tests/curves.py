"""Charts of tests' curves."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from analysis.curves import peak_rows
from labdata.display.charts import ACCENT, ALERT, INK, MUTED, Axis, Band, Chart, Guide, Trace, colour
from labdata.display.text import symbol, title, with_unit
from labdata.records.curves.beam_curves import ModelCurve, load_steps
from labdata.records.evaluation import CURVE_POINTS, Curve, stored_curve
from labdata.records.models import Campaign, Test

OVERLAY_POINTS = 600


def curve_chart(
    curve: Curve, results: Mapping[str, float | None], *, name: str = "", detail_url: str = ""
) -> Chart:
    """One curve with its results marked where they were read."""
    # The first peak may be the peak: results read at one place share its label.
    labels = [
        ", ".join(symbol(other.key) for other in curve.marks if (other.x, other.y) == (mark.x, mark.y))
        for mark in curve.marks
    ]
    marks = Trace(
        "points",
        [mark.x for mark in curve.marks],
        [mark.y for mark in curve.marks],
        colour=ALERT,
        size=9,
        labels=labels,
        hover=[f"{symbol(mark.key)} = {with_unit(results.get(mark.key), mark.key)}" for mark in curve.marks],
    )
    left_out = [
        Trace("line", shade.x, shade.y, colour=MUTED, width=1.2, dashed=True)
        for shade in curve.shades
        if shade.x
    ]
    return Chart(
        name or _("{y} against {x}").format(y=symbol(curve.y_key), x=symbol(curve.x_key)),
        Axis(title(curve.x_key)),
        Axis(title(curve.y_key), from_zero=True),
        [Trace("line", curve.x, curve.y, colour=ACCENT, width=1.8), *left_out, marks],
        height=420,
        detail_url=detail_url,
        bands=[Band(shade.low, shade.high, _(shade.label)) for shade in curve.shades],
    )


def review_chart(test: Test, curve: Curve, models: Sequence[ModelCurve] = (), detail_url: str = "") -> Chart:
    """A test's curve with its results, and on a beam its crack surveys and the chosen models."""
    chart = curve_chart(curve, test.results, detail_url=detail_url if curve.rows > CURVE_POINTS else "")
    measured, *left_out, marks = chart.traces
    predicted = [
        Trace("line", line.x, line.y, _(line.name), colour(index), width=1.6, dashed=True)
        for index, line in enumerate((model.line for model in models if model.line), 1)
    ]
    steps = load_steps(test, curve)
    placed = [step for step in steps if step.x is not None]
    surveys = Trace(
        "points",
        [step.x for step in placed],
        [step.load_kn for step in placed],
        _("Load steps with a crack map"),
        INK,
        marker="diamond",
        labels=[str(step.step) for step in placed],
        hover=[f"{step.crack_map}: {with_unit(step.load_kn, 'load_kn')}" for step in placed],
        links=[step.crack_map.get_absolute_url() for step in placed],
    )
    unplaced = ", ".join(str(step.step) for step in steps if step.x is None)
    caption = _("Load steps not marked, having no load or one that this curve does not reach: {steps}.")
    return replace(
        chart,
        traces=[
            replace(measured, name=_("Measured")),
            *left_out,
            *predicted,
            *([surveys] if placed else []),
            marks,
        ],
        caption=caption.format(steps=unplaced) if unplaced else "",
    )


def stress_curve(test: Test, points: int = OVERLAY_POINTS) -> tuple[list[float], list[float]] | None:
    """An EN 14651 test as CMOD and flexural stress, with the sizes that it was evaluated with."""
    curve = stored_curve(test) if test.kind == "en14651" else None
    read = [mark for mark in curve.marks if mark.y > 0] if curve else []
    if curve is None or not read:
        return None
    x, y = np.array(curve.x), np.array(curve.y)
    rows = peak_rows([x, y], points)
    mpa_per_kn = test.results[read[0].key] / read[0].y
    return x[rows].tolist(), (mpa_per_kn * y[rows]).tolist()


def stress_cmod_chart(tests: Sequence[Test], colours: Mapping[str, str] | None = None) -> Chart | None:
    """EN 14651 curves together: coloured by mix with `colours`, else each in its own colour."""
    traces: list[Trace] = []
    for test in tests:
        if drawn := stress_curve(test):
            group = str(test.specimen.mix or _("No mix")) if colours else test.specimen.code
            traces.append(
                Trace(
                    "line",
                    *drawn,
                    name="" if any(trace.name == group for trace in traces) else group,
                    colour=colours.get(group, MUTED) if colours else colour(len(traces)),
                    width=1.5,
                    hover=[test.specimen.code] * len(drawn[0]),
                )
            )
    if not traces:
        return None
    guides = [Guide(x=cmod, label=f"f_{{R{j}}}") for j, cmod in enumerate((0.5, 1.5, 2.5, 3.5), 1)]
    stress = Axis(_("Flexural stress (MPa)"), from_zero=True)
    return Chart(
        _("Stress against crack mouth opening"), Axis(title("cmod_mm")), stress, traces, guides, height=420
    )


def tests_with_curves(campaign: Campaign) -> QuerySet[Test]:
    counted = Test.objects.filter(campaign=campaign).exclude(status=Test.Status.VOID)
    return counted.filter(curve_file__gt="").select_related("specimen__mix")
