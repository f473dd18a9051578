"""Find a notched prism's stress-opening law from its EN 14651 log, by inverse analysis."""

import argparse
import csv
import json
import sys
from typing import TYPE_CHECKING

from analysis.notes import InputError, Note, plain
from analysis.quantities import QUANTITIES
from labdata.cli.files import en14651

if TYPE_CHECKING:
    from analysis.tensile_law.fitting import FittedLaw


def configure(parser: argparse.ArgumentParser) -> None:
    en14651.configure(parser)
    length = en14651.millimetres
    law = parser.add_argument_group("the law")
    law.add_argument("--depth", metavar="MM", type=length, help="the prism's whole depth (default: 150)")
    law.add_argument(
        "--ft", metavar="MPA", type=_stress, help="a measured tensile strength (default: fitted)"
    )
    law.add_argument("--hinge", metavar="MM", type=length, help="the hinge's length (default: half of --hsp)")
    law.add_argument("--export", choices=("abaqus", "opensees", "csv"), help="print the law in this format")
    law.add_argument("--element-size", metavar="MM", type=length, help="export strains, not openings")
    law.add_argument("--modulus", metavar="MPA", type=_stress, help="E in the export (default: 30000)")


def _stress(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise argparse.ArgumentTypeError(f"“{text}” is not a number of megapascals") from None


def run(arguments: argparse.Namespace) -> None:
    from analysis.tensile_law.evidence import evidence_of
    from analysis.tensile_law.fitting import fit_law
    from analysis.tensile_law.sampling import samples_of
    from analysis.tensile_law.toughness import toughness_of

    if arguments.export and arguments.json:
        raise InputError("two_outputs", "Give --json or --export, not both.")
    if not arguments.export and (arguments.element_size, arguments.modulus) != (None, None):
        raise InputError("export_needed", "--element-size and --modulus go with --export.")
    series, mapped, sizes, evaluation, warnings = en14651.evaluate_log(arguments, h_mm=arguments.depth)
    try:
        evidence = evidence_of(evaluation, sizes)
        law = fit_law(samples_of(evidence), ft_mpa=arguments.ft, hinge_mm=arguments.hinge)
    except InputError as error:
        cause = error.note.values.get("cause")
        text = en14651.with_flag(cause if isinstance(cause, Note) else error.note)
        raise InputError("no_law", "There is no tensile law. {cause}", cause=text) from error
    toughness = toughness_of(evidence)
    warnings = list(dict.fromkeys([*warnings, *map(en14651.with_flag, law.warnings)]))
    if arguments.export:
        _export(arguments, law, series.name)
        sys.stderr.writelines(f"Warning: {warning}\n" for warning in warnings)
        return
    remarks = list(map(str, toughness.warnings))
    if arguments.json:
        fit = ("w_mm", "sigma_mpa", "rms_pct", "ft_mpa", "hinge_mm", "modulus_mpa", "gauge_zero_mm")
        report = {key: getattr(law, key) for key in fit} | {"warnings": warnings}
        report["toughness"] = {**toughness.values, "estimated": toughness.estimated, "warnings": remarks}
        print(
            json.dumps(
                report | {"series": series.name, "mapping": mapped.resolved}, indent=2, allow_nan=False
            )
        )
        return
    print(f"{series.name}: the law gives the curve back within {law.rms_pct:.1f} % of the peak load (RMS)")
    print("  w (mm)  stress (MPa)")
    for w, sigma in zip(law.w_mm, law.sigma_mpa, strict=True):
        print(f"  {w:6.3f}  {sigma:6.2f}")
    print(f"The evidence ends at the last opening. f_t depends on the hinge's length, {law.hinge_mm:g} mm.")
    for key, value in toughness.values.items():
        quantity, origin = QUANTITIES[key], " (estimated)" if key in toughness.estimated else ""
        print(f"  {plain(quantity.symbol):7} {value:6.{quantity.decimals}f} {quantity.unit}{origin}")
    sys.stdout.writelines([*(f"{text}\n" for text in remarks), *(f"Warning: {text}\n" for text in warnings)])


def _export(arguments: argparse.Namespace, law: "FittedLaw", name: str) -> None:
    from analysis.tensile_law.exports import LawExport, remarks_on

    export = LawExport(
        w_mm=law.w_mm,
        sigma_mpa=law.sigma_mpa,
        element_mm=arguments.element_size,
        modulus_mpa=arguments.modulus,
        remarks=remarks_on(law, name),
    )
    if arguments.export == "csv":
        headings, rows = export.table()
        csv.writer(sys.stdout, lineterminator="\n").writerows([headings, *rows])
    else:
        print(export.abaqus() if arguments.export == "abaqus" else export.opensees(), end="")
