"""The beam calculator's answer as a page: the verdict, the mixes side by side, then each step."""

from collections import defaultdict
from collections.abc import Callable, Mapping

from django.utils.translation import gettext as _

from analysis.beam_calculator import Limit, MixComparison
from analysis.quantities import Origin
from labdata.display import text
from labdata.display.blocks import (
    Block,
    Cell,
    Details,
    Fact,
    Facts,
    Grid,
    Heading,
    Notices,
    Table,
    Text,
    notices,
)
from labdata.display.charts import Axis, Chart, Guide, Trace, colour
from labdata.presentation.calculator import beam_checks
from labdata.records.table.colours import mix_colours
from labdata.studies.beam_calculator import BeamStudy, Candidate, MixAnswer


def study_blocks(study: BeamStudy) -> list[Block]:
    chosen, beam = study.chosen, study.chosen.found.as_given
    if beam:
        answer = [*beam_checks.verdict_blocks(beam), notices(chosen.mix.notes)]
        steps = [Heading(_("Each step")), _mix_values(chosen.mix), *beam_checks.step_blocks(beam)]
    else:
        answer = [Notices([_("This mix cannot be checked."), *map(text.message, chosen.notes)], "bad")]
        steps = []
    return [
        Text(_description(study), "lead"),
        *answer,
        Text(_basis(study), "small"),
        *steps,
        *(beam_checks.source_blocks(study.source_tables) if study.source_tables else []),
        *_side_by_side(study),
    ]


def _description(study: BeamStudy) -> str:
    section = study.section
    return _("{mix}: {b} × {h} mm over {span} m, with {steel} mm² of bars.").format(
        mix=_name(study.chosen.mix),
        b=text.number(section.b_mm),
        h=text.number(section.h_mm),
        span=text.number(study.loading.span_mm / 1000),
        steel=text.number(section.as_mm2),
    )


def _name(mix: Candidate) -> str:
    return mix.name or _("Typed mix")


def _basis(study: BeamStudy) -> str:
    rules = study.rules
    strengths = {
        "normal": _("Residual strengths are 5 % fractiles of a normal distribution (EN 1990, annex D)."),
        "lognormal": _(
            "Residual strengths are 5 % fractiles of a log-normal distribution (EN 1990, annex D)."
        ),
        None: _("Residual strengths are the characteristic values that were typed."),
    }[study.fractile]
    if rules.residual_strengths == "mean":
        strengths = _("Residual strengths are means.")
    factors = _("Partial factors: γ_{{c}} = {c}, γ_{{s}} = {s}, γ_{{F}} = {f}, γ_{{G}} = {g}, γ_{{Q}} = {q}.")
    return f"{strengths} " + factors.format(**{x: text.number(getattr(rules, f"gamma_{x}")) for x in "csfgq"})


def _mix_values(mix: Candidate) -> Details:
    facts = [
        Fact(text.title(key), text.shown(mix.values[key], key), str(text.ORIGIN_LABELS[Origin(origin)]))
        for key, origin in mix.origins.items()
    ]
    facts += [Fact(_("Cylinders"), str(mix.cylinders)), Fact(_("Prisms"), str(mix.prisms))]
    return Details(_("Tested values of the mix"), [Facts(facts)] if mix.record else [])


def _side_by_side(study: BeamStudy) -> list[Block]:
    record = study.chosen.mix.record
    in_order = {answer.mix.name: colour(index) for index, answer in enumerate(study.mixes)}
    colours = mix_colours(record.campaign) if record else in_order
    given = Table(
        [_("Mix"), "f_{ck} (MPa)", _("Result"), _("Crack width (mm)"), _("Longest span (m)"), _("Ended by")],
        [_with_given_steel(answer, colours) for answer in study.mixes],
        _("With the steel as given"),
        _("The longest span passes bending, shear and crack width. Deflection may allow less."),
    )
    least = Table(
        [
            *(_("Mix"), _("For bending (mm²)"), _("Least steel (mm²)"), _("Set by")),
            *(_("Stirrup spacing (mm)"), _("Cost per m³")),
        ],
        [_with_least_steel(answer, colours) for answer in study.mixes],
        _("With the least steel"),
        _(
            "Areas are not rounded to whole bars. The cost counts concrete, fibres, tension bars "
            "and stirrups."
        ),
    )
    several = len(study.mixes) > 1
    return [
        Heading(_("All mixes side by side") if several else _("Least steel, longest span and cost")),
        notices(study.notes),
        Grid(_charts(study, colours) if several else []),
        given,
        least,
        _remarks(study),
    ]


