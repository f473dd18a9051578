"""The best levels of a stored Taguchi analysis, and predictions at any levels."""

from collections.abc import Sequence

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analysis.stats import GOALS
from labdata.display.blocks import Block, Cell, Fact, Facts, Heading, Notices, Table, Text
from labdata.display.terms import in_words, worded
from labdata.display.text import BLANK, number, shown, with_unit
from labdata.presentation.analyses.taguchi import charts
from labdata.presentation.analyses.taguchi.charts import Stored
from labdata.presentation.levels import confidence_text, interval_facts, level_text


def best_levels(result: Stored, notes: Sequence[str]) -> list[Block]:
    by_sn = result.get("best_by", "sn" if result["goal"] == "nominal" else "mean") == "sn"
    goal = _(GOALS[result["goal"]]).lower()
    title = _("Best levels: {goal}, by S/N ratio") if by_sn else _("Best levels: {goal}, by the mean")
    chosen = result.get("optimum_by_sn" if by_sn else "optimum_by_mean") or {}
    figures = _figures(result["prediction"], chosen.get("sn_db"), result)
    return [
        Heading(title.format(goal=goal)),
        Facts([_level(result, best, by_sn) for best in result["best"]]),
        Text(_second_step(result)),
        Facts(figures, tiles=True),
        Notices(notes),
        _both_optima(result),
    ]


def _level(result: Stored, best: Stored, by_sn: bool) -> Fact:
    name = best["factor"]
    rows = [*charts.supported_anova(result), *(result.get("sn_anova", ()) if by_sn else ())]
    tests = [row["p"] for row in rows if name in row["factor"].split(" × ") and row["p"] is not None]
    remark = _("not significant") if tests and min(tests) >= charts.SIGNIFICANT else ""
    # These need not be the best of their own line in a response table.
    if any(name in row["factor"].split(" × ") and row["factor"] != name for row in rows):
        remark = "; ".join(filter(None, [_("chosen together with its interaction"), remark]))
    if name == (result.get("two_step") or {}).get("factor"):
        remark = _("set for the target")
    remark = _("pooled, so not in the prediction") if best["pooled"] else remark
    return Fact(capfirst(in_words(name)), level_text(best["level"]), remark)


def _second_step(result: Stored) -> str:
    step = result.get("two_step")
    if not step or step["factor"] is None:
        return ""
    text = _(
        "First the levels with the highest S/N ratio were chosen. Then {factor} was set to {level}, which "
        "brings the mean nearest to the target of {target}."
    ).format(
        factor=in_words(step["factor"]),
        level=level_text(step["level"]),
        target=with_unit(step["target"], result["response"]),
    )
    if step["setting"] is not None:
        text += " " + _("Between the tested levels, about {value} would meet it.").format(
            value=number(step["setting"])
        )
    return text


def _figures(found: Stored | None, ratio: Stored | None, result: Stored) -> list[Fact]:
    if not found:
        return []
    response = result["response"]
    impossible = any(stored["code"] == "not_positive" for stored in found["notes"])
    value = Cell(with_unit(found["value"], response), tone="bad" if impossible else "")
    overall = _("overall mean: {value}").format(value=with_unit(result["mean"], response))
    facts = [Fact(_("Predicted at these levels"), value, overall), *interval_facts(found, response)]
    if ratio:
        span = _("{low} to {high}").format(low=number(ratio["low"], 2), high=number(ratio["high"], 2))
        facts.append(Fact(_("S/N (dB)"), number(ratio["value"], 2), "" if ratio["low"] is None else span))
    return facts


def _both_optima(result: Stored) -> Table:
    """Only where they differ. A result of 0.1.0 has the optimum by S/N in its response table alone."""
    ratios = [table["effects"] for table in result["signal_to_noise"] if table["goal"] == result["goal"]]
    if not ratios or result["goal"] == "nominal":
        return Table([], [])
    optima = [result.get(key) for key in ("optimum_by_mean", "optimum_by_sn")]
    by_mean = [best["level"] for best in (optima[0]["levels"] if optima[0] else result["best"])]
    by_sn = [best["level"] for best in optima[1]["levels"]] if optima[1] else list(map(_highest, ratios[0]))
    if by_mean == by_sn:
        return Table([], [])
    rows: list[list[str | Cell]] = [
        [capfirst(in_words(best["factor"])), level_text(one), level_text(other)]
        for best, one, other in zip(result["best"], by_mean, by_sn, strict=True)
        if one != other
    ]
    if predictions := [optimum["prediction"] for optimum in optima if optimum]:
        values = (with_unit(found["value"], result["response"]) if found else BLANK for found in predictions)
        rows.append([_("Predicted at these levels"), *values])
    headings = [_("Factor"), _("Best by the mean"), _("Best by S/N ratio")]
    return Table(headings, rows, _("Where the mean and the S/N ratio disagree"))


def _highest(effect: Stored) -> object:
    tested = [level for level in effect["levels"] if level["runs"]]
    return max(tested, key=lambda level: charts.level_mean(level) or 0)["level"]


def prediction_blocks(result: Stored, found: Stored) -> list[Block]:
    """`found` is an `analysis.stats.LevelPrediction` as JSON."""
    return [
        *_confirmation(found, result["response"]),
        Facts(_figures(found["prediction"], found["sn_db"], result), tiles=True),
        Notices(worded(found["prediction"]["notes"], in_words)),
    ]


def _confirmation(found: Stored, response: str) -> list[Block]:
    if not (run := found["confirmation"]):
        return []
    if run["confirmed"] is None:
        return [Notices([_("No scatter is left to give an interval, so the new results cannot be judged.")])]
    mean = _("geometric mean") if found["logarithmic"] else _("mean")
    text = (
        _("Confirmed: the {mean} of the new results, {value}, is inside its {confidence} interval, {span}.")
        if run["confirmed"]
        else _(
            "Not confirmed: the {mean} of the new results, {value}, is outside its {confidence} interval, "
            "{span}. Factors may interact, or something changed since the experiment."
        )
    ).format(
        mean=mean,
        value=with_unit(run["mean"], response),
        confidence=confidence_text(found["prediction"]["confidence"]),
        span=_("{low} to {high}").format(
            low=shown(run["low"], response), high=with_unit(run["high"], response)
        ),
    )
    return [Notices([text], "good" if run["confirmed"] else "bad")]
