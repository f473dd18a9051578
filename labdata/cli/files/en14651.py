"""Give a notched prism's f_L and f_R1 to f_R4 (EN 14651) from its machine log."""

import argparse
import json
from typing import TYPE_CHECKING, Any

from analysis.notes import InputError, Note, note, plain
from analysis.options import clean_options
from analysis.quantities import QUANTITIES
from labdata.cli.files._log_file import add_log_arguments, read_given_log

if TYPE_CHECKING:
    from analysis.standards.registry import Evaluation
    from labdata.readers import Log, LogSeries, Mapped

_STRENGTHS = ("fl_mpa", "fr1_mpa", "fr2_mpa", "fr3_mpa", "fr4_mpa")
_FLAGS = {"load_kn": "--load", "cmod_mm": "--cmod", "deflection_mm": "--deflection"}
_REMEDIES = {
    "remove_toe": "take off the gauge's movement during seating",
    "tare": "count the load before the test as zero",
    "join": "read the parts of a paused test as one curve",
    "close_step": "close the steps of a gauge that slipped or was zeroed again",
    "keep_step": "keep a step back of the gauge as a real movement",
}


def configure(parser: argparse.ArgumentParser) -> None:
    add_log_arguments(parser)
    parser.epilog = "COLUMNS are names or numbers from 1: 2+3 is a sum, 5,6 a mean, 4-5 a difference."
    parser.add_argument("--series", help="which specimen of the file, by name or by number from 1")
    parser.add_argument("--load", metavar="COLUMNS", help="the load")
    gauge = parser.add_mutually_exclusive_group()
    gauge.add_argument("--cmod", metavar="COLUMNS", help="the crack mouth opening")
    gauge.add_argument("--deflection", metavar="COLUMNS", help="the midspan deflection, if there is no CMOD")
    parser.add_argument("--load-unit", metavar="UNIT", help="the load's unit in the file, such as N or kN")
    parser.add_argument("--cmod-unit", metavar="UNIT", help="the CMOD's or deflection's unit in the file")
    parser.add_argument("--width", metavar="MM", type=millimetres, help="b (default: 150)")
    parser.add_argument("--hsp", metavar="MM", type=millimetres, help="depth above the notch (default: 125)")
    parser.add_argument("--span", metavar="MM", type=millimetres, help="between supports (default: 500)")
    parser.add_argument("--gauge-offset", metavar="MM", type=millimetres, help="gauge axis below the prism")
    remedies = parser.add_argument_group("remedies, for the mishaps that a warning names")
    for key, explanation in _REMEDIES.items():
        remedies.add_argument(_flag(key), action="store_true", help=explanation)


def _flag(remedy: str) -> str:
    return "--" + remedy.replace("_", "-")


