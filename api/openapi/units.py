"""Writes into the schema the unit that each name ends with."""

from typing import Any

from analysis.quantities import QUANTITIES

_ENDINGS = {
    "_per_mille": "‰",
    "_kg_m3": "kg/m³",
    "_kn_m3": "kN/m³",
    "_kn_m": "kN/m",
    "_mm": "mm",
    "_mm2": "mm²",
    "_mpa": "MPa",
    "_kn": "kN",
    "_knm": "kNm",
    "_pct": "%",
    "_days": "d",
    "_db": "dB",
}


def add_units(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """A hook of drf-spectacular: `x-unit` for programs, and the description for people."""
    for component in result["components"]["schemas"].values():
        for name, field in component.get("properties", {}).items():
            if (unit := _unit_of(name)) and "$ref" not in field:
                about = field.get("description", "")
                field["x-unit"] = unit
                field["description"] = about if unit in about else f"{about} In {unit}.".strip()
    return result


def _unit_of(name: str) -> str:
    if name in QUANTITIES:
        return QUANTITIES[name].unit
    return next((unit for ending, unit in _ENDINGS.items() if f"_{name}".endswith(ending)), "")
