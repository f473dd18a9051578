"""A user's table with a model's outputs added. Needs no Django, so the command line can use it."""

import csv
import datetime
import io
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import IO, Any

from analysis.models import Model, Prediction, predict
from analysis.models.prediction import columns_read, is_text
from analysis.notes import InputError, Note, note, plain
from analysis.quantities import Origin
from labdata.exchange.formats.csv_writer import inert
from labdata.readers.formats.cell_marks import Percent
from labdata.readers.log import ReadOptions
from labdata.readers.numbers import is_number, parse_number
from labdata.readers.tables.cells import text_of
from labdata.readers.tables.meaning.weighing import read_choices
from labdata.readers.tables.prediction_table import PredictionTable, read_prediction_table

REMARK_COLUMNS = ("skipped", "warnings", "inferred")
# For the pages and the API, which answer within the request.
MOST_ROWS = 20_000
MOST_BYTES = 8 * 2**20


@dataclass(frozen=True)
class PredictedTable:
    """`names` gives the heading of each added column: its key, unless the table has one of that name."""

    table: PredictionTable
    prediction: Prediction
    names: Mapping[str, str]

    @cached_property
    def notes(self) -> list[Note]:
        """What holds for the whole table."""
        renamed = [
            note(
                "renamed", "The table has its own {key}, so the model's is named {name}.", key=key, name=name
            )
            for key in self.prediction.model.outputs
            if (name := self.names[key]) != key
        ]
        read = columns_read(self.prediction.model)
        return [*self.prediction.model.cautions, *self.table.warnings, *self.table.how_read(read), *renamed]

    @cached_property
    def unread_columns(self) -> list[str]:
        return self.table.unread(columns_read(self.prediction.model))

    @cached_property
    def outputs(self) -> list[list[Any]]:
        """For each row, in the order of the model's outputs; None where there is none."""
        values = self.prediction.values.astype(object)
        return values.where(values.notna(), None).to_numpy().tolist()

    @cached_property
    def inferred(self) -> list[dict[str, tuple[Any, Origin]]]:
        """For each row, the inputs that were estimated or assumed, with the values used."""
        weak = {k: Origin(how) for k, how in self.table.origins.items() if how in ("estimated", "assumed")}
        found = [
            {key: (cells[self.table.headings.index(key)], how) for key, how in weak.items()}
            for cells in self.table.rows
        ]
        for rule, rows in self.prediction.filled:
            if rule.origin and rule.target in self.prediction.inputs:
                used = self.prediction.inputs[rule.target].tolist()
                for row in (rows & self.prediction.computed).nonzero()[0]:
                    found[row][rule.target] = (used[row], rule.origin)
        return found

    def counts(self) -> tuple[Counter[Note], Counter[Note]]:
        """How many rows have each reason for no result, and how many each warning."""
        rows = range(len(self.table.rows))
        reasons = Counter(reason for row in rows for reason in self.prediction.reasons(row))
        return reasons, Counter(warning for row in rows for warning in self.prediction.warnings_of(row))

    def require_a_result(self) -> None:
        if not self.prediction.computed.any():
            reason = self.counts()[0].most_common(1)[0][0]
            for doubt in self.table.doubts(columns_read(self.prediction.model))[:3]:
                reason = Note("two_notes", "{first} {second}", {"first": reason, "second": doubt})
            raise InputError("no_result", "No row has a result. {reason}", reason=reason)

    def as_csv(self, say: Callable[[Note], str] = str, *, for_spreadsheet: bool = False) -> str:
        """With the table's own delimiter and decimal mark. `say` puts a note into words."""
        out = io.StringIO()
        writer = csv.writer(out, delimiter=self.table.delimiter, lineterminator="\n")
        own = _inert if for_spreadsheet else str
        writer.writerow([*map(own, self.table.headings), *self.names.values()])
        words: dict[int, str] = {}

        def sentences(notes: Iterable[Note]) -> str:
            return " | ".join(words.get(id(n)) or words.setdefault(id(n), plain(say(n))) for n in notes)

        for row, cells in enumerate(self.table.rows):
            inferred = self.inferred[row].items()
            warnings = (
                [*self.notes, *self.prediction.warnings_of(row)] if self.prediction.computed[row] else []
            )
            writer.writerow(
                [
                    *(own(self._written(cell, ".15g")) for cell in cells),
                    *(self._written(value, ".8g") for value in self.outputs[row]),
                    own(sentences(self.prediction.reasons(row))),
                    own(sentences(warnings)),
                    ", ".join(f"{key}={self._written(used, '.6g')} ({how})" for key, (used, how) in inferred),
                ]
            )
        return out.getvalue()

    def _written(self, cell: Any, digits: str) -> str:
        if isinstance(cell, Percent):
            return text_of(cell).replace(".", self.table.decimal)
        if isinstance(cell, float):
            return format(cell, digits).replace(".", self.table.decimal)
        return "" if cell is None else cell.isoformat() if isinstance(cell, datetime.date) else str(cell)


def predict_table(
    model: Model,
    table: PredictionTable,
    *,
    options: Mapping[str, Any] | None = None,
    fill: Mapping[str, Any] | None = None,
) -> PredictedTable:
    frame = table.frame(columns_read(model))
    assumed = {key: value if is_text(key) else _number_or_text(value) for key, value in (fill or {}).items()}
    settings = {
        option.key: _number_or_text(options[option.key])
        for option in model.options
        if options and option.key in options and not option.choices
    }
    prediction = predict(model, frame, {**(options or {}), **settings}, fill=assumed)
    taken = {heading.strip().lower() for heading in table.headings}
    names = {}
    for key in (*model.outputs, *REMARK_COLUMNS):
        tries = (key, f"{key}_{model.key}", *(f"{key}_{model.key}_{n}" for n in range(2, len(taken) + 2)))
        names[key] = next(name for name in tries if name not in taken)
    return PredictedTable(table, prediction, names)


def read_upload(
    file: IO[bytes], options: ReadOptions | None = None, columns: Iterable[str] = ()
) -> PredictionTable:
    data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise InputError(
            "file_too_large",
            "The limit here is {limit} MB. Split the table, or use “labdata predict”.",
            field="file",
            limit=MOST_BYTES // 2**20,
        )
    table = read_prediction_table(data, options=options, columns=read_choices(columns))
    check_rows(len(table.rows))
    return table


def check_rows(count: int, most: int = MOST_ROWS) -> None:
    if count > most:
        raise InputError(
            "too_many_rows",
            "The table has {count} rows and the limit here is {most}. Split it, or use “labdata predict”.",
            count=count,
            most=most,
        )


def read_pairs(texts: Iterable[str], *, field: str) -> dict[str, str]:
    """Typed `key=value` pairs."""
    pairs: dict[str, str] = {}
    for text in texts:
        key, _, value = (part.strip() for part in text.partition("="))
        if not key or not value or key in pairs:
            raise InputError(
                "bad_pair", "Write each name once, as name=value, not “{text}”.", field=field, text=text
            )
        pairs[key] = value
    return pairs


def _number_or_text(value: Any) -> Any:
    """A typed number, with either decimal mark. What is none, or is like `1,500`, stays for the error."""
    if value is None or isinstance(value, bool):
        return value if value is None else str(value)
    point, comma = parse_number(str(value), "."), parse_number(str(value), ",")
    if point is not None and ("," not in str(value) or comma is None):
        return point
    return comma if point is None and comma is not None else str(value)


def _inert(cell: str) -> str:
    # The table's own numbers come back as the texts that they were.
    return cell if cell == "-" or is_number(cell) else inert(cell)