def millimetres(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise argparse.ArgumentTypeError(f"“{text}” is not a number of millimetres") from None


def evaluate_log(
    arguments: argparse.Namespace, *, h_mm: float | None = None
) -> tuple["LogSeries", "Mapped", dict[str, float], "Evaluation", list[str]]:
    """The series, its channels, the sizes that were given, the evaluation and every warning."""
    from analysis.standards.examining.findings import not_said_better
    from analysis.standards.registry import get_test_kind
    from labdata.readers import apply_mapping

    log = read_given_log(arguments, join=arguments.join)
    series = _choose_series(log, arguments.series)
    remedies = [key for key in _REMEDIES if getattr(arguments, key)]
    mapping = {"channels": _settle_channels(series, arguments), "remedies": remedies}
    try:
        mapped = apply_mapping(series.columns, series.values, mapping)
    except InputError as error:
        if error.note.code not in ("unit_needed", "wrong_unit"):
            raise
        flag = "--load-unit" if error.note.values["key"] == "load_kn" else "--cmod-unit"
        scales = [found for found in series.warnings if found.code == "unknown_scale"]
        if scales:
            raise InputError("unscaled", "{question}", question=scales[0]) from error
        raise _needs(error.note, flag) from error
    sizes = {"b_mm": arguments.width, "hsp_mm": arguments.hsp, "span_mm": arguments.span, "h_mm": h_mm}
    sizes = {key: size for key, size in sizes.items() if size is not None}
    kind = get_test_kind("en14651")
    options = clean_options(kind.options, {"gauge_offset_mm": arguments.gauge_offset})
    evaluation = mapped.evaluated(kind, sizes, options)

    # The mapping has settled the load's unit, and the evaluation counts the blank rows itself.
    notes = [
        n for n in (*series.warnings, *mapped.warnings) if n.code not in ("load_unit_unknown", "blank_rows")
    ]
    warnings = list(
        map(with_flag, (*log.warnings, *not_said_better(notes, evaluation), *evaluation.warnings))
    )
    warnings += [
        f"The file gives {key} = {series.hints[key]:g}, which was not used. Give it with {flag}."
        for key, flag in (("b_mm", "--width"), ("hsp_mm", "--hsp"), ("span_mm", "--span"))
        if key in series.hints and key not in sizes
    ]
    return series, mapped, sizes, evaluation, warnings


def run(arguments: argparse.Namespace) -> None:
    from analysis.standards.examining.findings import is_finding

    series, mapped, _sizes, evaluation, warnings = evaluate_log(arguments)
    if arguments.json:
        report = {
            **evaluation.values,
            "warnings": warnings,
            "series": series.name,
            "mapping": mapped.resolved,
        }
        print(json.dumps(report, indent=2, allow_nan=False))
        return
    used = "; ".join(f"{key} = {channel['columns']}" for key, channel in mapped.resolved["channels"].items())
    print(f"{series.name}: {series.rows} rows, columns {used}")
    has_mishap = any(map(is_finding, evaluation.warnings))
    for key in _STRENGTHS:
        stress, load = evaluation.values[key], evaluation.values[key.replace("_mpa", "_kn")]
        value = (
            ("blank" if has_mishap else "not reached")
            if stress is None
            else f"{stress:6.2f} MPa  {load:8.3f} kN"
        )
        print(f"  {plain(QUANTITIES[key].symbol):5} {value}")
    for warning in warnings:
        print(f"Warning: {warning}")


def with_flag(warning: Note) -> str:
    from analysis.standards.examining.findings import offered_remedies

    advice = (f"To {_REMEDIES[key]}, give {_flag(key)}." for key in offered_remedies([warning]))
    return " ".join([str(warning), *advice])


def _needs(question: Note, flag: str) -> InputError:
    return InputError("flag_needed", "{question} Give {flag}.", question=question, flag=flag)


def _choose_series(log: "Log", wanted: str | None) -> "LogSeries":
    if wanted is None and len(log.series) == 1:
        return log.series[0]
    by_name = {series.name: series for series in log.series}
    by_number = {str(number): series for number, series in enumerate(log.series, 1)}
    found = (by_name | by_number).get(wanted or "")
    if found is None:
        raise InputError(
            "which_series",
            "Choose one of the file's series with --series: {known}. "
            "If they are parts of one test, give --join.",
            known=", ".join(f"{number} ({series.name})" for number, series in by_number.items()),
        )
    return found


def _settle_channels(series: "LogSeries", arguments: argparse.Namespace) -> dict[str, Any]:
    """The proposed channels with the flags laid over them. Stops at a question that no flag has answered."""
    from labdata.readers import propose_mapping

    proposal = propose_mapping(series)
    proposed = proposal.mapping["channels"]
    has_only_deflection = not arguments.cmod and "cmod_mm" not in proposed and "deflection_mm" in proposed
    gauge = "deflection_mm" if arguments.deflection or has_only_deflection else "cmod_mm"
    given = {"load_kn": arguments.load, gauge: arguments.cmod or arguments.deflection}

    open_questions = []
    for question in proposal.questions:
        key = question.values.get("key")
        if question.code == "ambiguous_decimal":
            open_questions.append(_needs(question, "--decimal"))
        elif key == "load_kn" and "unit" in question.values and not given[key]:
            # No flag turns a stress into a force.
            open_questions.append(InputError("no_force", "{question}", question=question))
        elif key in given and not given[key] and question.code != "which_unit":
            flag = "--cmod or --deflection" if question.code == "which_gauge" else _FLAGS[key]
            open_questions.append(_needs(question, flag))
    if not open_questions and not given[gauge] and gauge not in proposed:
        no_gauge = note(
            "no_gauge", "No column of readings is named as CMOD or deflection; crosshead travel is neither."
        )
        open_questions.append(_needs(no_gauge, "--cmod or --deflection"))
    if open_questions:
        # A column may be missing because its cells could not be read.
        causes = [found for found in series.warnings if found.code in ("unreadable_cells", "no_signal_value")]
        raise InputError(
            "open_questions", "{questions}", questions="\n".join(map(str, [*open_questions, *causes]))
        )

    units = {"load_kn": arguments.load_unit, gauge: arguments.cmod_unit}
    channels = {key: {"columns": given[key] or proposed[key]["columns"], "unit": units[key]} for key in given}
    if "time_s" in proposed:
        channels["time_s"] = proposed["time_s"]
    if has_only_deflection and not arguments.deflection and "support_mm" in proposed:
        channels["support_mm"] = proposed["support_mm"] | {"unit": arguments.cmod_unit}
    return channels
