"""A synthetic figure goes through the route as the browser sends it, and is read back by other libraries."""

import base64
import io
import json
from itertools import pairwise
from xml.etree import ElementTree

import pypdfium2
import pytest
from django.utils import translation
from PIL import Image

from labdata.display.charts import PALETTE, Axis, Chart, Picture, Trace, one_to_one
from labdata.exchange.pdf.figure import Figure
from labdata.web.shared.figure_outlines import outline_of
from labdata.web.shared.figures import plotly_figure
from tests.support.pdfs import Pdf

pytestmark = pytest.mark.django_db
SVG = "{http://www.w3.org/2000/svg}"
POINTS = [
    Trace("points", [2, 4], [3, 9.5], "=A<b>", PALETTE[0], hover=["B_{1} & co: 1.5\nrounded", "B2: 2.4"]),
    Trace("points", [6], [5], "C", PALETTE[1], error=[0.25]),
]
PARITY = one_to_one("Shear", POINTS, predicted="Predicted V_{R} (kN)", measured="Measured V (kN)")


def sent(chart):
    outline = json.loads(json.dumps(outline_of(chart)))
    for trace, drawn in zip(outline["traces"], plotly_figure(chart)["data"], strict=True):
        trace |= {
            "x": drawn["x"],
            "y": drawn["y"],
            "labels": drawn.get("text"),
            "hover": drawn.get("hovertext"),
        }
    for picture, own in zip(outline["pictures"], chart.pictures, strict=True):
        picture["jpeg"] = base64.b64encode(own.jpeg).decode()
    return outline


def post(client, body, kind, width=90, **headers):
    # A request leaves its language active.
    with translation.override("en"):
        return client.post(
            f"/downloads/figure/?format={kind}&width={width}", body, "application/json", **headers
        )


@pytest.mark.parametrize("width", [90, 190])
def test_each_format_has_the_width_asked_for_and_8_point_type(client, width):
    files = {kind: post(client, sent(PARITY), kind, width).content for kind in ("pdf", "svg", "png")}
    with pypdfium2.PdfDocument(files["pdf"]) as document:
        assert document[0].get_width() / 72 * 25.4 == pytest.approx(width, abs=0.01)
        drawn = list(document[0].get_objects())
        assert not any(isinstance(one, pypdfium2.PdfImage) for one in drawn)
        # Subscripts are 0.76 of the size.
        assert {round(o.get_font_size(), 2) for o in drawn if isinstance(o, pypdfium2.PdfTextObj)} == {
            8,
            6.08,
        }
    svg = ElementTree.fromstring(files["svg"])
    assert svg.get("width") == f"{width}mm"
    assert {text.text: text.get("font-size") for text in svg.iter(f"{SVG}text")}["=A<b>"] == "8"
    image = Image.open(io.BytesIO(files["png"]))
    assert image.width / image.info["dpi"][0] * 25.4 == pytest.approx(width, abs=0.1)


@pytest.mark.parametrize("log", [False, True])
def test_a_one_to_one_plot_is_square(log):
    corners = Trace("points", [1, 100], [100, 1], colour="#FF0000", size=4)
    chart = one_to_one("", [corners], predicted="p", measured="m", log=log)
    x, y = Pdf(Figure(chart, 90).pdf()).ink("#FF0000")
    assert x.max() - x.min() == pytest.approx(y.max() - y.min(), abs=0.6)
    assert x.max() - x.min() > 150


@pytest.mark.parametrize("kind", ["points", "line", "bars"])
def test_series_differ_without_their_colours(kind):
    def alone(place):
        """One of four black series, with the others out of sight."""
        traces = [
            Trace(kind, [1, 2], [1, 2], name, "#000000", opacity=float(i == place))
            for i, name in enumerate("abcd")
        ]
        png = Figure(Chart("", Axis(), Axis(), traces), 90).png(150)
        return Image.open(io.BytesIO(png)).convert("L").point(lambda level: level < 25).histogram()[1]

    inks = sorted(map(alone, range(4)))
    assert all(more - less > 3 for less, more in pairwise(inks)), inks


def test_the_csv_has_headings_and_only_data(client):
    assert post(client, sent(PARITY), "csv").content.decode().splitlines() == [
        "\ufeffSeries,Label,Predicted V_R (kN),Measured V (kN),Error bar (±)",
        "'=A<b>,B_1 & co,2,3,",
        "'=A<b>,B2,4,9.5,",
        "C,,6,5,0.25",
    ]
    spanish = post(client, sent(PARITY), "csv", HTTP_ACCEPT_LANGUAGE="es").content.decode()
    assert spanish.splitlines()[-1] == "C;;6;5;0,25"


def test_a_figure_says_what_it_cannot_draw():
    chart = Chart("", Axis(), Axis(log=True), [Trace("points", [1, 2, 3], [0, 1, 10])])
    assert "Points not drawn" in Pdf(Figure(chart, 190).pdf()).text


def test_a_photo_comes_along(client):
    jpeg = io.BytesIO()
    Image.new("RGB", (8, 8), "#FF0000").save(jpeg, "JPEG")
    chart = Chart(
        "", Axis(range=(0, 2)), Axis(range=(0, 2)), [], pictures=[Picture(jpeg.getvalue(), (0, 1), (0, 1))]
    )
    assert len(Pdf(post(client, sent(chart), "pdf").content).ink("#FF0000")[0]) > 10_000
    assert base64.b64encode(jpeg.getvalue()) in post(client, sent(chart), "svg").content


def trace(**changes):
    return {"traces": [{"kind": "points", "x": [1], "y": [1], **changes}]}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (trace(colour='red" onload="x'), "colour"),
        (trace(kind="pie"), "kind"),
        (trace(x=[1, 2]), "differ in length"),
        (trace(x=[float("inf")]), "out of range"),
        (trace(x=[[1]]), "out of range"),
        (trace(x=[0] * 150_001), "the limit is 150000"),
        (trace(name="n" * 601), "the limit is 600"),
        (trace(y=["word"], error=[1]) | {"y": {"log": True, "range": [0, 1]}}, "do not suit"),
        ({"pictures": [{"jpeg": "AAAA", "x": [0, 1], "y": [0, 1]}]}, "no JPEG"),
        ({"traces": None}, "lacks traces"),
        ({"padding": " " * 13_000_000}, "12 MB"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_its_cause(client, change, cause):
    response = post(client, sent(PARITY) | change, "svg")
    assert response.status_code == 400
    assert cause in response.json()["error"]


def test_only_the_offered_widths_and_json_are_taken(client):
    assert "90, 190" in post(client, sent(PARITY), "png", 9000).json()["error"]
    assert "JSON" in post(client, "{", "png").json()["error"]
