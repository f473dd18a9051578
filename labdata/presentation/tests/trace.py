"""Where a test's numbers come from: the file, the mapping, the settings, the sizes and the software."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from analysis.options import Option
from analysis.quantities import QUANTITIES
from analysis.standards.examining.findings import REMEDIES
from labdata.display.blocks import Block, Cell, Fact, Facts, Table, Text
from labdata.display.text import decimal_mark, is_blank, message, number, shown, title
from labdata.readers import ColumnInfo
from labdata.readers.log import column_title
from labdata.readers.meaning.expressions import parse_columns
from labdata.records.models import Series, Specimen, Test

_CHOICES = {"setup": dict(Specimen.Setup.choices), "kind": dict(Specimen.Kind.choices)}


def trace_blocks(test: Test) -> list[Block]:
    version = Fact(_("Evaluated with"), f"labdata {test.software_version}")
    if test.series:
        source: list[Block] = [
            Facts([*file_facts(test.series), version]),
            Text(f"SHA-256 {test.series.raw_file_id}", "formula"),
            _mapping_table(test, test.series),
            Facts([Fact(_("Remedy"), _(REMEDIES[key])) for key in test.mapping.get("remedies") or ()]),
            left_out_table(test.series),
        ]
    elif test.load_kn:
        source = [Facts([Fact(_("Typed peak load"), f"{input_text('', test.load_kn)}\u00a0kN"), version])]
    elif test.inputs:
        source = [
            Text(_("The results were entered as reported. Those left out follow from the loads.")),
            Facts([version]),
        ]
    else:
        return [Text(_("The results were entered as reported. Nothing was worked out from a reading."))]
    settings = [
        [_(option.label) + (f" ({option.unit})" if option.unit else ""), _setting(option, test.parameters)]
        for option in test.standard.options
    ]
    used = [[title(key), input_text(key, value)] for key, value in test.inputs.items()]
    return [
        *source,
        Table([_("Value"), ""], used, _("Specimen values used")),
        Table([_("Setting"), ""], settings, _("Settings")),
    ]


def file_facts(series: Series) -> list[Fact]:
    return [
        Fact(_("Raw file"), series.file_name, _("{size} bytes").format(size=series.raw_file.size)),
        Fact(
            _("Series"),
            Cell(series.name, series.get_absolute_url()),
            _("{rows} rows").format(rows=series.rows),
        ),
    ]


def left_out_table(series: Series) -> Table:
    rows = [[message(cause)] for cause in series.left_out]
    return Table([_("Cause")], rows, _("Lines of the file that were left out"))


def input_text(key: str, value: Any) -> str:
    """With every digit that was typed: 150.4 mm must not read as 150."""
    if is_blank(value):
        return _("not given")
    if isinstance(value, float):
        return f"{value:.7g}".replace(".", decimal_mark())
    return str(_CHOICES.get(key, {}).get(value) or shown(value))


def _setting(option: Option, parameters: Mapping[str, Any]) -> str:
    value = option.clean(parameters.get(option.key))
    return _(option.choices[value]) if option.choices else input_text("", value)


def _mapping_table(test: Test, series: Series) -> Table:
    mapping = test.resolved_mapping
    columns = [ColumnInfo(**column) for column in series.columns]
    rows = [
        [
            title(key),
            _columns_in_words(channel["columns"], columns),
            channel["unit"] or _("each column's own"),
            _("reversed") if channel["sign"] == "-" else _("as logged"),
            f"{number(channel['zero'])}\u00a0{QUANTITIES[key].unit}".strip()
            if channel["zero"]
            else _("nothing"),
        ]
        for key, channel in mapping.get("channels", {}).items()
    ]
    first, last = mapping.get("first_row") or 1, mapping.get("last_row") or series.rows
    trim = _("Rows {first} to {last} of the series were used. Rows trimmed away: {count}.")
    return Table(
        [_("Channel"), _("From columns"), _("Read as"), _("Sign"), _("Subtracted as zero")],
        rows,
        _("Mapping"),
        trim.format(first=first, last=last, count=series.rows - (last - first + 1)),
    )


def _columns_in_words(expression: str, columns: list[ColumnInfo]) -> str:
    words = []
    for term in parse_columns(expression, columns):
        names = ", ".join(column_title(index, columns[index].name) for index in term.columns)
        text = _("mean of columns {names}") if len(term.columns) > 1 else _("column {names}")
        words += ["+" if term.sign > 0 else "−", text.format(names=names)]
    return " ".join(words[1:])
