"""The tensile laws of a test and of a mix, fitted to the samples that each test keeps."""

from dataclasses import dataclass
from functools import lru_cache

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis.notes import InputError, Note
from analysis.standards.mc2010_class import TensileLaw, linear_law, rigid_plastic_law
from analysis.tensile_law.exports import LawExport, remarks_on
from analysis.tensile_law.fitting import FittedLaw, fit_law
from analysis.tensile_law.sampling import Samples
from analysis.tensile_law.series import MeanLaw, mean_law
from labdata.display.text import message
from labdata.records.curves.derived import KIND
from labdata.records.errors import as_validation_error
from labdata.records.models import Mix, Test
from labdata.records.table.mixes import strengths_of

# Each takes a fit, and a page must not wait for hundreds.
MOST_PRISMS = 36
_fitted = lru_cache(maxsize=256)(fit_law)


@dataclass(frozen=True)
class MixLaws:
    """`left_out` says why each test is not in the mean. The Model Code's laws are of means."""

    prisms: list[tuple[Test, FittedLaw]]
    left_out: list[tuple[Test, str]]
    mean: MeanLaw | None
    linear: TensileLaw | None
    rigid_plastic: TensileLaw | None

    @property
    def counted(self) -> list[tuple[Test, FittedLaw]]:
        return [self.prisms[place] for place in self.mean.counted] if self.mean else []


def has_prism_curve(test: Test) -> bool:
    return test.kind == KIND and bool(test.curve_file)


def law_of(test: Test, *, ft_mpa: float | None = None, hinge_mm: float | None = None) -> FittedLaw:
    """Raises a ValidationError with the cause where the record supports none."""
    stored = test.law_samples
    if not has_prism_curve(test):
        raise _no_law(_("Only the curve of an EN 14651 test gives one."))
    if stored is None:
        raise _no_law(_("The test's log could not be read when labdata was upgraded."))
    if "refusal" in stored:
        raise _no_law(message(Note.from_json(stored["refusal"])))
    with as_validation_error():
        try:
            return _fitted(Samples.from_json(stored), ft_mpa=ft_mpa, hinge_mm=hinge_mm)
        except InputError as error:
            if error.field:
                raise
            raise _no_law(message(error.note)) from error


def _no_law(cause: str) -> ValidationError:
    return ValidationError(_("There is no tensile law. {cause}").format(cause=cause), code="no_law")


def laws_of(mix: Mix) -> MixLaws:
    """Of the prisms that count for the mix's strengths: not void, and of its reference age."""
    strengths = strengths_of(mix)
    residual = [strengths[key] for key in ("fl_mpa", "fr1_mpa") if key in strengths]
    other_ages = {result.test_id for strength in residual for result in strength.other_ages}
    tests = Test.objects.filter(specimen__mix=mix, kind=KIND, curve_file__gt="")
    prisms: list[tuple[Test, FittedLaw]] = []
    left_out = []
    for test in tests.exclude(status=Test.Status.VOID).select_related("specimen"):
        if test.pk in other_ages:
            left_out.append((test, _("It was tested at another age.")))
        elif len(prisms) == MOST_PRISMS:
            left_out.append((test, _("Only the first {count} prisms are fitted.").format(count=MOST_PRISMS)))
        else:
            try:
                prisms.append((test, law_of(test)))
            except ValidationError as error:
                left_out.append((test, " ".join(error.messages)))
    mean = mean_law([law for _test, law in prisms]) if prisms else None
    left_out += [
        (test, _("Its law ends earlier than the others."))
        for place, (test, _law) in enumerate(prisms)
        if mean and place not in mean.counted
    ]
    fr1, fr3 = (strengths[key].summary.mean if key in strengths else None for key in ("fr1_mpa", "fr3_mpa"))
    linear = None if fr1 is None or fr3 is None else linear_law(fr1_mpa=fr1, fr3_mpa=fr3)
    return MixLaws(prisms, left_out, mean, linear, None if fr3 is None else rigid_plastic_law(fr3_mpa=fr3))


def export_of_test(
    test: Test, law: FittedLaw, *, element_mm: float | None, modulus_mpa: float | None
) -> LawExport:
    remarks = remarks_on(law, f"{test.specimen.code} ({test.status})")
    return _export(test, law, remarks, element_mm, modulus_mpa)


def export_of_mix(
    mix: Mix, laws: MixLaws, *, element_mm: float | None, modulus_mpa: float | None
) -> LawExport:
    if laws.mean is None:
        raise _no_law(_("No prism of this mix has one."))
    remarks = [
        f"labdata: mean tensile law of mix {mix.code}, by the cracked hinge.",
        "f_t depends on the hinge length, which is half the depth above the notch.",
        "Prisms: " + ", ".join(f"{test.specimen.code} ({test.status})" for test, _law in laws.counted),
        *(f"{test.specimen.code}: {warning}" for test, law in laws.counted for warning in law.warnings),
        *(f"{test.specimen.code} is NOT in the mean. {reason}" for test, reason in laws.left_out),
    ]
    return _export(mix, laws.mean, remarks, element_mm, modulus_mpa)


def _export(
    record: Test | Mix,
    law: FittedLaw | MeanLaw,
    remarks: list[str],
    element: float | None,
    modulus: float | None,
) -> LawExport:
    if record.campaign.synthetic:
        remarks = ["SYNTHETIC DATA, not measured.", *remarks]
    with as_validation_error():
        return LawExport(
            w_mm=law.w_mm, sigma_mpa=law.sigma_mpa, element_mm=element, modulus_mpa=modulus, remarks=remarks
        )
