"""Offers the specimen's name, sizes and date of test that titles and settings give."""

import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from labdata.readers.formats.grid import Row
from labdata.readers.meaning.labels import DATE, SPECIMEN, fold, split_label
from labdata.readers.numbers import detect_decimal, is_number, parse_number
from labdata.readers.units import LENGTH, find_unit, is_unit

_SEARCHED_ROWS = 300
_SIZES = {
    "hsp_mm": "hsp|h sp|ligament(?: height| depth)?|(?:height|depth) above notch",
    "b_mm": "b|width|(?:proben)?breite|ancho|anchura|largeur|larghezza|largura|szerokosc",
    "h_mm": "h|a 0|height|depth|thickness|(?:proben)?(?:hohe|dicke)|alto|altura|canto|espesor|hauteur"
    "|epaisseur|altezza|spessore|espessura|wysokosc|grubosc",
    "span_mm": "(?:support )?span(?: length)?|stutzweite|spannweite|auflagerabstand|luz|vano|portee|luce|vao"
    "|rozpietosc|rozstaw podpor",
    "diameter_mm": "diameter|(?:proben)?durchmesser|diametro|diametre|srednica",
    "length_mm": "length|(?:proben)?lange|longitud|largo|longueur|lunghezza|comprimento|dlugosc",
    "mass_kg": "mass|weight|masse|gewicht|masa|peso|poids|massa|waga",
}
_SIZE_NAMES = {key: re.compile(rf"(?:{names})(?: [a-z]{{1,3}})?(?: 0)?") for key, names in _SIZES.items()}
_MASS_UNITS = {"kg": 1.0, "g": 1e-3, "lb": 0.45359237}
_FILLERS = re.compile(r"\b(?:of|the|de|del|della|la|le|l|da|do|du|der)\b")
_NAME_WORDS = re.compile(
    r"\b(?:name|id|label|no|nr|n|number|code|designation|aktuelle|bezeichnung|nombre|etiqueta|codigo|nom|nome"
    r"|numero|nazwa|numer|oznaczenie|identifi[a-z]*)\b"
)
_TEST_WORDS = re.compile(
    r"\b(?:test(?:ed|ing)?|start|clock|time|on|uhrzeit|ensayo|inicio|hora|essai|heure|prova|ensaio|badania)\b"
)
_TEST_DATES = ("date", "datum", "prufdatum", "versuchsdatum", "fecha", "data")
_DATE = re.compile(r"(\d{1,4})([-./])(\d\d?)\2(\d{4}|\d\d?)(?!\d)")
_QUANTITY = re.compile(r"([-+]?[\d.,]+)\s*(.*)")


def is_setting_name(word: str) -> bool:
    words = fold(word)
    return len(words) > 3 and bool(SPECIMEN.search(words) or _size_key(words))


def find_hints(rows: Sequence[Row], *, bare_sizes_are_mm: bool) -> dict[str, Any]:
    rows = rows[-_SEARCHED_ROWS:]
    return hints_from([*_settings(rows), *_single_results(rows)], bare_sizes_are_mm=bare_sizes_are_mm)


def hints_from(settings: Iterable[tuple[str, str, str]], *, bare_sizes_are_mm: bool) -> dict[str, Any]:
    """Hints from (name, value, unit). The first setting that gives a hint wins."""
    hints: dict[str, Any] = {}
    for label, value, unit in settings:
        # Some programs put the group first: "Specimen properties : Width".
        name, own_unit = split_label(label.strip(" :=#").rpartition(" : ")[2])
        words = " ".join(_FILLERS.sub("", fold(name)).split())
        # Where a value is missing, the next cell is the next label.
        if not value or not words or value.rstrip().endswith((":", "=")):
            continue
        is_a_name = SPECIMEN.search(words) and not _NAME_WORDS.sub("", SPECIMEN.sub("", words)).strip()
        if is_a_name or words == "test run":
            hints.setdefault("specimen", value[:100])
        elif DATE.search(words) or words in ("seit", "tested on"):
            is_test_date = _TEST_WORDS.sub("", words).strip() in (*_TEST_DATES, "seit", "")
            if is_test_date and (day := _unambiguous_date(value)):
                hints.setdefault("tested_on", day.isoformat())
        elif (key := _size_key(words)) and (size := _size(key, value, own_unit or unit, bare_sizes_are_mm)):
            hints.setdefault(key, size)
    return hints


