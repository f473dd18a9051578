"""Sheets of adhesive labels. On each the labels stand in a grid that is centred on the page."""

from dataclasses import dataclass

_PAPERS_MM = {"A4": (210, 297), "Letter": (215.9, 279.4)}


@dataclass(frozen=True)
class Stock:
    """Sizes are in mm. `gap` lies between columns; rows touch."""

    product: str
    paper: str
    columns: int
    rows: int
    width: float
    height: float
    gap: float

    @property
    def count(self) -> int:
        return self.columns * self.rows

    @property
    def page(self) -> tuple[float, float]:
        return _PAPERS_MM[self.paper]

    def corner(self, place: int) -> tuple[float, float]:
        """The lower left of a label, counted from 0 along the rows, from the page's lower left."""
        row, column = divmod(place, self.columns)
        left = (self.page[0] - self.columns * (self.width + self.gap) + self.gap) / 2
        top = (self.page[1] + self.rows * self.height) / 2
        return left + column * (self.width + self.gap), top - (row + 1) * self.height


STOCKS = {
    "a4_21": Stock("Avery L7160", "A4", 3, 7, 63.5, 38.1, 2.54),
    "a4_24": Stock("Avery L7159", "A4", 3, 8, 63.5, 33.9, 2.54),
    "a4_14": Stock("Avery L7163", "A4", 2, 7, 99.1, 38.1, 2.54),
    "letter_30": Stock("Avery 5160", "Letter", 3, 10, 66.675, 25.4, 3.175),
    "letter_10": Stock("Avery 5163", "Letter", 2, 5, 101.6, 50.8, 4.76),
}
