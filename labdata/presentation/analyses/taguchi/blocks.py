"""A stored Taguchi analysis as a page: what matters, the best levels, then the evidence."""

from collections.abc import Callable, Collection, Sequence

from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analysis.stats import ERROR_TERMS, GOALS
from labdata.display.blocks import Block, Cell, Details, Fact, Facts, Grid, Heading, Notices, Table, Text
from labdata.display.terms import in_words, worded
from labdata.display.text import heading, number, p_value, percent, title, with_unit
from labdata.presentation.analyses.taguchi import charts
from labdata.presentation.analyses.taguchi.charts import Stored
from labdata.presentation.levels import interval_facts, level_text
from labdata.records.table import CampaignTable
from labdata.studies.analyses import table_read_by
from labdata.studies.models import Analysis

# Notes that stand beside their evidence. Any other is shown at the top.
_ON_BEST = ("confirm", "not_positive", "nominal")
_ON_INTERACTIONS = ("confounded",)
_ON_DATA = ("kind_chosen",)


def present(analysis: Analysis) -> list[Block]:
    result, table = analysis.result or {}, table_read_by(analysis)
    elsewhere = (*_ON_BEST, *_ON_INTERACTIONS, *_ON_DATA)
    response = result["response"]
    return [
        _lead(result),
        Notices(worded((stored for stored in result["notes"] if stored["code"] not in elsewhere), in_words)),
        _main_charts(result),
        Heading(_("Analysis of variance")),
        Grid([_anova(result), charts.pareto(result)]),
        Heading(_("Level means")),
        Grid(
            charts.effect_panels(
                result["effects"], heading(response), mean=result["mean"], marked=charts.significant(result)
            ),
            4,
        ),
        _response_table(result, result["effects"], title(response), number),
        *_best(result),
        *_ratios(result),
        *_interactions(result, analysis.parameters["interactions"]),
        Heading(_("Runs")),
        Text(" ".join(_notes(result, _ON_DATA)), "small"),
        _runs(result, table),
        Table(
            [_("Specimen"), _("Why")],
            [
                [_link(table, row["specimen"]), *worded([row["reason"]], in_words)]
                for row in result["dropped"]
            ],
            _("Dropped rows"),
        ),
    ]


def highlight(analysis: Analysis) -> list[Block]:
    result = analysis.result or {}
    return [_lead(result), _main_charts(result)]


def _notes(result: Stored, codes: Collection[str]) -> list[str]:
    return worded((stored for stored in result["notes"] if stored["code"] in codes), in_words)


def _main_charts(result: Stored) -> Grid:
    return Grid([charts.all_main_effects(result), charts.significance(result)])


def _lead(result: Stored) -> Text:
    top, strong = charts.by_contribution(result)[0], charts.significant(result)
    if not top["df"]:
        return Text(_("These runs cannot tell the factors apart."), "lead")
    first = _("In these {runs} runs, {factor} explains {share} of {response}.").format(
        runs=len(result["runs"]),
        factor=in_words(top["factor"]),
        share=percent(top["contribution_pct"] / 100),
        response=in_words(result["response"]),
    )
    if top["p"] is None:
        second = _("No scatter is left to tell whether that is chance.")
    elif not strong:
        second = _("That could be chance ({p}): no factor is significant at 5 %.")
    elif strong == [top["factor"]]:
        second = _("It is the only factor that is significant at 5 % ({p}).")
    else:
        second = _("Significant at 5 %: {factors}.")
    p = "" if top["p"] is None else charts.p_statement(top["p"])
    return Text(f"{first} {second.format(p=p, factors=', '.join(map(in_words, strong)))}", "lead")


def _anova(result: Stored) -> Table:
    def line(name: str, row: Stored) -> list[str | Cell]:
        marked = row["p"] is not None and row["p"] < charts.SIGNIFICANT
        return [
            name,
            str(row["df"]),
            number(row["sum_sq"]),
            number(row["f"], 2),
            Cell(p_value(row["p"]), tone="good" if marked and row is not result["lack_of_fit"] else ""),
            percent(row["contribution_pct"] / 100, 1),
        ]

    *factors, residual = result["anova"]
    rows = [line(capfirst(in_words(row["factor"])), row) for row in factors]
    rows.append(line(_("Residual"), residual))
    rows += [
        line(_("of it, {factor} (pooled)").format(factor=in_words(row["factor"])), row)
        for row in result["pooled"]
    ]
    if result["lack_of_fit"]:
        rows.append(line(_("of it, lack of fit"), result["lack_of_fit"]))
    caption = _("df: degrees of freedom. F is tested against {error}.")
    return Table(
        [_("Source"), _("df"), _("Sum of squares"), "F", "p", _("Contribution")],
        rows,
        _("Sources of variation"),
        caption.format(error=_(ERROR_TERMS[result["error"]["kind"]])),
    )


