"""Show what the reader sees in a machine log."""

import argparse
import json
from typing import TYPE_CHECKING, Any

from labdata.cli.files._log_file import add_log_arguments, read_given_log

if TYPE_CHECKING:
    from labdata.readers import Log, LogSeries


def configure(parser: argparse.ArgumentParser) -> None:
    add_log_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    report = _report(read_given_log(arguments))
    if arguments.json:
        print(json.dumps(report, indent=2, allow_nan=False))
        return
    print(", ".join(f"{key} {value}" for key, value in report["dialect"].items() if value))
    for number, series in enumerate(report["series"], 1):
        _print_series(number, series)
    for warning in report["warnings"]:
        print(f"Warning: {warning}")


def _report(log: "Log") -> dict[str, Any]:
    warnings = [str(warning) for warning in log.warnings]
    for series in log.series:
        prefix = f"{series.name}: " if len(log.series) > 1 else ""
        warnings += [f"{prefix}{warning}" for warning in series.warnings]
    return {"series": list(map(_describe, log.series)), "warnings": warnings, "dialect": log.dialect}


def _describe(series: "LogSeries") -> dict[str, Any]:
    from labdata.readers import propose_mapping

    proposal = propose_mapping(series)
    return {
        "name": series.name,
        "rows": series.rows,
        "channels": [
            {
                "name": column.name,
                "unit": column.unit,
                "role": column.role,
                "min": column.minimum,
                "max": column.maximum,
                "source_unit": column.source_unit,
            }
            for column in series.columns
        ],
        "hints": series.hints,
        "left_out": [str(reason) for reason in series.left_out],
        "mapping": proposal.mapping,
        "questions": [str(question) for question in proposal.questions],
    }


def _print_series(number: int, series: dict[str, Any]) -> None:
    print(f"\nSeries {number}: {series['name']}, {series['rows']} rows")
    table = [("#", "name", "role", "min", "max", "unit", "in the file")]
    for place, channel in enumerate(series["channels"], 1):
        low, high = ("" if channel[end] is None else f"{channel[end]:.6g}" for end in ("min", "max"))
        table.append(
            (str(place), channel["name"], channel["role"], low, high, channel["unit"], channel["source_unit"])
        )
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        cells = (f"{cell:{side}{width}}" for cell, side, width in zip(row, "><<>><<", widths, strict=True))
        print("  " + "  ".join(cells).rstrip())
    proposed = {key: channel["columns"] for key, channel in series["mapping"]["channels"].items()}
    for title, pairs in (("Found in the settings", series["hints"]), ("Proposed", proposed)):
        if pairs:
            print(f"  {title}: " + "; ".join(f"{key} = {value}" for key, value in pairs.items()))
    for title, key in (("Left out", "left_out"), ("Question", "questions")):
        for text in series[key]:
            print(f"  {title}: {text}")
