"""Print a table with a model's outputs added. Remarks go to standard error."""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from labdata.cli._columns import add_column_flag

if TYPE_CHECKING:
    from labdata.exchange.predictions import PredictedTable


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a key that `labdata models` lists")
    parser.add_argument("table", metavar="TABLE", help="CSV or a workbook, or - for standard input")
    parser.add_argument("--set", action="append", default=[], metavar="OPTION=VALUE", help="a model's option")
    parser.add_argument(
        "--fill",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a value to assume where a row has none",
    )
    add_column_flag(parser)
    parser.add_argument("--sheet", default="", help="a workbook's sheet (default: the first)")
    parser.add_argument("--encoding", help="of a text table, such as cp1252 (default: as found)")
    parser.add_argument("--delimiter", help="comma, semicolon, tab, pipe or space (default: as found)")
    parser.add_argument("--decimal", help="point or comma (default: as found)")


def run(arguments: argparse.Namespace) -> None:
    from analysis.models import get_model
    from labdata.exchange.predictions import predict_table, read_pairs
    from labdata.readers import ReadOptions
    from labdata.readers.tables.meaning.weighing import read_choices
    from labdata.readers.tables.prediction_table import read_prediction_table

    model = get_model(arguments.model)
    options, fill = read_pairs(arguments.set, field="set"), read_pairs(arguments.fill, field="fill")
    data = sys.stdin.buffer.read() if arguments.table == "-" else Path(arguments.table).read_bytes()
    dialect = ReadOptions(arguments.encoding, arguments.delimiter, arguments.decimal)
    table = read_prediction_table(
        data, options=dialect, sheet=arguments.sheet, columns=read_choices(arguments.column)
    )
    predicted = predict_table(model, table, options=options, fill=fill)
    # UTF-8 whatever the console's code page, which may lack the Greek letters of a warning.
    sys.stdout.buffer.write(predicted.as_csv().encode())
    sys.stdout.flush()
    for line in _remarks(predicted):
        print(line, file=sys.stderr)
    predicted.require_a_result()


def _remarks(predicted: "PredictedTable") -> Iterator[str]:
    computed = predicted.prediction.computed
    yield f"{predicted.prediction.model.key}: {computed.sum()} of {len(computed)} rows have a result."
    yield from (f"Note: {remark}" for remark in predicted.notes)
    reasons, warnings = predicted.counts()
    inferred = Counter(f"{key} was {how}." for row in predicted.inferred for key, (_, how) in row.items())
    for title, counts in (("Skipped", reasons), ("Warning", warnings), ("Input", inferred)):
        for remark, count in counts.most_common():
            yield f"{title} ({count} of {len(computed)} rows): {remark}"
    if predicted.unread_columns:
        yield f"Columns that the model does not read: {', '.join(predicted.unread_columns)}"
