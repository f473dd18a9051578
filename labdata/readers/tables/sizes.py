"""Sizes that one cell gives together, such as `150x150x150` or `Ø150 × 300`."""

import re

from labdata.readers.tables.units import converted, factor_to

_SIZE = r"(\d{1,5}(?:[.,]\d{1,2})?)\s*(?:mm|cm|in|\")?"
_SIZES = re.compile(rf"([Øøφϕ⌀∅Dd]?)\s*{_SIZE}\s*[xX×*/]\s*{_SIZE}(?:\s*[xX×*/]\s*{_SIZE})?")
_UNIT = re.compile(r"(mm|cm|in|\")$")


def read_sizes(text: str, factor: float, *, round_: bool) -> dict[str, float] | None:
    """In mm. Two sizes are a cylinder's if they say so or `round_`, and else a section's."""
    if not (found := _SIZES.fullmatch(text)):
        return None
    if unit := _UNIT.search(text):
        factor = factor_to("mm", unit[1].replace('"', "in")) or 1
    sizes = [converted(float(size.replace(",", ".")), factor) for size in found.groups()[1:] if size]
    if len(sizes) == 2:
        keys = ("diameter_mm", "length_mm") if found[1] or round_ else ("b_mm", "h_mm")
        return dict(zip(keys, sizes, strict=True))
    length = sizes.pop(max(range(3), key=lambda place: (sizes[place], place)))
    return {"b_mm": sizes[0], "h_mm": sizes[1], "length_mm": length}
