"""A test in a few words, and in full."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from labdata.display.blocks import Block, Cell, Fact, Facts, Heading, Notices, Text, Tone, notices
from labdata.display.text import label, message, shown, symbol, title, with_unit
from labdata.presentation.properties import field_facts
from labdata.presentation.tests.curves import review_chart
from labdata.presentation.tests.trace import input_text, trace_blocks
from labdata.records.checks.unlikely import open_warnings
from labdata.records.curves.beam_curves import ModelCurve
from labdata.records.evaluation import Curve, changed_inputs, reportable_results, stored_curve
from labdata.records.models import Test

_TONES: dict[str, Tone] = {
    Test.Status.DRAFT: "warning",
    Test.Status.APPROVED: "good",
    Test.Status.VOID: "muted",
}
_HEADLINES = {
    "en14651": ("fl_mpa", "fr1_mpa", "fr3_mpa"),
    "astm_c1609": ("first_peak_mpa", "f600_mpa", "f150_mpa"),
}
# These show even when blank. Other kinds lead with the first results that they have.
_TILES = {
    "en14651": ("fl_mpa", "fr1_mpa", "fr2_mpa", "fr3_mpa", "fr4_mpa"),
    "astm_c1609": ("first_peak_mpa", "flexural_peak_mpa", "f600_mpa", "f300_mpa", "f150_mpa", "rt150_pct"),
}
_MOST_TILES = 6


def status_of(test: Test) -> Cell:
    return Cell(test.get_status_display(), tone=_TONES[test.status], hint=test.void_reason)


def main_results(test: Test) -> str:
    """Such as `f_{L} 4.20 MPa · f_{R1} 2.50 MPa · f_{R3} 2.00 MPa`."""
    keys = [
        key for key in _HEADLINES.get(test.kind, test.standard.results) if test.results.get(key) is not None
    ]
    return " · ".join(f"{symbol(key)} {with_unit(test.results[key], key)}" for key in keys[:3])


def leading_results(test: Test) -> Sequence[str]:
    return _TILES.get(test.kind) or _known_results(test)[:_MOST_TILES]


def test_blocks(test: Test) -> list[Block]:
    """All of a test, for any medium: its result, its circumstances and how it was worked out."""
    return [
        *result_blocks(test, stored_curve(test)),
        *circumstance_blocks(test, with_approver=True),
        Heading(_("How the result was worked out")),
        *trace_blocks(test),
    ]


def result_blocks(
    test: Test, curve: Curve | None, *, models: Sequence[ModelCurve] = (), detail_url: str = ""
) -> list[Block]:
    """What speaks against the result, the values, the curve, then the lesser values."""
    leading = leading_results(test)
    tiles = [Fact(symbol(key), with_unit(test.results.get(key), key), label(key)) for key in leading]
    others = [key for key in _known_results(test) if key not in leading]
    is_void = test.status == Test.Status.VOID
    void = _("This test is void and counts in no statistic. Reason: {reason}").format(reason=test.void_reason)
    return [
        Notices([void], "bad") if is_void else changed_input_notices(test),
        Facts(tiles, tiles=True),
        _aci_verdict(test),
        notices(warning for warning in open_warnings([test])[0] if not is_verdict(warning)),
        *([review_chart(test, curve, models, detail_url)] if curve else []),
        *_model_notices(models),
        Facts([Fact(_named(key), with_unit(test.results[key], key)) for key in others]),
    ]


def circumstance_blocks(test: Test, *, with_approver: bool) -> list[Block]:
    facts = [
        Fact(_("Status"), status_of(test)),
        *field_facts(test, ["specimen"]).facts,
        *field_facts(test.specimen, ["mix", "batch"]).facts,
        *field_facts(test, ["tested_on"]).facts,
        *([] if test.age_days is None else [Fact(label("age_days"), with_unit(test.age_days, "age_days"))]),
        *field_facts(test, ["operator", "machine", "failure_mode"]).facts,
    ]
    if with_approver and test.approver:
        facts.append(Fact(_("Approved by"), test.approver, shown(test.approved_at)))
    return [Facts(facts), Text(test.notes)]


def _known_results(test: Test) -> list[str]:
    known = [key for key in reportable_results(test) if test.results.get(key) is not None]
    return [key for key in known if key != "aci_accepted"]


def _named(key: str) -> str:
    return label(key) if symbol(key) == label(key) else f"{label(key)} {symbol(key)}"


def changed_input_notices(test: Test) -> Notices:
    text = _("This result is out of date. {name} was {then} when it was evaluated, and is now {now}.")
    return Notices(
        [
            text.format(name=title(key), then=input_text(key, then), now=input_text(key, now))
            for key, (then, now) in changed_inputs(test).items()
        ],
        "bad",
    )


def is_verdict(warning: dict[str, str]) -> bool:
    return warning["code"].startswith("aci_")


def _aci_verdict(test: Test) -> Notices:
    accepted = test.results.get("aci_accepted")
    causes = [message(warning) for warning in test.warnings if is_verdict(warning)]
    if accepted is None:
        return Notices(causes, "")
    if not accepted:
        return Notices([_("This prism does not meet the ACI 318 fibre acceptance."), *causes], "bad")
    met = _(
        "This prism meets the ACI 318 fibre acceptance: at least 60 kg/m³ of deformed steel fibres, and "
        "residual strengths of at least 90 % of the reference strength at L/300 and 75 % at L/150."
    )
    return Notices([met], "good")


def _model_notices(models: Sequence[ModelCurve]) -> list[Notices]:
    """A remark that several models share is made once."""
    refused: dict[str, list[str]] = {}
    remarks: dict[str, list[str]] = {}
    for curve in models:
        if curve.reason:
            refused.setdefault(message(curve.reason), []).append(_(curve.model.title))
            continue
        for text in [*([_(curve.model.caveat)] if curve.model.caveat else []), *map(message, curve.warnings)]:
            remarks.setdefault(text, []).append(_(curve.model.title))
    undrawn = _("Not drawn: {models}. {reason}")
    return [
        Notices(
            [undrawn.format(models="; ".join(names), reason=text) for text, names in refused.items()], "bad"
        ),
        Notices([f"{text} ({'; '.join(names)})" for text, names in remarks.items()]),
    ]
