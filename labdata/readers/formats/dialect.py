"""Finds the delimiter and the decimal mark of a text, from lines all over it."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from analysis.notes import InputError, Note, note
from labdata.readers.formats.decoding import Text
from labdata.readers.log import ReadOptions
from labdata.readers.numbers import detect_decimal, is_number

DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
DECIMALS = {"point": ".", "comma": ","}
# In columns of fixed width, a long negative number touches the one before it.
TOUCHING = r"([.,]\d+)(?=-\d+[.,]\d)"

_SAMPLE_PLACES = 12
_SAMPLE_LINES = 8
_WINDOW = 1 << 14
_DECLARED = re.compile(r'"?sep=([\t;|, ])', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_CLOCK_OR_UNIT = re.compile(
    r"(?:[-./0-9]{6,10}[ T])?\d+:\d\d[0-9:.,]*(?: ?[AP]M)?|([-+0-9.,]+) ?[a-zA-Zµ%]{1,3}"
)


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    decimal: str
    warnings: tuple[Note, ...] = ()


def name_of(mark: str, names: dict[str, str]) -> str:
    return next(name for name, known in names.items() if known == mark)


def chosen(given: str | None, names: dict[str, str], field: str) -> str | None:
    """The character that the user asked for, by itself or by name."""
    if not given:
        return None
    mark = names.get(given.lower(), "\t" if given == "\\t" else given)
    if mark not in names.values():
        raise InputError(
            "bad_choice",
            "{option} must be one of {choices}, not “{value}”.",
            field=field,
            option=field,
            choices=", ".join(names),
            value=given,
        )
    return mark


def declared_delimiter(first_line: str) -> str | None:
    """The delimiter of a `sep=;` line, which is written for spreadsheets."""
    found = _DECLARED.match(first_line)
    return found.group(1) if found else None


def split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        cells = re.findall(r'(?:"[^"]*"|[^ \t])+', re.sub(TOUCHING, r"\1 ", line))
    elif '"' in line and line.count('"') % 2 == 0 and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return [cell.strip().strip('"').strip() for cell in cells]


def find_dialect(text: Text, options: ReadOptions) -> Dialect:
    lines = _sample(text)
    decimal = chosen(options.decimal, DECIMALS, "decimal")
    delimiter = chosen(options.delimiter, DELIMITERS, "delimiter")
    delimiter = delimiter or declared_delimiter(lines[0] if lines else "") or _best_delimiter(lines, decimal)
    rows = [split_line(line, delimiter)[:200] for line in lines]
    numbers = [[number for cell in row if (number := _number_in(cell))] for row in rows]
    # Settings may be written with another mark than the readings.
    cells = [cell for row in numbers if len(row) > 1 for cell in row] or [c for row in numbers for c in row]
    decimal = decimal or detect_decimal(cells)
    if decimal:
        return Dialect(delimiter, decimal)
    return Dialect(delimiter, *guess_decimal(cells, comma_is_taken=delimiter == ","))


def guess_decimal(cells: list[str], *, comma_is_taken: bool = False) -> tuple[str, tuple[Note, ...]]:
    """The likelier mark where every marked number is like `1,234`, and the doubt that remains."""
    marked = [cell for cell in cells if "," in cell or "." in cell]
    mark = Counter("," if "," in cell else "." for cell in marked).most_common(1)[0][0]
    if mark == "." and (comma_is_taken or len(marked) == len(cells)):
        return ".", ()
    decimal = "." if comma_is_taken else mark
    example = next(cell for cell in marked if mark in cell)
    return decimal, (ambiguous_decimal(example, example.replace(mark, "." if mark == decimal else "")),)


def ambiguous_decimal(example: str, value: str) -> Note:
    return note(
        "ambiguous_decimal",
        "The file does not show whether the mark in “{example}” is a decimal mark or parts thousands. "
        "It was read as {value}. State the decimal mark to be sure.",
        example=example,
        value=value,
    )


def _sample(text: Text) -> list[str]:
    size = text.end - text.start
    if size <= _WINDOW:
        lines = [line for line in text.data[text.start : text.end].splitlines() if line.strip()]
        lines = lines[:: len(lines) // 200 + 1]
    else:
        lines = text.data[text.start : text.start + _WINDOW].splitlines()[:2]
        for place in range(_SAMPLE_PLACES):
            start = text.start + size * place // _SAMPLE_PLACES
            for window in (_WINDOW, 16 * _WINDOW):
                whole_lines = text.data[start : min(text.end, start + window)].splitlines()[1:-1]
                if whole_lines:
                    break
            lines += [line for line in whole_lines if line.strip()][:_SAMPLE_LINES]
    return [text.decode(line[:2000]) for line in lines]


def _number_in(cell: str) -> str:
    """The cell if it is a number, the number before a unit, "0" for a clock time, or else nothing."""
    if is_number(cell):
        return cell
    found = _CLOCK_OR_UNIT.fullmatch(cell)
    number = (found.group(1) or "0") if found else ""
    return number if is_number(number) else ""


def _best_delimiter(lines: list[str], decimal: str | None) -> str:
    def score(delimiter: str) -> float:
        # Between cells that tabs or semicolons part, commas and spaces belong to the values.
        stronger = {",": "\t;|", " ": ";|"}.get(delimiter, "")
        total = 0.0
        for line in lines:
            bare = _QUOTED.sub("", line).strip("\t;| ")
            if (delimiter in line or delimiter == " ") and not any(mark in bare for mark in stronger):
                cells = [cell for cell in split_line(line, delimiter)[:30] if cell]
                numbers = sum(bool(_number_in(cell)) for cell in cells)
                total += numbers / len(cells) if numbers > 1 else 0
        return total

    scores = dict.fromkeys(DELIMITERS.values(), 0.0)
    for delimiter in scores:
        if max(scores.values()) < 0.95 * len(lines):
            scores[delimiter] = score(delimiter)
    if scores["\t"] > 0.5 * scores[" "]:
        scores[" "] = 0
    best = max(scores, key=scores.__getitem__)
    texts = [line for line in lines if not is_number(line)]
    is_one_column = len(texts) < len(lines) / 2 and (texts or decimal == ",")
    if best == "," and is_one_column and not any("," in line for line in texts):
        return "\t"
    return best if scores[best] else steadiest_delimiter(lines)


def steadiest_delimiter(lines: list[str]) -> str:
    """The delimiter that parts most lines into the same number of cells, whatever they hold."""

    def score(delimiter: str) -> int:
        widths = Counter(len(split_line(line, delimiter)) for line in lines)
        return max((count for width, count in widths.items() if width > 1), default=0)

    return max("\t;|,", key=score)
