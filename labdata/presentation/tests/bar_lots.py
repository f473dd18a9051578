"""A bar product's tension tests and what they guarantee."""

from django.utils.translation import gettext as _

from labdata.display.blocks import Block, Cell, Fact, Facts, Heading, Table, notices
from labdata.display.text import heading, shown, with_unit
from labdata.presentation.tests.summary import status_of
from labdata.records.bar_lots import Lot
from labdata.records.models import Bar


def lot_blocks(bar: Bar, lot: Lot) -> list[Block]:
    if not lot.tests:
        return []
    found, is_steel = lot.strength, bar.material == Bar.Material.STEEL
    facts = [
        Fact(_("Mean tensile strength"), with_unit(found.mean_mpa, "fu_mpa"), f"n = {found.n}"),
        Fact(_("Standard deviation"), with_unit(found.sd_mpa, "fu_mpa")),
    ]
    if not is_steel:
        basis = _("mean less three standard deviations (ACI 440.1R-06)")
        facts.insert(
            0, Fact(_("Guaranteed strength f*_{fu}"), with_unit(found.guaranteed_mpa, "fu_mpa"), basis)
        )
    keys = ("fu_mpa", "fy_mpa", "es_mpa", "eps_u") if is_steel else ("fu_mpa", "ef_mpa", "eps_u")
    rows: list[list[str | Cell]] = [
        [
            Cell(test.specimen.code, test.get_absolute_url()),
            str(test.campaign),
            status_of(test),
            *(shown(test.results.get(key), key) for key in keys),
        ]
        for test in lot.tests
    ]
    return [
        Heading(_("Tension tests of this lot")),
        Facts(facts, tiles=True),
        notices(lot.notes),
        Table([_("Specimen"), _("Campaign"), _("Status"), *map(heading, keys)], rows),
    ]
