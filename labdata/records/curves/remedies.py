"""What can be done about a stored result: a remedy for a mishap, or today's evaluation in its place."""

from dataclasses import dataclass, field
from math import isclose

from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from analysis.notes import N_, Note
from analysis.standards.examining.findings import REMEDIES, clean_remedies, is_finding, offered_remedies
from analysis.standards.registry import Evaluation
from labdata import __version__
from labdata.accounts.models import Actor, Role
from labdata.records import testing
from labdata.records.access import require_role
from labdata.records.errors import as_validation_error
from labdata.records.evaluation import measure
from labdata.records.models import Test

# A longer log is not evaluated each time that its page is opened.
_QUICK_ROWS = 100_000
_KEPT_S = 24 * 3600


@dataclass(frozen=True)
class Differences:
    """`results` holds (stored, today) by key, and `findings` those that the stored result lacks."""

    results: dict[str, tuple[float | None, float | None]] = field(default_factory=dict)
    findings: list[Note] = field(default_factory=list)
    refusal: str = ""

    def __bool__(self) -> bool:
        return bool(self.results or self.findings or self.refusal)


def applied_remedies(test: Test) -> list[str]:
    return list(test.mapping.get("remedies") or ())


def open_remedies(test: Test) -> list[str]:
    offered = offered_remedies(map(Note.from_json, test.warnings))
    return [key for key in offered if key not in applied_remedies(test)]


def set_remedy(actor: Actor, test: Test, remedy: str, *, undo: bool = False) -> Test:
    """Put a remedy into the draft's mapping, or take it out, and evaluate the draft again."""
    require_role(actor, test.campaign, Role.TECHNICIAN)
    if not test.series:
        raise ValidationError(_("This test has no log, so it has no channels."), code="no_series")
    with as_validation_error("remedy"):
        chosen = [
            key for key in clean_remedies([*applied_remedies(test), remedy]) if not (undo and key == remedy)
        ]
    others = {key: value for key, value in test.mapping.items() if key != "remedies"}
    test.mapping = others | ({"remedies": chosen} if chosen else {})
    # A mishap belongs to one test, so the machine's saved mapping stays as it is.
    reason = N_("Remedy taken back") if undo else REMEDIES[remedy]
    return testing.save_test(actor, test, reason=reason, remember=False)


@transaction.atomic
def renew(actor: Actor, test: Test) -> Test:
    """Store today's evaluation. An approved test becomes a draft, which takes a manager."""
    if test.status == Test.Status.APPROVED:
        test = testing.reopen(actor, test)
    return testing.reevaluate(actor, test)


def differences_from(test: Test, today: Evaluation) -> Differences:
    def is_same(stored: float | None, value: float | None) -> bool:
        return stored == value or (
            None not in (stored, value) and isclose(stored or 0, value or 0, rel_tol=1e-9)
        )

    pairs = {key: (stored, today.values.get(key)) for key, stored in test.results.items()}
    known = {warning["code"] for warning in test.warnings}
    return Differences(
        {key: pair for key, pair in pairs.items() if not is_same(*pair)},
        [warning for warning in today.warnings if is_finding(warning) and warning.code not in known],
    )


def todays_differences(test: Test) -> Differences:
    """Where this version, given the same log, mapping and sizes, does not repeat the stored result."""
    if not test.series or test.status == Test.Status.VOID:
        return Differences()
    if test.series.rows <= _QUICK_ROWS:
        return _evaluated_again(test)
    if test.software_version == __version__:
        return Differences()
    key = f"differences:{__version__}:{test.pk}:{test.version}"
    found = cache.get(key)
    if found is None:
        cache.set(key, found := _evaluated_again(test), _KEPT_S)
    return found


def _evaluated_again(test: Test) -> Differences:
    try:
        return differences_from(test, measure(test, test.inputs).evaluation)
    except ValidationError as error:
        return Differences(refusal=" ".join(error.messages))
    except (OSError, ValueError):
        # The stored result must still show. `labdata verify` names the damaged file.
        return Differences(refusal=_("The stored readings cannot be read."))
