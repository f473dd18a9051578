"""Cracks given by their spacings, as the grid, the API and imports all accept them."""

from collections.abc import Sequence
from itertools import accumulate

from django.utils.translation import gettext as _


def spacing_problems(spacings: Sequence[float | None]) -> dict[int, str]:
    """By index. Only the first crack has none before it."""
    problem = _("Give the spacing from the crack before, above zero.")
    return {
        index: problem
        for index, spacing in enumerate(spacings)
        if (spacing or 0) < 0 or (index and not spacing)
    }


def positions_from(spacings: Sequence[float | None]) -> tuple[list[float], bool]:
    """The positions, and whether they are relative.

    A first spacing is the distance from the start of the observed length. Without one, that is unknown.
    """
    positions = [round(position, 9) for position in accumulate(spacing or 0.0 for spacing in spacings)]
    return positions, bool(spacings) and not spacings[0]
