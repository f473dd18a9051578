"""One model of a ranking: its error, what that depends on, and each test's calculation."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from analysis.quantities import Origin
from analysis.stats.ranking import CLEAR_TREND
from labdata.display.blocks import Block, Cell, Fact, Facts, Grid, Heading, Notices, Table, Text, notices
from labdata.display.text import (
    BLANK,
    ORIGIN_LABELS,
    heading,
    message,
    number,
    p_value,
    percent,
    shown,
    symbol,
    title,
    with_unit,
)
from labdata.presentation.analyses.ranking import certainty, charts
from labdata.presentation.analyses.ranking.ranked import Ranked
from labdata.presentation.models.calculations import (
    calculation_blocks,
    caveat_notice,
    option_text,
    source_facts,
)

_NAMES_SHOWN = 8
_TRENDS_DRAWN = 4


def statistics_headings() -> list[str]:
    return [_("Tests"), _("Mean"), _("CoV"), _("5 % fractile"), _("Unsafe")]


def statistics_cells(found: Mapping[str, Any] | None) -> list[str]:
    if not found:
        return ["0", *[BLANK] * 4]
    figures = (number(found[key], 3) for key in ("mean", "cov", "fractile_5"))
    return [str(found["n"]), *figures, percent(found["unsafe_share"])]


def not_measured(entry: Mapping[str, Any]) -> str:
    return "; ".join(
        f"{symbol(item['key'])}: {ORIGIN_LABELS[Origin(item['origin'])]} ({item['n']})"
        for item in entry["not_measured"]
    )


def some_of(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_SHOWN
    listed = ", ".join(names[:_NAMES_SHOWN])
    return _("{names} and {count} more").format(names=listed, count=more) if more > 0 else listed


def grouped_rows(groups: Sequence[Mapping[str, Any]]) -> list[list[str | Cell]]:
    return [[message(g["note"]), str(len(g["specimens"])), some_of(g["specimens"])] for g in groups]


def assumed_sentences(ranking: Mapping[str, Any]) -> list[str]:
    return [
        _("{quantity} = {value} was assumed in {count} of the tests. The results depend on that.").format(
            quantity=symbol(item["key"]),
            value=with_unit(item["value"], item["key"]),
            count=len(item["specimens"]),
        )
        for item in ranking["assumed"]
        if item["specimens"]
    ]


def verdict(ranked: Ranked) -> str:
    return f"{certainty.range_warning([ranked])} {_error_in_words(ranked)}".strip()


def _error_in_words(ranked: Ranked) -> str:
    error, own, model = ranked.entry["error"], ranked.entry["own"], _(ranked.model.title)
    if not error:
        return _("{model} predicts none of these tests.").format(model=model)
    if error["n"] == 1:
        sentence = _("{model} predicts one test. Measured over predicted is {mean}.")
        return sentence.format(model=model, mean=number(error["mean"], 3))
    sentences = [
        _(
            "On {count} tests, measured over predicted by {model} has a mean of {mean} and a CoV of {cov}."
        ).format(model=model, count=error["n"], mean=number(error["mean"], 3), cov=number(error["cov"], 3))
    ]
    if error["n"] < (whole := own["unfiltered"])["n"]:
        sentences.append(
            _("With the outliers, on {count} tests, they are {mean} and {cov}.").format(
                count=whole["n"], mean=number(whole["mean"], 3), cov=number(whole["cov"], 3)
            )
        )
    return " ".join(sentences)


def main_charts(ranked: Ranked) -> Grid:
    drawn = (
        [charts.measured_against_predicted(ranked), charts.distribution(ranked)]
        if ranked.entry["points"]
        else []
    )
    return Grid([chart for chart in drawn if chart])


def model_blocks(ranked: Ranked, against: str = "") -> list[Block]:
    """`against` is a quantity whose trend is drawn first."""
    entry = ranked.entry
    settings = [Fact(_(o.label), option_text(o, entry["options"].get(o.key))) for o in ranked.model.options]
    doubtful = (
        [Fact(_("Inputs that were not measured"), not_measured(entry))] if entry["not_measured"] else []
    )
    groups = [_("Tests"), _("Which")]
    return [
        Text(verdict(ranked), "lead"),
        caveat_notice(ranked.model),
        Notices(assumed_sentences(ranked.ranking)),
        notices(ranked.ranking["notes"], "muted"),
        main_charts(ranked),
        _statistics(entry),
        Facts([*source_facts(ranked.model).facts, *doubtful, *settings]),
        Table([_("Remark"), *groups], grouped_rows(entry["warnings"]), _("What qualifies the predictions")),
        Table([_("Reason"), *groups], grouped_rows(entry["skipped"]), _("Tests that the model skips")),
        *_trends(ranked, against),
    ]


def _statistics(entry: Mapping[str, Any]) -> Table:
    samples = [(_("All that it predicts"), entry["own"])]
    if entry["shared"] != entry["own"]:
        samples.append((_("Those that the models share"), entry["shared"]))
    rows = [
        [
            name,
            outliers,
            *statistics_cells(found),
            *(number(found[k], 3) for k in ("median", "minimum", "maximum")),
        ]
        for name, sample in samples
        if sample
        for outliers, found in ((_("kept"), sample["unfiltered"]), (_("left out"), sample["filtered"]))
    ]
    headings = [
        _("Which tests"),
        _("Outliers"),
        *statistics_headings(),
        _("Median"),
        _("Least"),
        _("Greatest"),
    ]
    return Table(headings, rows, charts.ratio_title(), outlier_caption())


def outlier_caption() -> str:
    return _("Below 1 is unsafe. An outlier lies more than 1.5 interquartile ranges beyond either quartile.")


def _trends(ranked: Ranked, against: str) -> list[Block]:
    trends = ranked.entry["trends"]
    if not trends:
        return []
    drawn = sorted(trends, key=lambda line: line["key"] != against)[:_TRENDS_DRAWN]
    rows: list[list[str | Cell]] = [
        [
            Cell(title(line["key"]), f"{ranked.url}&against={line['key']}"),
            str(line["n"]),
            number(line["slope"]),
            number(line["r"], 3),
            Cell(p_value(line["p"]), tone="warning" if line["p"] < CLEAR_TREND else ""),
        ]
        for line in trends
    ]
    caption = _(
        "A good model has no trend. Each line is fitted by itself; among many, a small p can be chance."
    )
    return [
        Heading(_("Trends in the error")),
        Grid([charts.trend(ranked, line) for line in drawn]),
        Table([_("Quantity"), _("Tests"), _("Slope"), "r", "p"], rows, caption=caption),
    ]


def tests_of(ranked: Ranked) -> list[Mapping[str, Any]]:
    """The model's points from the least safe, then the tests that it skips."""
    points = sorted(ranked.entry["points"], key=lambda point: point["ratio"])
    groups = ranked.entry["skipped"]
    return [*points, *({"specimen": name, "note": g["note"]} for g in groups for name in g["specimens"])]


