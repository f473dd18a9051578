"""The tensile law of a prism, and the laws of a mix."""

from collections.abc import Sequence

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis.standards.mc2010_class import TensileLaw
from analysis.standards.series import summarise
from analysis.tensile_law.fitting import FittedLaw
from analysis.tensile_law.series import MeanLaw
from labdata.display.blocks import Block, Cell, Fact, Facts, Grid, Heading, Notices, Table, Text, notices
from labdata.display.charts import ACCENT, ALERT, INK, MUTED, Axis, Chart, Guide, Trace, colour
from labdata.display.text import BLANK, label, message, number, symbol, title, with_unit
from labdata.presentation.tests.curves import OVERLAY_POINTS
from labdata.records.curves.laws import MixLaws, has_prism_curve, law_of, laws_of
from labdata.records.evaluation import Curve, drawn_points
from labdata.records.models import Mix, Test

_SHOWN_MM = (0, 0.5, 1.5, 2.5)


def prism_section(test: Test, curve: Curve | None) -> list[Block]:
    """For the test's own page, which shows the test's warnings already."""
    if curve is None or not has_prism_curve(test):
        return []
    try:
        law = law_blocks(law_of(test), curve, said=[message(warning) for warning in test.warnings])
        law.append(_export_link(test))
    except ValidationError as error:
        law = [Notices(error.messages)]
    return [Heading(_("Tensile law")), *law, *toughness_blocks(test)]


def mix_section(mix: Mix) -> list[Block]:
    laws = laws_of(mix)
    blocks = mix_law_blocks(laws)
    return [Heading(_("Tensile law")), *blocks, *([_export_link(mix)] if laws.mean else [])] if blocks else []


def _export_link(record: Test | Mix) -> Facts:
    return Facts([Fact(_("Export"), Cell(_("For Abaqus, for OpenSees or as CSV"), record.url("law")))])


def law_blocks(law: FittedLaw, curve: Curve, said: Sequence[str] = ()) -> list[Block]:
    hinge = _("with a hinge of {length} mm").format(length=number(law.hinge_mm))
    facts = [
        Fact(_name(w), f"{number(law.at(w), 2)}\u00a0MPa", "" if w else hinge)
        for w in _SHOWN_MM
        if law.at(w) is not None
    ]
    facts.append(Fact(_("RMS error"), f"{number(law.rms_pct, 1)}\u00a0%", _("of the peak load")))
    measured = drawn_points(np.array(curve.x), np.array(curve.y), OVERLAY_POINTS)
    given_back = Chart(
        _("The curve that the law gives back"),
        Axis(title("cmod_mm")),
        Axis(title("load_kn"), from_zero=True),
        [
            Trace("line", *measured, _("Measured"), MUTED, width=3),
            Trace("line", law.cmod_mm, law.load_kn, _("From the law"), ALERT, width=1.6, dashed=True),
        ],
    )
    drawn = Trace("line+points", law.w_mm, law.sigma_mpa, colour=ACCENT, size=5)
    return [
        Facts(facts, tiles=True),
        Notices([text for text in notices(law.warnings).texts if text not in said]),
        Grid([_law_chart([drawn], law.w_mm[-1]), given_back]),
        _limits(law.w_mm[-1]),
    ]


def toughness_blocks(test: Test) -> list[Block]:
    stored = test.toughness
    if not stored or not stored["values"]:
        return []
    facts = [
        Fact(
            symbol(key),
            with_unit(value, key),
            f"{label(key)}, {_('estimated')}" if key in stored["estimated"] else label(key),
        )
        for key, value in stored["values"].items()
    ]
    return [Facts(facts, tiles=True), Text(" ".join(map(message, stored["warnings"])), "small")]


