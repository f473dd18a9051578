"""What a ranking can and cannot conclude: models out of their range, and models too close to order."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from analysis.stats import order_uncertainty
from labdata.display.blocks import Cell, Table
from labdata.display.text import BLANK, message, number
from labdata.presentation.analyses.ranking.ranked import Ranked
from labdata.presentation.levels import confidence_text
from labdata.presentation.models.calculations import model_cell
from labdata.studies.registry import as_json

_TITLES_SHOWN = 4


def uncertainty_of(ranking: Sequence[Ranked]) -> Mapping[str, Any] | None:
    """A result of 0.1.0 has none, but has the points from which it follows."""
    first = ranking[0]
    if "uncertainty" in first.ranking:
        return first.ranking["uncertainty"]
    shared = {r.model.key: [p for p in r.entry["points"] if p["shared"]] for r in ranking if r.entry["rank"]}
    tests = shared.get(first.model.key, ())
    programmes = [first.table.rows[point["specimen"]].values.get("programme") for point in tests]
    return as_json(
        order_uncertainty({key: [p["ratio"] for p in own] for key, own in shared.items()}, programmes)
    )


def titles(ranking: Sequence[Ranked]) -> str:
    listed, more = (
        "; ".join(model_cell(r.model).text for r in ranking[:_TITLES_SHOWN]),
        len(ranking) - _TITLES_SHOWN,
    )
    return _("{names} and {count} more").format(names=listed, count=more) if more > 0 else listed


def is_all_outside(ranked: Ranked) -> bool:
    points = ranked.entry["points"]
    return bool(points) and all(point["outside_validity"] for point in points)


def range_warning(ranking: Sequence[Ranked]) -> str:
    """Blank unless all of some model's tests are outside its range, or a unit looks wrong."""
    sentences = []
    if outside := [ranked for ranked in ranking if is_all_outside(ranked)]:
        text = _("Every test is outside the range of {models}, so the figures do not judge that fairly.")
        groups = [group for group in outside[0].entry["warnings"] if group["note"]["code"] == "validity"]
        commonest = sorted(groups, key=lambda group: -len(group["specimens"]))[:1]
        sentences = [text.format(models=titles(outside)), *(message(group["note"]) for group in commonest)]
    units = [message(n) for n in ranking[0].ranking["notes"] if n["code"] == "vf_as_fraction"]
    return " ".join([*sentences, *units])


def intervals_table(ranking: Sequence[Ranked], found: Mapping[str, Any] | None) -> Table:
    if not found:
        return Table([], [])
    by_key, span = {ranked.model.key: ranked for ranked in ranking}, _("{low} to {high}")
    rows: list[list[str | Cell]] = []
    for interval in found["models"]:
        ranked = by_key[interval["model"]]
        rows.append(
            [
                str(ranked.entry["rank"]),
                Cell(_(ranked.model.title), ranked.url),
                number(ranked.entry["shared"]["unfiltered"]["cov"], 3),
                span.format(low=number(interval["cov_low"], 3), high=number(interval["cov_high"], 3)),
                span.format(low=number(interval["mean_low"], 2), high=number(interval["mean_high"], 2)),
                ", ".join(str(by_key[key].entry["rank"]) for key in interval["tied_with"]) or BLANK,
            ]
        )
    how = (
        _("{confidence} intervals from {resamples} resamples of the {groups} programmes.")
        if found["resampled"] == "programmes"
        else _(
            "{confidence} intervals from {resamples} resamples of the {groups} single tests, since too few "
            "programmes are named. Tests of one programme are alike, so the intervals are too narrow."
        )
    ).format(
        confidence=confidence_text(found["confidence"]), resamples=found["resamples"], groups=found["groups"]
    )
    rule = _(
        "Two models cannot be told apart when the interval of their difference in CoV holds zero, or when "
        "that difference is under a fiftieth of the CoV."
    )
    headings = [_("Rank"), _("Model"), _("CoV"), _("Interval of the CoV"), _("Interval of the mean")]
    return Table(
        [*headings, _("Cannot be told from the ranks")], rows, _("How sure the order is"), f"{how} {rule}"
    )
