"""The correction of a mix's masses for the water in its aggregates."""

from dataclasses import dataclass


@dataclass(frozen=True)
class MoistAggregate:
    """`free_water_kg` is taken off the mixing water. It is negative where the aggregate soaks water up."""

    weighed_kg: float
    free_water_kg: float


def moist_aggregate(
    *, mass_kg: float, moisture_pct: float, absorption_pct: float, dry: bool
) -> MoistAggregate:
    """`mass_kg` is oven-dry if `dry`, else saturated and surface-dry. Percentages are of the dry mass."""
    dry_kg = mass_kg if dry else mass_kg / (1 + absorption_pct / 100)
    return MoistAggregate(dry_kg * (1 + moisture_pct / 100), dry_kg * (moisture_pct - absorption_pct) / 100)