def mix_law_blocks(laws: MixLaws) -> list[Block]:
    """Nothing for a mix that has neither a prism's curve nor f_R3."""
    left_out = _("{specimen} is not in the mean. {reason}")
    reasons = Notices([left_out.format(specimen=test.specimen, reason=why) for test, why in laws.left_out])
    if not (laws.prisms or laws.rigid_plastic):
        return [reasons] if laws.left_out else []
    named = {_("Model Code, linear"): laws.linear, _("Model Code, rigid-plastic"): laws.rigid_plastic}
    codes = {name: law for name, law in named.items() if law}
    traces = _mean_traces(laws.mean) if laws.mean else []
    traces += [
        Trace(
            "line",
            law.w_mm,
            law.sigma_mpa,
            "" if place else _("Prisms"),
            MUTED,
            width=1,
            hover=[test.specimen.code] * len(law.w_mm),
        )
        for place, (test, law) in enumerate(laws.prisms)
    ]
    traces += [
        Trace("line", [0, law.wu_mm], [law.ffts_mpa, law.fftu_mpa], name, colour(place), dashed=True)
        for place, (name, law) in enumerate(codes.items(), 1)
    ]
    end = laws.mean.w_mm[-1] if laws.mean else None
    return [_law_chart(traces, end), reasons, _mix_table(laws, codes), *([_limits(end)] if end else [])]


def _mean_traces(mean: MeanLaw) -> list[Trace]:
    line = Trace("line", mean.w_mm, mean.sigma_mpa, _("Mean"), INK, width=2.6)
    if mean.sd_mpa is None:
        return [line]
    sigma, sd = np.array(mean.sigma_mpa), np.array(mean.sd_mpa)
    outline = [*(sigma + sd).tolist(), *np.maximum(sigma - sd, 0)[::-1].tolist()]
    name = _("Mean ± standard deviation")
    return [Trace("area", [*mean.w_mm, *mean.w_mm[::-1]], outline, name, ACCENT, opacity=0.18), line]


def _mix_table(laws: MixLaws, codes: dict[str, TensileLaw]) -> Table:
    rows: list[list[str | Cell]] = [
        [
            Cell(test.specimen.code, test.get_absolute_url()),
            *(number(law.at(w), 2) for w in _SHOWN_MM),
            number(law.rms_pct, 1),
            Cell(str(len(doubts)), tone="warning", hint="\n".join(doubts))
            if (doubts := notices(law.warnings).texts)
            else "",
        ]
        for test, law in laws.prisms
    ]
    if mean := laws.mean:
        counted = [law for _test, law in laws.counted]
        at = [[law.at(w) for law in counted] if w <= mean.w_mm[-1] else [] for w in _SHOWN_MM]
        summaries = [summarise(stresses) for stresses in at]
        rows.append([_("Mean"), *(number(it.mean, 2) for it in summaries), "", ""])
        rows.append([_("Standard deviation"), *(number(it.sd, 2) for it in summaries), "", ""])
    rows += [
        [name, BLANK, *(number(law.stress_mpa(w), 2) for w in _SHOWN_MM[1:]), "", ""]
        for name, law in codes.items()
    ]
    headings = ["", *(f"{_name(w)} (MPa)" for w in _SHOWN_MM), f"{_('RMS error')} (%)", _("Warnings")]
    caption = _(
        "The Model Code's laws are worked out from the mean f_{R1} and f_{R3}, for comparison. "
        "Design needs the characteristic values."
    )
    return Table(headings, rows, caption=caption if codes else "")


def _name(w_mm: float) -> str:
    return f"σ({number(w_mm)}\u00a0mm)" if w_mm else "f_{t}"


def _law_chart(traces: list[Trace], end_mm: float | None) -> Chart:
    x = Axis(_("Crack opening w (mm)"), range=(0, 1.15 * max(max(trace.x) for trace in traces)))
    guides = [Guide(x=end_mm, label=number(end_mm, 2))] if end_mm else []
    return Chart(
        _("Stress against crack opening"), x, Axis(title("stress_mpa"), from_zero=True), traces, guides
    )


def _limits(end_mm: float) -> Text:
    text = _(
        "The evidence ends at an opening of {end} mm. The law was found with the cracked hinge: "
        "f_{t} depends on the hinge's length, and the stresses from 0.5 mm on hardly do. It holds for the "
        "fibres as they lie in the prisms, and is no design value."
    )
    return Text(text.replace("{end}", number(end_mm, 2)), "small")