def tests_table(ranked: Ranked, tests: Sequence[Mapping[str, Any]]) -> Table:
    def remarks(test: Mapping[str, Any]) -> str:
        marks = {"outlier": _("outlier"), "outside_validity": _("outside the model's range")}
        said = ", ".join(text for key, text in marks.items() if test.get(key))
        return message(test["note"]) if "note" in test else said

    measured, output = ranked.ranking["measured"], ranked.ranking["output"]
    rows: list[list[str | Cell]] = [
        [
            Cell(test["specimen"], ranked.calculation_url(test["specimen"])),
            ranked.table.rows[test["specimen"]].values.get("programme", ""),
            shown(test.get("measured"), measured),
            shown(test.get("predicted"), output),
            Cell(number(test.get("ratio"), 2), tone="bad" if test.get("ratio", 1) < 1 else ""),
            remarks(test),
        ]
        for test in tests
    ]
    headings = [_("Specimen"), _("Programme"), heading(measured), heading(output), charts.ratio_title()]
    return Table([*headings, _("Remarks")], rows, _("Each test, from the least safe"))


def calculation_of(ranked: Ranked, row: str) -> list[Block]:
    """One test line by line, from the values that the ranking read."""
    prediction, stored = ranked.calculation(row), ranked.table.rows[row]
    point = next((point for point in ranked.entry["points"] if point["specimen"] == row), None)
    blocks: list[Block] = []
    if point:
        measured, output = ranked.ranking["measured"], ranked.ranking["output"]
        lead = _("The test gave {measured} and the model predicts {predicted}: a ratio of {ratio}.").format(
            measured=with_unit(point["measured"], measured),
            predicted=with_unit(point["predicted"], output),
            ratio=number(point["ratio"], 2),
        )
        blocks.append(Text(lead, "lead"))
        if not math.isclose(prediction.values[output].iloc[0], point["predicted"], rel_tol=1e-6):
            changed = _("The model has changed since the ranking ran. The steps below are those of today.")
            blocks.append(Notices([changed], "bad"))
    left_out = (group["note"] for group in ranked.ranking["left_out"] if row in group["specimens"])
    return [*blocks, notices(left_out), *calculation_blocks(prediction, 0, stored.origins)]