def _response_table(
    result: Stored, effects: Sequence[Stored], name: str, digits: Callable[[float | None], str]
) -> Table:
    most = max(len(effect["levels"]) for effect in effects)
    rows = []
    for effect in effects:
        means = [f"{level_text(x['level'])}: {digits(charts.level_mean(x))}" for x in effect["levels"]]
        means += [""] * (most - len(means))
        rows.append(
            [capfirst(in_words(effect["factor"])), *means, digits(effect["range"]), str(effect["rank"])]
        )
    levels = [_("Level {number}").format(number=place + 1) for place in range(most)]
    adjusted = not result["orthogonal"] and any(x["adjusted_mean"] is not None for x in effects[0]["levels"])
    caption = _("The means are adjusted for the other factors.") if adjusted else ""
    return Table([_("Factor"), *levels, _("Range"), _("Rank")], rows, name, caption)


def _best(result: Stored) -> list[Block]:
    strong, response, found = charts.significant(result), result["response"], result["prediction"]
    tested = result["error"]["mean_sq"] is not None
    levels = [
        Fact(
            capfirst(in_words(best["factor"])),
            level_text(best["level"]),
            _("pooled, so not in the prediction")
            if best["pooled"]
            else _("not significant")
            if tested and best["factor"] not in strong
            else "",
        )
        for best in result["best"]
    ]
    figures = []
    if found:
        impossible = any(stored["code"] == "not_positive" for stored in found["notes"])
        value = Cell(with_unit(found["value"], response), tone="bad" if impossible else "")
        overall = _("overall mean: {value}").format(value=with_unit(result["mean"], response))
        figures = [Fact(_("Predicted at these levels"), value, overall), *interval_facts(found, response)]
    return [
        Heading(_("Best levels: {goal}").format(goal=_(GOALS[result["goal"]]).lower())),
        Facts(levels),
        Facts(figures, tiles=True),
        Notices(_notes(result, _ON_BEST)),
    ]


def _ratios(result: Stored) -> list[Block]:
    shown: list[Block] = []
    others: list[Block] = []
    for ratio in result["signal_to_noise"]:
        name = _("S/N ratio (dB): {goal}").format(goal=_(GOALS[ratio["goal"]]).lower())
        table = _response_table(result, ratio["effects"], name, lambda mean: number(mean, 2))
        if ratio["goal"] == result["goal"]:
            everything = [effect["factor"] for effect in ratio["effects"]]
            shown += [
                Grid(charts.effect_panels(ratio["effects"], _("S/N (dB)"), mean=None, marked=everything), 4),
                table,
            ]
        else:
            others.append(table)
    if not result["signal_to_noise"]:
        return []
    about = _("A higher ratio is always better.")
    if result["n"] == len(result["runs"]):
        about += " " + _("With one specimen in each run, it is only the response on a logarithmic scale.")
    return [
        Heading(_("Signal to noise")),
        Text(about, "small"),
        *shown,
        Details(_("The other ratios"), others),
    ]


def _interactions(result: Stored, chosen: Sequence[str]) -> list[Block]:
    plots = charts.interaction_plots(result, chosen or [bar["factor"] for bar in result["pareto"][:3]])
    about = [_("Lines that are not parallel hint at an interaction."), *_notes(result, _ON_INTERACTIONS)]
    return [Heading(_("Interactions")), Text(" ".join(about), "small"), Grid(plots, 3)] if plots else []


def _link(table: CampaignTable, code: str) -> Cell:
    return Cell(code, reverse("specimen-detail", args=[table.rows[code].id]))


def _runs(result: Stored, table: CampaignTable) -> Table:
    rows: list[list[str | Cell]] = [
        [
            run["run"],
            _link(table, run["specimens"][0]) if len(run["specimens"]) == 1 else ", ".join(run["specimens"]),
            *map(level_text, run["levels"]),
            number(run["mean"]),
            *([number(run["sd"])] if result["n"] > len(result["runs"]) else []),
            number(run[f"sn_{result['goal']}_db"], 2),
        ]
        for run in result["runs"]
    ]
    headings = [
        _("Run"),
        _("Specimens"),
        *(capfirst(in_words(effect["factor"])) for effect in result["effects"]),
    ]
    scatter = [_("Standard deviation")] if result["n"] > len(result["runs"]) else []
    return Table([*headings, heading(result["response"]), *scatter, _("S/N (dB)")], rows)
