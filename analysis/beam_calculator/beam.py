"""Checks one simply supported beam of one mix."""

from analysis.beam_calculator import _detailing
from analysis.beam_calculator._case import make_case
from analysis.beam_calculator._crack_width import crack_width, is_cracked
from analysis.beam_calculator._strength import bending, shear
from analysis.beam_calculator.inputs import Given, Loading, Mix, Rules, Section
from analysis.beam_calculator.results import BeamCheck, first_row


def check_beam(
    *, mix: Mix, section: Section, loading: Loading, rules: Rules | None = None, given: Given | None = None
) -> BeamCheck:
    """The checks "bending", "shear", "crack_width", "minimum_steel", "maximum_steel",
    "minimum_stirrups" and, where there are stirrups, "stirrup_spacing".
    """
    case = make_case(mix, section, loading, rules or Rules(), given)
    checks = [bending, shear, crack_width]
    checks += [_detailing.minimum_steel, _detailing.maximum_steel, _detailing.minimum_stirrups]
    if section.stirrup_spacing_mm is not None:
        checks.append(_detailing.stirrup_spacing)
    return BeamCheck(
        checks=tuple(check(case).first() for check in checks),
        steps=first_row((*case.concrete.steps, *case.loads.steps)),
        notes=case.concrete.notes,
        cracked=bool(is_cracked(case)),
    )
