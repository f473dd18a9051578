"""One place for every way in: `impossible` values are refused, and `unlikely` ones are warned of."""
