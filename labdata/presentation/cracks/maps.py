"""Crack maps as blocks: one map, and a beam's maps over its load steps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from statistics import fmean
from typing import Any

from django.utils.translation import gettext as _

from labdata.display.blocks import Block, Cell, Details, Fact, Facts, Grid, Heading, Table, Text, notices
from labdata.display.charts import ACCENT, ALERT, Axis, Chart, Trace, colour
from labdata.display.text import BLANK, heading, label, number, shown, symbol, title, with_unit
from labdata.presentation.cracks.drawing import common_frame, crack_map_chart
from labdata.presentation.cracks.photos import Sources
from labdata.records.cracks.checks import crack_warnings
from labdata.records.evaluation import Curve, stored_curve
from labdata.records.models import Crack, CrackMap, Specimen, Test
from labdata.records.table import specimen_values
from labdata.records.table.cracks import Survey, add_step, moment_of, statistics_of
from labdata.records.table.frame import Row

__all__ = ["beam_crack_blocks", "common_frame", "crack_map_blocks", "crack_map_chart", "survey_blocks"]

_WIDTHS = ("w_m_mm", "w_k_mm", "w_max_mm")
_STATISTICS = ("n_cracks", *_WIDTHS, "beta_w", "s_rm_mm", "s_min_mm", "s_max_mm", "crack_depth_mm")


@dataclass(frozen=True)
class _Step:
    """`values` are those of the campaign table, where the faces of a step are averaged."""

    number: int
    values: dict[str, Any]


def survey_blocks(crack_map: CrackMap, cracks: Sequence[Crack]) -> list[Block]:
    """Statistics, warnings and drawing. The map need not be saved."""
    found = statistics_of(cracks)

    def tile(key: str, detail: str = "") -> Fact:
        return Fact(symbol(key), with_unit(getattr(found, key), key), detail or label(key))

    def spread(key: str, low: float | None, high: float | None) -> str:
        text = _("{what}; from {low} to {high}")
        return "" if low is None else text.format(what=label(key), low=shown(low, key), high=shown(high, key))

    tiles = [
        Fact(label("n_cracks"), str(found.n_cracks)),
        *map(tile, (*_WIDTHS, "beta_w")),
        tile("s_rm_mm", spread("s_rm_mm", found.s_min_mm, found.s_max_mm)),
        tile("crack_depth_mm", spread("crack_depth_mm", found.crack_depth_min_mm, found.crack_depth_max_mm)),
    ]
    return [
        notices(crack_warnings(crack_map, cracks)),
        Facts(tiles, tiles=True),
        crack_map_chart(crack_map, cracks=cracks),
    ]


def crack_map_blocks(crack_map: CrackMap) -> list[Block]:
    """One map: its statistics and drawing, its load, and every reading."""
    cracks, beam = list(crack_map.cracks.all()), crack_map.specimen
    sources = Sources(crack_map, cracks)
    moment = moment_of(crack_map, specimen_values(beam))
    derived = _("from the load, without self-weight") if crack_map.moment_knm is None else ""
    facts = [
        Fact(_("Beam"), Cell(beam.code, beam.get_absolute_url())),
        Fact(label("total_load_kn"), with_unit(crack_map.load_kn, "load_kn")),
        Fact(label("moment_knm"), with_unit(moment, "moment_knm"), derived),
        Fact(label("bar_strain"), shown(crack_map.bar_strain, "bar_strain")),
        Fact(_("Observed length"), with_unit(crack_map.observed_length_mm, "length_mm")),
    ]
    return [
        *survey_blocks(crack_map, cracks),
        Facts([fact for fact in facts if fact.value != BLANK]),
        Text(crack_map.notes),
        _readings(crack_map, cracks, sources),
        *sources.blocks(),
    ]


def _mean_width(crack: Crack) -> str:
    mean = [number(fmean(crack.widths_mm), 3)] if crack.widths_mm else []
    return " · ".join(mean + ([f"< {number(crack.finer_than_mm)}"] if crack.finer_than_mm else [])) or BLANK


def _readings(crack_map: CrackMap, cracks: Sequence[Crack], sources: Sources) -> Table:
    most = max((len(crack.widths_mm) for crack in cracks), default=0)
    spacings = [None, *(right.position_mm - left.position_mm for left, right in pairwise(cracks))]
    rows: list[list[str | Cell]] = [
        [
            sources.number(place, crack),
            *map(number, (crack.position_mm, spacing, crack.depth_mm)),
            *sources.widths(crack),
            *[number(None)] * (most - len(crack.widths_mm)),
            _mean_width(crack),
        ]
        for place, (crack, spacing) in enumerate(zip(cracks, spacings, strict=False), 1)
    ]
    position = _("From the first crack (mm)") if crack_map.positions_relative else _("Position (mm)")
    widths = [_("Width {number} (mm)").format(number=reading) for reading in range(1, most + 1)]
    return Table(
        [_("Crack"), position, _("Spacing (mm)"), _("Depth (mm)"), *widths, _("Mean width (mm)")],
        rows,
        _("Readings"),
        _(
            "A crack's width is the mean of its readings. Over the cracks, w_{m} is the mean, "
            "w_{k} = w_{m} + 1.645 s and β = w_{k}/w_{m}."
        ),
    )


def beam_crack_blocks(specimen: Specimen) -> list[Block]:
    """All steps and faces of a beam, the last step's drawing first. Empty if it has no map."""
    maps = list(specimen.crack_maps.order_by("step", "id").prefetch_related("cracks", "specimen__bar_layers"))
    if not maps:
        return []
    beam = specimen_values(specimen)
    surveys = [Survey(crack_map, statistics_of(list(crack_map.cracks.all()))) for crack_map in maps]
    steps = []
    for step, faces in groupby(surveys, lambda survey: survey.crack_map.step):
        row = Row(specimen.pk, {key: beam.get(key) for key in ("setup", "span_mm", "a_mm")})
        add_step(row, list(faces))
        steps.append(_Step(step, row.values))
    frame = common_frame(maps)
    drawings = [replace(crack_map_chart(m, frame=frame), link=m.get_absolute_url()) for m in maps]
    earlier = sum(crack_map.step != maps[-1].step for crack_map in maps)
    trends = [chart for chart in (_growth_chart(steps), _steps_on_curve(specimen, steps, beam)) if chart]
    return [
        Heading(_("Cracks")),
        notices(warning for m in maps for warning in crack_warnings(m, list(m.cracks.all()))),
        *drawings[earlier:],
        _steps_table(surveys, beam),
        *([Grid(trends)] if len(trends) > 1 else trends),
        Details(_("Maps of the earlier steps"), drawings[:earlier]),
    ]