def _size_key(words: str) -> str | None:
    words = " ".join(SPECIMEN.sub("", words).split())
    return next((key for key, names in _SIZE_NAMES.items() if names.fullmatch(words)), None)


def _settings(rows: Sequence[Row]) -> Iterator[tuple[str, str, str]]:
    for row in rows:
        cells = [cell for cell in row.cells[:40] if cell]
        if len(cells) > 1 and (len(cells) == 2 or is_number(cells[1]) or cells[0].endswith(":")):
            yield cells[0], cells[1], cells[2] if len(cells) > 2 and is_unit(cells[2]) else ""
        # A line of prose is split wherever it happens to hold the delimiter.
        is_prose = len(cells) > 1 and row.text.split() == cells
        for cell in [row.text.strip()] if is_prose else cells:
            if found := re.fullmatch(r"(seit) (.+)|([^:=]{1,60})[:=]\s*(.+)", cell):
                yield found.group(1) or found.group(3), found.group(2) or found.group(4), ""


def _single_results(rows: Sequence[Row]) -> Iterator[tuple[str, str, str]]:
    """The settings of a table with names, perhaps units, and just one row."""

    def has_numbers(at: int) -> bool:
        return at < len(rows) and sum(map(is_number, rows[at].cells[:40])) > 1

    for at, row in enumerate(rows):
        if at and has_numbers(at) and not has_numbers(at - 1) and not has_numbers(at + 1):
            has_units = at > 1 and all(is_unit(cell) for cell in rows[at - 1].cells[:40] if cell)
            for column, name in enumerate(rows[at - 1 - has_units].cells[:40]):
                yield name, row.cell(column), rows[at - 1].cell(column) if has_units else ""


def _size(key: str, value: str, unit_text: str, bare_sizes_are_mm: bool) -> float | None:
    found = _QUANTITY.fullmatch(value)
    if not found:
        return None
    # In a size, three digits after a point are decimals; after a comma they may be thousands.
    decimal = detect_decimal([found.group(1)]) or ("." if "." in value and key != "mass_kg" else None)
    unit_text = (found.group(2) or unit_text).strip("()[] ")
    if key == "mass_kg":
        factor = _MASS_UNITS.get(unit_text.lower())
        decimal = decimal or (("," if "," in value else ".") if factor == 1 else None)
    elif unit := find_unit(unit_text):
        factor = unit.factor if unit.base == LENGTH else None
    else:
        factor = 1.0 if bare_sizes_are_mm and not unit_text else None
    number = parse_number(found.group(1), decimal) if decimal else None
    return round(number * factor, 6) if number and factor and number > 0 else None


def _unambiguous_date(value: str) -> datetime.date | None:
    serial = parse_number(value.replace(",", "."))
    if serial is not None:
        return (
            datetime.date(1899, 12, 30) + datetime.timedelta(int(serial)) if 30000 < serial < 70000 else None
        )
    found = _DATE.match(value)
    if not found:
        return None
    first, second, third = (int(found.group(group)) for group in (1, 3, 4))
    if len(found.group(1)) == 4:
        readings = {(first, second, third)}
    elif len(found.group(4)) < 4:
        return None
    else:
        # Dates with points are written day first everywhere.
        readings = {(third, second, first)} | ({(third, first, second)} if found.group(2) != "." else set())
    dates = []
    for reading in readings:
        try:
            dates.append(datetime.date(*reading))
        except ValueError:
            continue
    return dates[0] if len(dates) == 1 else None
