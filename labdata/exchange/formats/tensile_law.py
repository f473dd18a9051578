"""A tensile law as a file."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from analysis.tensile_law.exports import LawExport
from labdata.exchange.formats.csv_writer import csv_lines

_ENDINGS = {"csv": "csv", "abaqus": "inp", "opensees": "py"}


def law_file(export: LawExport, form: str, *, name: str, excel: str = "") -> HttpResponse:
    """`form` is csv, abaqus or opensees."""
    if form == "csv":
        text = "".join(csv_lines(*export.table(), excel=excel))
    else:
        text = export.abaqus() if form == "abaqus" else export.opensees()
    media_type = "text/csv" if form == "csv" else "text/plain"
    saved_as = content_disposition_header(True, f"{name}.{_ENDINGS[form]}")
    return HttpResponse(text, f"{media_type}; charset=utf-8", headers={"Content-Disposition": saved_as})