def _mix_cell(mix: Candidate, colours: Mapping[str, str]) -> Cell:
    return Cell(_name(mix), mix.record.get_absolute_url() if mix.record else "", colour=colours[mix.name])


def _with_given_steel(answer: MixAnswer, colours: Mapping[str, str]) -> list[str | Cell]:
    found, beam = answer.found, answer.found.as_given
    if beam is None:
        return [_mix_cell(answer.mix, colours), *[text.BLANK] * 5]
    return [
        _mix_cell(answer.mix, colours),
        text.number(next(step.value for step in beam.steps if step.symbol == "f_{ck}"), 1),
        beam_checks.outcome_cell(beam.passes),
        text.number(found.crack_width_mm, 3) if beam.cracked else _("uncracked"),
        text.number(_span_m(found), 2),
        _deciding(found.longest_span),
    ]


def _with_least_steel(answer: MixAnswer, colours: Mapping[str, str]) -> list[str | Cell]:
    found = answer.found
    spacing = found.lightest.stirrup_spacing_mm if found.lightest else None
    return [
        _mix_cell(answer.mix, colours),
        text.number(found.bending_steel_mm2, 1),
        text.number(_steel(found), 1),
        _deciding(found.least_steel),
        _("none") if found.lightest and not spacing else text.number(spacing, 0),
        text.number(_cost(found), 1),
    ]


def _deciding(limit: Limit | None) -> str:
    return _(limit.title) if limit and limit.title else text.BLANK


def _steel(found: MixComparison) -> float | None:
    return found.least_steel.value if found.least_steel else None


def _span_m(found: MixComparison) -> float | None:
    """Rounded down, so that the span shown does pass."""
    span = found.longest_span.value if found.longest_span else None
    return span and span // 10 / 100


def _cost(found: MixComparison) -> float | None:
    return found.cost.total if found.cost else None


def _charts(study: BeamStudy, colours: Mapping[str, str]) -> list[Block]:
    def bars(
        title: str,
        axis: str,
        value: Callable[[MixComparison], float | None],
        decimals: int,
        guide: Guide | None = None,
    ) -> list[Block]:
        found = {a.mix.name: number for a in study.mixes if (number := value(a.found)) is not None}
        if not any(found.values()):
            return []
        names, values = list(found), list(found.values())
        labels = [text.number(number, decimals) for number in values]
        trace = Trace("bars", values, names, colour=[colours[name] for name in names], labels=labels)
        x = Axis(axis, range=(0, 1.2 * max(*values, (guide and guide.x) or 0)))
        return [
            Chart(
                title,
                x,
                Axis(categories=names),
                [trace],
                [guide] if guide else [],
                height=80 + 24 * len(names),
            )
        ]

    limit = Guide(x=study.rules.crack_limit_mm)
    return [
        *bars(_("Least steel"), "A_{s} (mm²)", _steel, 0),
        *bars(_("Cost with the least steel"), _("Cost per m³"), _cost, 1),
        *bars(
            _("Crack width at the given steel, and its limit"),
            "w_{d} (mm)",
            lambda found: found.crack_width_mm,
            3,
            limit,
        ),
        *bars(_("Longest span at the given steel"), "l (m)", _span_m, 2),
    ]


def _remarks(study: BeamStudy) -> Notices:
    """Each remark once, with the mixes that it holds for."""
    mixes: dict[str, list[str]] = defaultdict(list)
    for answer in study.mixes:
        for remark in dict.fromkeys(map(text.message, answer.notes)):
            mixes[remark].append(_name(answer.mix))
    line = _("{mixes}: {remark}")
    return Notices([line.format(mixes=", ".join(names), remark=remark) for remark, names in mixes.items()])
