"""Charts are rendered to pixels, and what is drawn is read off against the printed axes."""

import numpy as np
import pytest
from django.utils import translation

from labdata.display.blocks import Grid
from labdata.display.charts import INK, Axis, Chart, Guide, Trace
from labdata.exchange.pdf.lettering import GREY
from tests.support.pdfs import pdf_of

RED, GREEN = "#FF0000", "#00FF00"
X, Y = Axis(range=(0, 10)), Axis(range=(100, 600))


def drawn(*traces, x=X, y=Y, **more):
    return pdf_of(Chart("", x, y, traces, **more))


def reading(pdf, direction, places, low, high):
    """The values at places on the page, by the tick labels `low` and `high`."""
    start, end = (pdf.middle_of(str(label))["xy".index(direction)] for label in (low, high))
    return low + (np.asarray(places) - start) / (end - start) * (high - low)


def extent(pdf, colour):
    x, y = pdf.ink(colour)
    return [
        *reading(pdf, "x", [x.min(), x.max()], 2, 8),
        *reading(pdf, "y", [y.max(), y.min()], 200, 500) / 50,
    ]


@pytest.mark.parametrize("marker", ["circle", "square", "diamond", "triangle-up", "x", "circle-open"])
def test_a_point_lies_at_its_values(marker):
    pdf = drawn(Trace("points", [3], [450], colour=RED, marker=marker))
    assert extent(pdf, RED) == pytest.approx([3, 3, 9, 9], abs=0.25)


@pytest.mark.parametrize("kind", ["line", "line+points", "area"])
def test_lines_and_areas_span_their_values(kind):
    pdf = drawn(Trace(kind, [1, 7, 7, 1], [200, 200, 400, 400], colour=RED))
    assert extent(pdf, RED) == pytest.approx([1, 7, 4, 8], abs=0.2)


def test_a_blank_breaks_a_line():
    pdf = drawn(Trace("line", [1, 3, None, 6, 7, 8, 9], [300, 300, None, 300, 300, np.nan, 300], colour=RED))
    x = reading(pdf, "x", pdf.ink(RED)[0], 2, 8)
    assert set(np.floor(x[np.abs(x - x.round()) > 0.1])) == {1, 2, 6}


def test_a_log_axis_puts_the_geometric_mean_halfway_and_counts_what_it_cannot_show():
    ends = Trace("points", [10, 1000, 0, -5], [300] * 4, colour=GREEN)
    pdf = drawn(ends, Trace("points", [200], [300], colour=RED), x=Axis(log=True), y=Axis(hidden=True))
    x = pdf.ink(GREEN)[0]
    assert (x.min() + x.max()) / 2 == pytest.approx(pdf.middle_of("100")[0], abs=1)
    assert pdf.ink(RED)[0].mean() == pytest.approx(pdf.middle_of("200")[0], abs=1)
    assert "logarithmic axis has no zero or less: 2." in pdf.text


def test_bars_rise_from_zero_side_by_side_above_their_category():
    bars = [Trace("bars", ["Late"], [value], colour=c) for value, c in ((400, RED), (-150, GREEN))]
    pdf = drawn(*bars, x=Axis(categories=["Early", "Late"]), y=Axis())
    (red_x, red_y), (green_x, green_y) = pdf.ink(RED), pdf.ink(GREEN)
    ends = [red_y.min(), red_y.max(), green_y.min(), green_y.max()]
    assert reading(pdf, "y", ends, 200, 400) == pytest.approx([400, 0, 0, -150], abs=6)
    assert [red_x.max(), green_x.min()] == pytest.approx([pdf.middle_of("Late")[0]] * 2, abs=1.5)


def test_bars_lie_beside_categories_that_run_downwards():
    bars = Trace("bars", [9, 3], ["First", "Second"], colour=[RED, GREEN], labels=["most", "least"])
    pdf = drawn(bars, y=Axis(categories=["First", "Second"]))
    for name, colour, value in (("First", RED, 9), ("Second", GREEN, 3)):
        x, y = pdf.ink(colour)
        assert reading(pdf, "x", [x.min(), x.max()], 2, 8) == pytest.approx([0, value], abs=0.05)
        assert y.mean() == pytest.approx(pdf.middle_of(name)[1], abs=1)
    assert pdf.middle_of("most")[1] < pdf.middle_of("least")[1]


@pytest.mark.parametrize(
    ("error", "guides", "colour", "expected"),
    [([150], [], INK, [450, 150]), ([], [Guide(y=420)], GREY, [420] * 2)],
)
def test_the_axes_take_in_error_bars_and_guides(error, guides, colour, expected):
    pdf = drawn(Trace("points", [5], [300], colour=RED, error=error), y=Axis(), guides=guides)
    (left, bottom), right = pdf.middle_of("4"), pdf.middle_of("6")[0]
    x, y = pdf.ink(colour)
    y = y[(x > left + 9) & (x < right - 9) & (y < bottom - 8)]
    assert reading(pdf, "y", [y.min(), y.max()], 300, 400) == pytest.approx(expected, abs=4)


def test_equal_scale_keeps_a_shape():
    outline = Trace("area", [0, 300, 300, 0], [0, 0, 200, 200], colour=RED)
    x, y = drawn(outline, x=Axis(), y=Axis(), equal_scale=True).ink(RED)
    assert np.ptp(x) / np.ptp(y) == pytest.approx(1.5, rel=0.01)


def test_ticks_have_the_decimal_comma_of_the_language():
    with translation.override("es"):
        pdf = drawn(Trace("text", [0.25], [300], labels=["here"]), x=Axis(range=(-0.2, 0.3)))
    assert "−0,20 −0,15" in pdf.text
    assert pdf.middle_of("here")[0] == pytest.approx(pdf.middle_of("0,25")[0], abs=1)


def test_empty_flat_and_crowded_charts_print():
    names = [f"specimen number {n}" for n in range(300)]
    charts = [
        Chart("empty", Axis(), Axis(log=True), []),
        Chart("flat", Axis(), Axis(from_zero=True), [Trace("line", [2, 2], [0, 0])]),
        Chart("many", Axis(), Axis(categories=names), [Trace("bars", range(300), names)]),
        Chart("named", Axis(), Axis(), [Trace("points", [n], [n], name) for n, name in enumerate(names)]),
    ]
    pdf = pdf_of(Grid(charts, 4))
    assert all(chart.title in pdf.text for chart in charts)
    assert "specimen number 299" in pdf.text
    assert "of the 300 names" in pdf.text
