import math
from dataclasses import dataclass
from enum import StrEnum

from analysis.quantities._limits import LIMITS, ROOM


class Origin(StrEnum):
    """Where a value comes from, from the strongest to the weakest."""

    MEASURED = "measured"
    REPORTED = "reported"
    ESTIMATED = "estimated"
    ASSUMED = "assumed"


@dataclass(frozen=True)
class Quantity:
    """One named quantity. `low` and `high` bound what is plausible; outside them is a warning.

    A `low` above zero also means that zero and below are impossible, and a `low` of zero that
    negative values are. A quantity without a range is text.
    """

    key: str
    symbol: str
    label: str
    unit: str = ""
    low: float | None = None
    high: float | None = None
    decimals: int = 0

    @property
    def is_text(self) -> bool:
        return self.low is None

    @property
    def limits(self) -> tuple[float, float]:
        """The least and the most that is physically possible, with wide room."""
        if self.key in LIMITS:
            return LIMITS[self.key]
        if self.low is None or self.high is None or not self.unit:
            return -math.inf, math.inf
        return ROOM * min(self.low, 0), ROOM * self.high

    def is_plausible(self, value: float) -> bool:
        return self.low is None or self.high is None or self.low <= value <= self.high

    def is_possible(self, value: float) -> bool:
        return self.low is None or self.low < 0 or value > 0 or value == self.low
