"""A planned experiment as blocks: what it costs and can tell, its runs, and its run sheet."""

from collections import defaultdict
from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from analysis.stats import FULL_FACTORIAL, SURFACE_PLANS, Plan, surface_kind
from labdata.display.blocks import Block, Cell, Fact, Facts, Table, Text, notices
from labdata.display.text import BLANK, title
from labdata.presentation.levels import level_text
from labdata.records.designs import fills_specimen, plan_of, settings_of
from labdata.records.models import Design, Run, Specimen


def array_title(array: str) -> str:
    if kind := surface_kind(array):
        return _(SURFACE_PLANS[kind])
    return _("Full factorial") if array == FULL_FACTORIAL else array


def plan_blocks(plan: Plan, *, makes_specimens: bool) -> list[Block]:
    lead = ngettext(
        "{runs} runs for {combinations} combinations, with {left} degree of freedom left for the scatter.",
        "{runs} runs for {combinations} combinations, with {left} degrees of freedom left for the scatter.",
        plan.df_left,
    )
    kind, shape = surface_kind(plan.array), plan.array.partition("(")
    facts = [
        Fact(_("Array"), array_title(shape[0]), "" if kind else shape[2].rstrip(")")),
        Fact(_("Runs"), str(len(plan.runs))),
        Fact(_("Specimens"), str(len(plan.order)), _("{count} in each run").format(count=plan.replicates)),
        Fact(
            _("Degrees of freedom left"),
            str(plan.df_left),
            _("{total} less {used} for the factors").format(total=plan.df_total, used=plan.df_factors),
        ),
    ]
    # A plan for a curved surface is uneven on purpose.
    if plan.orthogonal or not kind:
        facts.append(_balance(plan))
    return [
        Text(
            lead.format(runs=len(plan.runs), combinations=plan.full_factorial_runs, left=plan.df_left), "lead"
        ),
        Facts(facts, tiles=True),
        notices(plan.notes, "warning" if plan.df_left < 4 else ""),
        _factors(plan, makes_specimens),
    ]


def _balance(plan: Plan) -> Fact:
    even = all(balance.balanced for balance in plan.balance)
    return Fact(
        _("Balance"),
        Cell(_("orthogonal"), tone="good") if plan.orthogonal else Cell(_("not orthogonal"), tone="bad"),
        _("every level equally often") if even else _("with repeated levels"),
    )


def _factors(plan: Plan, makes_specimens: bool) -> Table:
    levels = {factor.name: factor.levels for factor in plan.factors}
    headings = [_("Factor"), _("Column"), _("Levels"), _("Runs at each level"), _("Sliding values")]
    rows = []
    for factor, balance in zip(plan.factors, plan.balance, strict=True):
        slides = factor.sliding and zip(levels[factor.sliding.on], factor.sliding.values, strict=True)
        row = [
            factor.name,
            str(factor.column),
            "; ".join(map(level_text, factor.levels)),
            "; ".join(map(str, balance.runs)),
            "\n".join(f"{level_text(on)}: {'; '.join(map(level_text, row))}" for on, row in slides or ())
            or BLANK,
        ]
        if makes_specimens:
            row.append(title(factor.name) if fills_specimen(factor.name) else BLANK)
        rows.append(row)
    free = _("Free columns: {columns}.").format(columns=", ".join(map(str, plan.free_columns)))
    headings += [_("Fills in, on each specimen")] * makes_specimens
    return Table(headings, rows, _("Factors"), free if plan.free_columns else "")


def stored_plan(design: Design, runs: Sequence[Run]) -> Plan | None:
    """None for a design whose runs were not made by the planner, such as an imported one."""
    try:
        plan = plan_of(design)
    except ValidationError:
        return None
    stored = [tuple(run.levels.get(factor.name) for factor in plan.factors) for run in runs]
    return plan if stored == [run.levels for run in plan.runs] else None


def runs_table(design: Design, runs: Sequence[Run], specimens: Sequence[Specimen]) -> Table:
    by_run = defaultdict(list)
    for specimen in specimens:
        by_run[specimen.run and specimen.run.number].append(specimen)
    places = min(max(map(len, by_run.values()), default=0), 6)
    rows: list[list[str | Cell]] = []
    for run in runs:
        made: list[str | Cell] = [_specimen(specimen) for specimen in by_run[run.number]]
        if len(made) > places:
            made[places - 1 :] = [f"+{len(made) - places + 1}"]
        rows.append([str(run.number), *_settings(design, run), *made, *[""] * (places - len(made))])
    headings = [_("Run"), *_names(design), *[_("Specimen")] * places]
    return Table(headings, rows, _("Runs"))


def run_sheet(design: Design, runs: Sequence[Run], specimens: Sequence[Specimen]) -> Table:
    """One line for each specimen, in the order of work, with room to write."""
    by_number, plan = {run.number: run for run in runs}, stored_plan(design, runs)
    lines: list[tuple[str, Run]]
    if specimens:
        ordered = sorted(specimens, key=lambda s: (s.run_order is None, s.run_order, s.run and s.run.number))
        lines = [(specimen.code, specimen.run) for specimen in ordered if specimen.run]
    else:
        numbers = [trial.run for trial in plan.order] if plan else list(by_number)
        lines = [("", by_number[number]) for number in numbers]
    to_write = [_("Cast on"), _("Tested on"), _("Result"), _("Initials")]
    rows = [
        [str(place), code, str(run.number), *_settings(design, run), *[" "] * len(to_write)]
        for place, (code, run) in enumerate(lines, 1)
    ]
    return Table([_("Order"), _("Specimen"), _("Run"), *_names(design), *to_write], rows)


def _names(design: Design) -> list[str]:
    return [factor["name"] for factor in design.factors]


def _settings(design: Design, run: Run) -> list[str]:
    values = settings_of(run)
    return [
        level_text(values.get(name, BLANK))
        + (f" ({level_text(run.levels[name])})" if name in run.settings else "")
        for name in _names(design)
    ]


def _specimen(specimen: Specimen) -> Cell:
    return Cell(specimen.code, specimen.get_absolute_url() if specimen.pk else "")
