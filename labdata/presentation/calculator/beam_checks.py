"""The beam calculator's checks and a planned test as blocks."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from analysis.beam_calculator import BeamCheck, Check, PlannedTest
from analysis.beam_calculator.planned_test import FIRST_FAILURE
from analysis.beam_calculator.tank_roof import SourceTables
from analysis.models import get_model
from labdata.display import text
from labdata.display.blocks import Block, Cell, Details, Fact, Facts, Heading, Notices, Table, Text, notices
from labdata.display.charts import ACCENT, PALETTE, Axis, Chart, Guide, Trace
from labdata.presentation.models.calculations import lines_table, model_cell

_MAIN_CHECKS = ("bending", "shear", "crack_width")
_DECIMALS = {"kNm": 1, "kN": 1, "mm": 3}
# These only explain a check; its other notes are warnings, and show with the verdict.
_EXPLAINING = {
    "model",
    "mean_strengths",
    "no_factors",
    "fftu_rigid_plastic",
    "fftuk_rigid_plastic",
    "fftu_linear",
    "fftuk_linear",
    "stirrups_waived",
}


def verdict_blocks(beam: BeamCheck) -> list[Block]:
    failing = [_(check.title) for check in beam.checks if not check.passes]
    verdict = _("The beam fails: {checks}.").format(checks=", ".join(failing))
    tiles = [
        Fact(_(check.title), _share(check), _("{demand} of {capacity}").format(**_amounts(check)))
        for check in map(beam.check, _MAIN_CHECKS)
    ]
    warnings = [
        _("{check}: {warning}").format(
            check=_(check.title), warning=" ".join(dict.fromkeys(map(text.message, said)))
        )
        for check in beam.checks
        if (said := [remark for remark in check.notes if remark.code not in _EXPLAINING])
    ]
    rows: list[list[str | Cell]] = [
        [_(check.title), *_amounts(check).values(), _share(check), outcome_cell(check.passes)]
        for check in beam.checks
    ]
    return [
        Facts(
            [Fact(_("Verdict"), outcome_cell(beam.passes), _("deflection is not checked")), *tiles],
            tiles=True,
        ),
        Notices([verdict] if failing else [], "bad"),
        Notices([*map(text.message, beam.notes), *warnings]),
        Table(
            [_("Check"), _("Demand"), _("Capacity"), _("Used"), _("Result")],
            rows,
            caption=_("Deflection, anchorage, fire and restraint are not checked."),
        ),
    ]


def step_blocks(beam: BeamCheck) -> list[Block]:
    return [
        Details(_("Concrete and loads"), [lines_table(beam.steps)]),
        *(
            Details(_(check.title), [notices(check.notes, ""), lines_table(check.steps)])
            for check in beam.checks
        ),
    ]


def outcome_cell(passes: bool) -> Cell:
    return Cell(_("passes"), tone="good") if passes else Cell(_("fails"), tone="bad")


def _share(check: Check) -> str:
    """Never rounded to 100 % where the check fails."""
    share = check.utilisation
    return text.percent(share if share is None or check.passes else max(share, 1.01))


def _amounts(check: Check) -> dict[str, str]:
    decimals = 0 if check.key == "stirrup_spacing" else _DECIMALS.get(check.unit, 0)
    values = {"demand": check.demand, "capacity": check.capacity}
    return {
        name: text.BLANK if value is None else f"{text.number(value, decimals)}\u00a0{check.unit}"
        for name, value in values.items()
    }


def source_blocks(tables: SourceTables) -> list[Block]:
    number, mix = text.number, _("Mix")
    bending = [[r.mix, number(r.fr3_mpa, 1), number(r.as_mm2, 1), number(r.x_mm, 1)] for r in tables.bending]
    cracks = [
        [
            *(r.mix, number(r.fr1_mpa, 1), number(r.sigma_s_mpa, 1), number(r.rho_s_ef, 6)),
            *(
                number(r.sigma_sr_mpa, 1),
                number(r.ls_max_mm, 1),
                number(r.strain_difference, 6),
                number(r.w_d_mm, 3),
            ),
        ]
        for r in tables.crack_width
    ]
    costs = [
        [r.mix, *(number(v, 1) for v in (r.bars_kg_m3, r.stirrups_kg_m3, r.cost_per_m3))] for r in tables.cost
    ]
    crack_headings = [
        "f_{R1} (MPa)",
        "σ_{s} (MPa)",
        "ρ_{s,ef}",
        "σ_{sr} (MPa)",
        "l_{s,max} (mm)",
        "Δε",
        "w_{d} (mm)",
    ]
    return [
        Heading(_("The tables of Montesdeoca López (2022), chapter 4, recalculated")),
        notices(tables.notes, ""),
        Table([mix, "f_{R3} (MPa)", "A_{s} (mm²)", "x (mm)"], bending, _("Steel for bending")),
        Table([mix, *crack_headings], cracks, _("Crack width from the printed σ_{s} and ρ_{s,ef}")),
        Table(
            [mix, _("Bars (kg/m³)"), _("Stirrups (kg/m³)"), "€/m³"], costs, _("Cost with the printed masses")
        ),
    ]


def planned_test_blocks(
    plan: PlannedTest, machine_kn: float | None, warnings: Sequence[str] = ()
) -> list[Block]:
    needed = text.number(plan.machine_needed_kn, 0 if plan.machine_needed_kn > 1000 else 1)
    machine = {
        None: _("The machine needs {needed} kN."),
        True: _("The machine is enough: it needs {needed} kN and has {capacity} kN."),
        False: _("The machine is too weak: it needs {needed} kN and has {capacity} kN."),
    }[plan.machine_enough].format(needed=needed, capacity=text.number(machine_kn))
    modes = {"shear": _("Shear"), "flexure": _("Flexure")}
    rows: list[list[str | Cell]] = [
        [
            model_cell(get_model(load.model)),
            modes[load.mode],
            text.number(load.load_kn, 1),
            " ".join(text.message(remark) for remark in load.notes if remark.code != "no_factors"),
        ]
        for load in plan.loads
    ]
    ranges = (
        (_("Fails in shear at"), plan.shear_range_kn),
        (_("Fails in flexure at"), plan.flexure_range_kn),
        (_("Expected failure load"), plan.failure_range_kn),
    )
    return [
        Text(_(FIRST_FAILURE[plan.first]), "lead"),
        Notices([machine], "" if machine_kn is None else "good" if plan.machine_enough else "bad"),
        Facts([Fact(label, _load_range(*ends)) for label, ends in ranges], tiles=True),
        Notices([*map(text.message, plan.notes), *warnings]),
        _loads_chart(plan, machine_kn, modes),
        Table(
            [_("Model"), _("Mode"), "P (kN)", _("Remarks")],
            rows,
            caption=_("Total loads from mean strengths, without partial factors or the beam's own weight."),
        ),
        Heading(_("Each step")),
        *(Details(_(load.title), [lines_table(load.steps)]) for load in plan.loads if load.steps),
    ]


def _load_range(low: float, high: float) -> str:
    ends = dict.fromkeys(text.number(end, 1 if high < 100 else 0) for end in (low, high))
    return f"{'–'.join(ends)}\u00a0kN"


def _loads_chart(plan: PlannedTest, machine_kn: float | None, modes: dict[str, str]) -> Chart:
    found = sorted((load.mode != "shear", load.load_kn, load.model) for load in plan.loads if load.load_kn)
    traces = []
    for is_flexure, name, colour in ((False, modes["shear"], ACCENT), (True, modes["flexure"], PALETTE[1])):
        loads, keys = zip(*(entry[1:] for entry in found if entry[0] == is_flexure), strict=True)
        traces.append(
            Trace("bars", loads, keys, name, colour, labels=[text.number(load, 1) for load in loads])
        )
    longest = max(machine_kn or 0, *(load for _mode, load, _key in found))
    return Chart(
        _("Load at failure by each model"),
        Axis(text.title("total_load_kn"), range=(0, 1.12 * longest)),
        Axis(categories=[key for _mode, _load, key in found]),
        traces,
        [Guide(x=machine_kn, label=_("Machine"))] if machine_kn else [],
        height=110 + 24 * len(found),
    )
