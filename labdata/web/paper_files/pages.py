"""Turns what a page shows into a file. These routes read no record, so visitors may use them too."""

import json
from collections.abc import Callable, Collection
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labdata.exchange.formats import xlsx_writer
from labdata.exchange.formats.csv_writer import csv_lines
from labdata.exchange.formats.figure_data import figure_rows
from labdata.exchange.formats.shown_table import table_xlsx
from labdata.exchange.latex.tables import latex_table
from labdata.exchange.word import MEDIA_TYPE
from labdata.web.paper_files.received import MOST_BYTES, received_chart, received_table
from labdata.web.shared.downloads import excel_form

_WIDTHS_MM = ("90", "190")
_FIGURE_TYPES = {"pdf": "application/pdf", "svg": "image/svg+xml", "png": "image/png", "csv": "text/csv"}


def _figure(request: HttpRequest) -> tuple[bytes, str]:
    from labdata.exchange.pdf.figure import Figure

    kind, width = _chosen(request, "format", _FIGURE_TYPES), int(_chosen(request, "width", _WIDTHS_MM))
    chart = received_chart(_body(request))
    if kind == "csv":
        return "".join(csv_lines(*figure_rows(chart), excel=excel_form())).encode(), _FIGURE_TYPES[kind]
    try:
        return getattr(Figure(chart, width), kind)(), _FIGURE_TYPES[kind]
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        # Each part was sound, but not the whole: a logarithmic axis from zero, or error bars on names.
        raise ValidationError(_("The figure's values do not suit its axes.")) from error


def _table(request: HttpRequest) -> tuple[bytes, str]:
    from labdata.exchange.word.document import table_docx

    kind, table = _chosen(request, "format", ("docx", "tex", "xlsx")), received_table(_body(request))
    if kind == "tex":
        return latex_table(table).encode(), "application/x-tex"
    return (table_docx(table), MEDIA_TYPE) if kind == "docx" else (table_xlsx(table), xlsx_writer.MEDIA_TYPE)


def _chosen(request: HttpRequest, name: str, choices: Collection[str]) -> str:
    if (value := request.GET.get(name, "")) not in choices:
        raise ValidationError(
            _("“{name}” must be one of: {choices}.").format(name=name, choices=", ".join(choices))
        )
    return value


def _body(request: HttpRequest) -> Any:
    content = request.read(MOST_BYTES + 1)
    if len(content) > MOST_BYTES:
        problem = _("This is too large to download: more than {most} MB. Show less, or use an export.")
        raise ValidationError(problem.format(most=MOST_BYTES // 2**20))
    try:
        return json.loads(content)
    except (ValueError, RecursionError):
        raise ValidationError(_("The page did not send JSON.")) from None


def _download(make: Callable[[HttpRequest], tuple[bytes, str]]) -> Callable[[HttpRequest], HttpResponse]:
    @require_POST
    def view(request: HttpRequest) -> HttpResponse:
        try:
            content, media_type = make(request)
        except ValidationError as error:
            return JsonResponse({"error": " ".join(error.messages)}, status=400)
        return HttpResponse(content, media_type, headers={"Content-Disposition": "attachment"})

    return view


urlpatterns = [
    path("downloads/figure/", _download(_figure), name="download-figure"),
    path("downloads/table/", _download(_table), name="download-table"),
]