def _steps_table(surveys: Sequence[Survey], beam: dict[str, Any]) -> Table:
    rows: list[list[str | Cell]] = [
        [
            Cell(
                _("Step {step}, {face}").format(step=s.crack_map.step, face=s.crack_map.get_face_display()),
                s.crack_map.get_absolute_url(),
            ),
            shown(s.crack_map.load_kn, "load_kn"),
            shown(moment_of(s.crack_map, beam), "moment_knm"),
            *(shown(getattr(s.statistics, key), key) for key in (*_STATISTICS, "crack_depth_max_mm")),
        ]
        for s in surveys
    ]
    keys = ("total_load_kn", "moment_knm", *_STATISTICS, "crack_depth_max_mm")
    return Table([_("Map"), *(Cell(heading(key), hint=label(key)) for key in keys)], rows)


def _growth_chart(steps: Sequence[_Step]) -> Chart | None:
    """Widths against the moment; against the load or the step's number where a moment is missing."""
    read = [step for step in steps if "w_m_mm" in step.values]
    if len(read) < 2:
        return None
    if all("moment_knm" in step.values for step in read):
        name, axis, along = _("Crack width against moment"), title("moment_knm"), "moment_knm"
    elif all("load_kn" in step.values for step in read):
        name, axis, along = _("Crack width against load"), title("total_load_kn"), "load_kn"
    else:
        name, axis, along = _("Crack width by load step"), _("Load step"), ""
    traces = [
        Trace(
            "line+points",
            [step.values.get(along, step.number) for step in read],
            [step.values.get(key) for step in read],
            name=symbol(key),
            colour=colour(index),
            hover=[_about(step, key) for step in read],
        )
        for index, key in enumerate(_WIDTHS)
    ]
    caption = _("Where a step has several faces, w_{m} and w_{k} are their means and w_{max} the largest.")
    return Chart(name, Axis(axis, from_zero=True), Axis(_("Width (mm)"), from_zero=True), traces, (), caption)


def _about(step: _Step, key: str) -> str:
    text = _("Step {step}: {symbol} = {value}")
    return text.format(step=step.number, symbol=symbol(key), value=with_unit(step.values.get(key), key))


def _steps_on_curve(specimen: Specimen, steps: Sequence[_Step], beam: dict[str, Any]) -> Chart | None:
    tests = specimen.tests.filter(kind="beam").exclude(status=Test.Status.VOID).exclude(curve_file="")
    test = tests.order_by("id").last()
    curve = stored_curve(test) if test else None
    if curve is None:
        return None
    per_kn = moment_of(CrackMap(load_kn=1), beam)
    marks, missing = [], []
    for step in steps:
        load = step.values.get("load_kn")
        if load is None and per_kn and "moment_knm" in step.values:
            load = step.values["moment_knm"] / per_kn
        if load is not None and (reached := _first_reached(curve, load)) is not None:
            marks.append((step, reached, load))
        else:
            missing.append(str(step.number))
    caption = _("A step is marked where the curve first reaches its load.")
    if missing:
        unmarked = _("Steps with no load, or one that the curve does not reach: {steps}.")
        caption += " " + unmarked.format(steps=", ".join(missing))
    points = Trace(
        "points",
        [x for _step, x, _load in marks],
        [load for _step, _x, load in marks],
        colour=ALERT,
        size=9,
        labels=[str(step.number) for step, _x, _load in marks],
        hover=[_about(step, "w_m_mm") for step, _x, _load in marks],
    )
    return Chart(
        _("Load steps on the curve"),
        Axis(title(curve.x_key)),
        Axis(title(curve.y_key), from_zero=True),
        [Trace("line", curve.x, curve.y, colour=ACCENT, width=1.8), points],
        caption=caption,
    )


def _first_reached(curve: Curve, load: float) -> float | None:
    for (x0, y0), (x1, y1) in pairwise(zip(curve.x, curve.y, strict=True)):
        if y0 <= load <= y1:
            return x0 + (x1 - x0) * (load - y0) / (y1 - y0) if y1 > y0 else x0
    return None
